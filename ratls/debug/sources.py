"""Sources and places in them, as the client names them."""

from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from ratlang.project.project import real_path
from ratlang.syntax.source import Source
from ratls.debug.wire import Json

# A run has at most one source with steps that is no file: its script.
SCRIPT_REFERENCE = 1

# A file's real path, or None for the script.
SourceKey: TypeAlias = Path | None


def key_of(source: Source) -> SourceKey:
    """What tells a source from the others, however its path is spelt."""
    return real_path(source.path) if source.path else None


def describe(source: Source) -> Json:
    """A source as the protocol gives it."""
    if source.path:
        return {"name": source.path.name, "path": str(source.path)}
    return {"name": "script.rat", "sourceReference": SCRIPT_REFERENCE}


@dataclass(frozen=True)
class Numbering:
    """The numbers that the client gives the first line and the first column."""

    first_line: int = 1
    first_column: int = 1

    def position(self, source: Source, offset: int) -> dict[str, int]:
        """The `line` and `column` of an offset. Columns count UTF-16 code units."""
        line, column = source.position(offset)
        before = source.text[offset - column : offset].encode("utf-16-le", "surrogatepass")
        return {"line": line + self.first_line, "column": len(before) // 2 + self.first_column}
