"""Source text, and spans in it. Offsets count code points from 0."""

import re
from bisect import bisect_right
from functools import cached_property
from pathlib import Path

from ratlang.base.record import Record

# Not `str.splitlines`, which also breaks at form feed, U+0085 and U+2028.
LINE_BREAK = re.compile(r"\r\n?|\n")
_NOT_SPACE = re.compile(r"\S")


class Span(Record):
    """A range of a text, from `start` up to but not including `end`."""

    start: int
    end: int

    def touches(self, offset: int) -> bool:
        """Whether `offset` is in the span or at either end of it."""
        return self.start <= offset <= self.end

    def covers(self, other: "Span") -> bool:
        """Whether all of `other` lies within the span."""
        return self.start <= other.start and other.end <= self.end


class Source(Record):
    """A text, with the file that holds it or else a `label` for messages."""

    text: str
    path: Path | None = None
    label: str = "<script>"

    @cached_property
    def line_starts(self) -> list[int]:
        """The offset at which each line starts."""
        return [0, *map(re.Match.end, LINE_BREAK.finditer(self.text))]

    @cached_property
    def newline(self) -> str:
        """The line ending that text added to this source should use."""
        found = LINE_BREAK.search(self.text)
        return found[0] if found else "\n"

    def position(self, offset: int) -> tuple[int, int]:
        """The line and the column of `offset`, both from 0."""
        line = bisect_right(self.line_starts, offset) - 1
        return line, offset - self.line_starts[line]

    def line_of(self, offset: int) -> int:
        """The line that holds `offset`, from 0."""
        return bisect_right(self.line_starts, offset) - 1

    def starts_line(self, offset: int) -> bool:
        """Whether only white space comes before `offset` on its line."""
        return not _NOT_SPACE.search(self.text, self.line_starts[self.line_of(offset)], offset)

    def line_span(self, line: int) -> Span:
        """A line without its ending."""
        start = self.line_starts[line]
        if line + 1 == len(self.line_starts):
            return Span(start, len(self.text))
        after = self.line_starts[line + 1]
        return Span(start, after - (2 if self.text.endswith("\r\n", start, after) else 1))

    def __getitem__(self, span: Span) -> str:
        return self.text[span.start : span.end]
