"""What the server and its worker say to each other."""

from dataclasses import dataclass, field
from pathlib import Path

from ratlang.syntax.source import Span
from ratls.ide.occurrences import Location
from ratls.ide.workspace import Key

MAX_CHARACTERS = 100_000


@dataclass
class Run:
    key: Key
    span: Span
    buffers: dict[Key, str]
    folders: list[Path]
    bindings: dict[str, str] = field(default_factory=dict)
    stdin: str = ""
    show_assigned: bool = False


@dataclass
class Outcome:
    """`code` is what was run. A string one character over the limit has been cut."""

    value: str | None = None
    decimal: str | None = None
    text: str | None = None
    error: str | None = None
    error_place: Location | None = None
    needs: list[str] = field(default_factory=list)
    code: Span | None = None
    name: str | None = None
    seconds: float = 0
