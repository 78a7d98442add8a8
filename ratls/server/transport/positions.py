"""Offsets to LSP positions and back, in the units that the client counts."""

import re
from bisect import bisect_left, bisect_right
from functools import lru_cache
from itertools import accumulate
from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcInvalidParams

from ratlang.syntax.source import Source, Span

# The characters that take more than one unit.
_WIDE = {"utf-8": re.compile("[^\0-\x7f]"), "utf-16": re.compile("[\U00010000-\U0010ffff]")}

_LARGEST_UINTEGER = 2**31 - 1


def read_position(data: Any) -> lsp.Position:
    """Read a position from JSON. Numbers too large for LSP mean "the end", and are clamped."""
    match data:
        case {"line": int(line), "character": int(character)} if min(line, character) >= 0:
            return lsp.Position(min(line, _LARGEST_UINTEGER), min(character, _LARGEST_UINTEGER))
    raise JsonRpcInvalidParams("A position has a `line` and a `character`, counted from 0")


class Positions:
    """Converts between one source's offsets and LSP's lines and columns.

    A column counts the code units of an `encoding`: "utf-8", "utf-16" or "utf-32".
    """

    def __init__(self, source: Source, encoding: str) -> None:
        self._source = source
        pattern = None if source.text.isascii() else _WIDE.get(encoding)
        self._wide = [found.start() for found in pattern.finditer(source.text)] if pattern else []
        extras = (_units(source.text[offset], encoding) - 1 for offset in self._wide)
        # For each count of wide characters, how many units they add to the offset.
        self._extra_before = [0, *accumulate(extras)]

    def units(self, offset: int) -> int:
        """How many units come before `offset` in the whole text."""
        return offset + self._extra_before[bisect_left(self._wide, offset)]

    def line_and_column(self, offset: int) -> tuple[int, int]:
        line = self._source.line_of(offset)
        return line, self.units(offset) - self.units(self._source.line_starts[line])

    def position(self, offset: int) -> lsp.Position:
        return lsp.Position(*self.line_and_column(offset))

    def range(self, span: Span) -> lsp.Range:
        return lsp.Range(self.position(span.start), self.position(span.end))

    def offset(self, position: lsp.Position) -> int:
        """The offset of `position`, moved back if it is past an end or inside a character."""
        if position.line >= len(self._source.line_starts):
            return len(self._source.text)
        line = self._source.line_span(position.line)
        target = self.units(line.start) + position.character
        return (
            line.start + bisect_right(range(line.start, line.end + 1), target, key=self.units) - 1
        )

    def span(self, range_: lsp.Range) -> Span:
        """The span of a range, whichever of its ends comes first."""
        return Span(*sorted((self.offset(range_.start), self.offset(range_.end))))


def _units(character: str, encoding: str) -> int:
    return len(character.encode("utf-8", "surrogatepass")) if encoding == "utf-8" else 2


@lru_cache(maxsize=8)
def positions_in(source: Source, encoding: str) -> Positions:
    """The Positions of a source, cached because each edit brings several requests."""
    return Positions(source, encoding)
