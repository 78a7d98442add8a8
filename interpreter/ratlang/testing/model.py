"""What the parts of `rat test` pass to each other."""

from dataclasses import dataclass
from pathlib import Path

from ratlang.library.docs import Example


@dataclass(frozen=True)
class Section:
    """Lines that a `stream`, `out` or `err`, must show. `mode` is `exact`, `has` or `re`."""

    stream: str
    mode: str
    lines: list[str]


@dataclass(frozen=True)
class Command:
    """A `rat` command line, with the exit status and the output that it must give."""

    words: list[str]
    status: int
    sections: list[Section]


@dataclass(frozen=True)
class Test:
    """`lines` are the numbers, from 1, of the lines that it takes up in its file."""

    file: Path
    lines: range
    name: str
    subject: Command | Example

    @property
    def line(self) -> int:
        return self.lines.start


@dataclass(frozen=True)
class Problem:
    """Why a file, or a test in it, cannot be run."""

    file: Path
    line: int | None
    message: str


@dataclass(frozen=True)
class Failure:
    message: str
    expected: str | None = None
    actual: str | None = None


@dataclass(frozen=True)
class Result:
    test: Test
    failure: Failure | None
    seconds: float
