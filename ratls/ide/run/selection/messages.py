"""The messages between the server and its worker about a run."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ratlang.syntax.source import Span
from ratls.ide.core.occurrences import Location
from ratls.ide.core.workspace import Key, Workspace

MAX_CHARACTERS = 100_000


@dataclass
class Run:
    """A request to run `span` of the file `key`. `buffers` has the text of each open file.

    With `details`, an example is tested, and a definition or an update gives the new value.
    A run that `is_live` is of the whole file, for its live values.
    """

    key: Key
    span: Span
    buffers: dict[Key, str]
    folders: list[Path]
    bindings: dict[str, str] = field(default_factory=dict)
    stdin: str = ""
    details: bool = False
    is_live: bool = False
    is_property: bool = False

    def workspace(self) -> Workspace:
        """The files as the server saw them."""
        workspace = Workspace(self.folders)
        for key, text in self.buffers.items():
            workspace.set_buffer(key, text)
        return workspace


@dataclass
class ChartForms:
    """A chart as text for a code block, and as the source of an SVG image."""

    text: str
    svg: str


class ValueText(NamedTuple):
    """A value or a result on one line and in full, and its chart if it has one."""

    short: str = ""
    full: str = ""
    chart: ChartForms | None = None


@dataclass
class RunResult:
    """The result of a Run. A string one character over the limit has been cut.

    `code` is what was run, and `name` what it ended by assigning to. For an example, `passed` is
    the verdict, and `expected` and `actual` are its sides if they differ. `shown` is the formatted
    result. If the code `is_effect`, its value means nothing, and `shown` has what it changed.
    """

    value: str | None = None
    decimal: str | None = None
    text: str | None = None
    error: str | None = None
    error_place: Location | None = None
    needs: list[str] = field(default_factory=list)
    code: Span | None = None
    name: str | None = None
    passed: bool = False
    expected: str | None = None
    actual: str | None = None
    shown: ValueText = field(default_factory=ValueText)
    is_effect: bool = False
    example: str | None = None
    """For a property that failed, the `@example` line that would keep its counterexample."""
    is_verdict: bool = False
    """Whether the `error` is a property's own failure, and not the end of its worker."""
    timed_out: bool = False
    seconds: float = 0
