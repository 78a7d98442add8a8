"""The words of a test's command line, with a source map back to the test file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ratlang.syntax.diagnostic import Edit
from ratlang.syntax.source import LINE_BREAK, Source, Span

# The parts of a command line. Like `shlex.split`, it knows quotes and backslashes and no more.
_PART = re.compile(
    r"""(?P<space>[ \t]+)
      | (?P<bare>(?:[^ \t'"\\]|\\.)+)
      | '(?P<single>[^']*)'
      | "(?P<double>(?:[^"\\]|\\.)*)"
    """,
    re.VERBOSE,
)
# The characters that a backslash escapes, by the kind of quoting.
_ESCAPES = {"bare": re.compile(r"\\(.)"), "double": re.compile(r'\\(["\\])')}


class SplitError(Exception):
    """A command line that ends inside quotes, or in a backslash."""

    def __init__(self, message: str, span: Span) -> None:
        super().__init__(message)
        self.span = span


@dataclass(frozen=True)
class Piece:
    """A run of a word's characters, and the `span` of the test file that they come from.

    The span is as long as the text, except for an escaped character, such as
    `\\"`, and for implied text, whose span is empty. `quoting` is `bare`, `single` or `double`
    after `--cmd`, and empty where text is taken literally.
    """

    text: str
    span: Span
    quoting: str = ""

    @property
    def is_implied(self) -> bool:
        return self.span.start == self.span.end

    def in_file(self, index: int) -> int:
        """The offset in the test file of the boundary before character `index`."""
        if index >= len(self.text) or self.is_implied:
            return self.span.end
        return self.span.start + index

    def edit(self, start: int, end: int, text: str) -> Edit:
        """The edit of the test file that puts `text` between two offsets in this piece."""
        # In double quotes a backslash can be literal, but not before what the edit may put there.
        is_literal = len(self.text) == self.span.end - self.span.start
        before = self.text[: start - self.span.start] if is_literal else ""
        escape = "\\" if self.quoting == "double" and before.endswith("\\") else ""
        return Edit(start, end, escape + self.quoted(text))

    def quoted(self, text: str) -> str:
        """Escape `text` for insertion into this piece."""
        match self.quoting:
            case "bare":
                return re.sub(r"""[\s'"\\]""", r"\\\g<0>", text)
            case "single":
                return text.replace("'", r"'\''")
            case "double":
                return re.sub(r'["\\]', r"\\\g<0>", text)
        return text


@dataclass(frozen=True)
class Word:
    """A text that a test gives to `rat`, with a map between its offsets and the test file's.

    Some of it may be implied, which means that it is not written in the test file: in `half.ratu`,
    `--par 3` is the word `half(3)`, of which only the `3` is written.
    """

    pieces: tuple[Piece, ...]

    @classmethod
    def written(cls, source: Source, span: Span) -> "Word":
        """The literal text of `span`."""
        return cls((Piece(source[span], span),))

    @classmethod
    def implied(cls, text: str, offset: int) -> "Word":
        """Text that is not written in the test file, and that maps to `offset`."""
        return cls((Piece(text, Span(offset, offset)),))

    def __add__(self, other: "Word") -> "Word":
        return Word(self.pieces + other.pieces)

    @cached_property
    def text(self) -> str:
        return "".join(piece.text for piece in self.pieces)

    def is_written(self, span: Span) -> bool:
        """Whether no part of this span of the word is implied."""
        return not any(piece.is_implied for piece, _ in self._parts(span))

    def span_in_file(self, span: Span) -> Span:
        """Map a span of the word to the test file. Implied text maps to an empty span."""
        places = [place for _, place in self._parts(span)]
        if places:
            return Span(places[0].start, places[-1].end)
        piece, index = self._boundary(span.start)
        return Span(piece.in_file(index), piece.in_file(index))

    def offset_at(self, file_offset: int) -> int | None:
        """The offset in the word of a cursor in the test file, or None if it is elsewhere."""
        for start, piece in self._placed():
            if not piece.is_implied and piece.span.touches(file_offset):
                return start + min(file_offset - piece.span.start, len(piece.text))
        return None

    def edits_in_file(self, edit: Edit) -> list[Edit] | None:
        """The edits of the test file that make this edit of the word, with quoting where needed.

        None if it would change implied text, or add a line.
        """
        if not self.is_written(edit) or LINE_BREAK.search(edit.text):
            return None
        if parts := list(self._parts(edit)):
            (piece, first), *others = parts
            removed = [Edit(place.start, place.end, "") for _, place in others]
            return [piece.edit(first.start, first.end, edit.text), *removed]
        piece, index = self._boundary(edit.start)
        if piece.is_implied and piece.text:
            return None
        return [piece.edit(piece.in_file(index), piece.in_file(index), edit.text)]

    def _placed(self) -> Iterator[tuple[int, Piece]]:
        """Each piece, with the offset in the word at which it starts."""
        start = 0
        for piece in self.pieces:
            yield start, piece
            start += len(piece.text)

    def _parts(self, span: Span) -> Iterator[tuple[Piece, Span]]:
        """The pieces that hold characters of `span`, with the place of those in the test file."""
        for start, piece in self._placed():
            first, stop = max(span.start - start, 0), min(span.end - start, len(piece.text))
            if first < stop:
                yield piece, Span(piece.in_file(first), piece.in_file(stop))

    def _boundary(self, offset: int) -> tuple[Piece, int]:
        """A piece that touches `offset`, a written one if possible, and the index within it."""
        offset = min(offset, len(self.text))
        touching = [
            (piece, offset - start)
            for start, piece in self._placed()
            if start <= offset <= start + len(piece.text)
        ]
        return min(touching, key=lambda pair: pair[0].is_implied and bool(pair[0].text))


def split_words(source: Source, span: Span) -> list[Word]:
    """The words of a span, split and unquoted as a shell would. Raises SplitError."""
    words: list[list[Piece]] = [[]]
    offset = span.start
    while offset < span.end:
        part = _PART.match(source.text, offset, span.end)
        if part is None:
            is_backslash = source.text[offset] == "\\"
            cause = "no escaped character" if is_backslash else "no closing quotation"
            raise SplitError(cause, Span(offset, span.end))
        assert part.lastgroup
        if part.lastgroup == "space":
            words.append([])
        else:
            words[-1] += _pieces(source, Span(*part.span(part.lastgroup)), part.lastgroup)
        offset = part.end()
    return [Word(tuple(pieces)) for pieces in words if pieces]


def _pieces(source: Source, span: Span, quoting: str) -> Iterator[Piece]:
    """The text between one pair of quotes, or outside any, cut at each escaped character."""
    start = span.start
    escapes = _ESCAPES.get(quoting)
    for escape in escapes.finditer(source.text, start, span.end) if escapes else ():
        if start < escape.start():
            yield Piece(source.text[start : escape.start()], Span(start, escape.start()), quoting)
        yield Piece(escape[1], Span(*escape.span()), quoting)
        start = escape.end()
    if start < span.end or start == span.start:
        yield Piece(source.text[start : span.end], Span(start, span.end), quoting)
