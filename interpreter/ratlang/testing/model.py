"""Data classes for tests, the problems in reading them, and their results."""

from dataclasses import dataclass, field
from pathlib import Path

from ratlang.project.docs import Example
from ratlang.syntax.source import Source, Span
from ratlang.testing.words import Word


@dataclass(frozen=True)
class Section:
    """The lines that a test expects on a `stream`, which is `out` or `err`.

    `mode` says how they are compared: `exact`, `has` or `re`.
    """

    stream: str
    mode: str
    lines: list[str]


@dataclass(frozen=True)
class Command:
    """A `rat` command line and its input, with the exit status and the output that it must give."""

    words: list[str]
    stdin: str
    status: int
    sections: list[Section]


@dataclass(frozen=True)
class Test:
    """A test that can be run. `lines` are the numbers, from 1, of its lines in its file."""

    file: Path
    lines: range
    name: str
    subject: Command | Example

    @property
    def line(self) -> int:
        return self.lines.start


@dataclass(frozen=True)
class Problem:
    """Why a file, or a test in it, cannot be run.

    `span` is the offending text. `line` and `columns` are the same location, counting from 1.
    `test_lines` are the lines of the test that cannot be run.
    """

    file: Path
    line: int | None
    message: str
    span: Span | None = field(default=None, compare=False)
    columns: range | None = None
    test_lines: range | None = None

    @classmethod
    def at(
        cls, source: Source, span: Span, message: str, test_lines: range | None = None
    ) -> "Problem":
        """A problem with a span that lies within one line of a file."""
        assert source.path
        line, column = source.position(span.start)
        columns = range(column + 1, column + 1 + span.end - span.start)
        return cls(source.path, line + 1, message, span, columns, test_lines)


@dataclass(frozen=True)
class Directive:
    """A line such as `--rv 1`: its `name`, the span of that, and the span of what follows it."""

    name: str
    span: Span
    argument: Span


@dataclass(frozen=True)
class Invocation:
    """The rat code that one test runs, and the `directive` that starts the test.

    It runs either a `script`, or a `file` whose `arguments` are rat expressions. The file's path is
    relative to the project's root. `folder` is that of an option such as `-my`, or empty;
    `folder_option` is that word, which is implied if the test file's own folder adds it.
    """

    directive: Directive
    script: Word | None = None
    file: Word | None = None
    arguments: tuple[Word, ...] = ()
    folder: str = ""
    folder_option: Word | None = None

    @property
    def code(self) -> tuple[Word, ...]:
        """The words that are rat code. Each is parsed by itself, and has a scope of its own."""
        return (self.script,) if self.script else self.arguments


@dataclass(frozen=True)
class Suite:
    """The tests that were found. `problems` fail a run; what is `skipped` is only mentioned."""

    tests: list[Test] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    skipped: list[Problem] = field(default_factory=list)


@dataclass(frozen=True)
class TestFile(Suite):
    """The tests of one file, with the code and the directives that an editor needs.

    A malformed test is not among the `tests`, but keeps its invocation.
    """

    invocations: list[Invocation] = field(default_factory=list)
    directives: list[Directive] = field(default_factory=list)


@dataclass(frozen=True)
class Failure:
    """Why a test failed, with the expected and the actual text if there are any."""

    message: str
    expected: str | None = None
    actual: str | None = None


@dataclass(frozen=True)
class Result:
    """A test that has run. It passed if there is no `failure`."""

    test: Test
    failure: Failure | None
    seconds: float


def count_failed(results: list[Result]) -> int:
    """How many of the tests failed."""
    return sum(result.failure is not None for result in results)
