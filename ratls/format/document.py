"""A Wadler-style pretty printer: a group stays on one line if it fits, or else breaks everywhere.

A document is a flat list, and a group knows its width, so printing is one linear pass. Widths are
counted in the columns of a terminal.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeAlias

from ratlang.render import display_width

INDENT = 4
_MAX_MARGIN = 200  # columns of indentation; a cap keeps the output of deep nesting linear


@dataclass(slots=True, frozen=True)
class _Mark:
    """A point in a document: the index of a part, and running totals of what comes before it."""

    index: int
    width: int
    newlines: int
    tables: int


@dataclass(slots=True)
class Group:
    """A part of a document whose possible breaks all become new lines, or none does."""

    start: _Mark
    end: _Mark
    hugged: _Mark | None = None  # the start of a last part that may break while the rest does not
    must_break: bool = False
    broken: bool | None = None  # None until the printer gets here


@dataclass(slots=True)
class _Break:
    """A possible line break: a new line if `group` is broken, and else the text `flat`.

    One that `fills` ends the line only when what comes next would not fit.
    """

    group: Group
    flat: str
    fills: bool


@dataclass(slots=True)
class _Newline:
    """A forced line break. The next line is indented by `hang` more columns."""

    hang: int


@dataclass(slots=True)
class _Indent:
    """A change of the indentation by `step`, if `group` is broken."""

    group: Group
    step: int


@dataclass(slots=True)
class _IfBroken:
    """Text that is written only if `group` is broken, such as a final comma."""

    group: Group
    text: str


@dataclass(slots=True)
class _Comment:
    """Text that does not count towards the width of its line."""

    text: str


_Part: TypeAlias = str | Group | _Break | _Newline | _Indent | _IfBroken | _Comment


class Document:
    """Text with possible line breaks, built from left to right and then fitted to a width."""

    def __init__(self) -> None:
        self._parts: list[_Part] = []
        self._width = 0
        self._newlines = 0
        self._tables = 0

    def text(self, text: str) -> None:
        self._parts.append(text)
        self._width += display_width(text)

    def comment(self, text: str) -> None:
        """Add text that may run past the line width. A `newline` must follow."""
        self._parts.append(_Comment(text))

    def if_broken(self, group: Group, text: str) -> None:
        """Add text that appears only if `group` is broken."""
        self._parts.append(_IfBroken(group, text))

    def soft_break(self, group: Group, flat: str, *, fills: bool = False) -> None:
        """End the line if `group` is broken, and else write `flat`."""
        self._parts.append(_Break(group, flat, fills))
        self._width += len(flat)

    def newline(self, *, hanging: bool = False) -> None:
        """End the line, which breaks the groups around it. A `hanging` line is indented further."""
        self._parts.append(_Newline(INDENT * hanging))
        self._newlines += 1

    @contextmanager
    def group(self) -> Iterator[Group]:
        """Make a group of all that is added inside the `with` block."""
        start = self._here()
        group = Group(start, start)
        self._parts.append(group)
        yield group
        self._newlines += group.must_break
        group.end = self._here()

    @contextmanager
    def indented(self, group: Group) -> Iterator[None]:
        """Indent the lines that start in here, if `group` is broken."""
        self._parts.append(_Indent(group, INDENT))
        yield
        self._parts.append(_Indent(group, -INDENT))

    def hug(self, group: Group) -> None:
        """Mark where the last item of `group` starts, so that it may break while the rest does not.

        That gives `f(x, list[` on one line, where the List needs several lines anyway.
        """
        group.hugged = self._here()

    def table(self) -> None:
        """Mark the current group as a List of rows, which stays broken once it has been broken.

        A call hugs it as if it were broken already, so that formatting again changes nothing.
        """
        self._tables += 1

    def width_of(self, group: Group) -> int:
        """The width on one line of what an open group holds so far."""
        return self._width - group.start.width

    def _here(self) -> _Mark:
        return _Mark(len(self._parts), self._width, self._newlines, self._tables)

    def lines(self, width: int) -> list[str]:
        """The document's lines, broken so as to fit in `width` where that is possible."""
        printer = _Printer(self._parts, width)
        printer.run()
        return printer.lines


class _Printer:
    """Prints a document in one pass, and decides at each group whether it breaks."""

    def __init__(self, parts: list[_Part], width: int) -> None:
        self.lines: list[str] = []
        self._parts = parts
        self._width = width
        self._line: list[str] = []
        self._used = 0  # of the current line; 0 until its indentation is written
        self._indent = 0
        self._hang = 0

    def run(self) -> None:
        for index, part in enumerate(self._parts):
            match part:
                case str():
                    self._write(part)
                case _Break():
                    stays = not part.group.broken or (
                        part.fills and self._fits(index + 1, self._room() - len(part.flat))
                    )
                    if stays:
                        self._write(part.flat)
                    else:
                        self._end_line(0)
                case Group():
                    part.broken = False  # so that measuring reads its own breaks as flat
                    part.broken = part.must_break or not self._fits_on_line(part)
                case _Indent() if part.group.broken:
                    self._indent += part.step
                case _Newline():
                    self._end_line(part.hang)
                case _IfBroken() if part.group.broken:
                    self._write(part.text)
                case _Comment():
                    self._write(part.text)

    def _write(self, text: str) -> None:
        if text and not self._used:
            text = " " * min(self._indent + self._hang, _MAX_MARGIN) + text
        self._line.append(text)
        self._used += display_width(text)

    def _end_line(self, hang: int) -> None:
        self.lines.append("".join(self._line))
        self._line.clear()
        self._used = 0
        self._hang = hang

    def _room(self) -> int:
        """How many columns are left on the current line."""
        return self._width - (self._used or self._indent + self._hang)

    def _fits_on_line(self, group: Group) -> bool:
        """Whether `group` fits on this line, either all of it or up to its hugged part."""
        start, hugged, end = group.start, group.hugged, group.end
        if self._fits_flat(start, end):
            return True
        if hugged is None:
            return False
        width_on_own_line = self._indent + INDENT + end.width - hugged.width
        takes_lines = end.newlines > hugged.newlines or end.tables > hugged.tables
        return (takes_lines or width_on_own_line > self._width) and self._fits_flat(start, hugged)

    def _fits_flat(self, start: _Mark, end: _Mark) -> bool:
        """Whether the parts between two marks fit unbroken, with the rest of their line."""
        room = self._room() - (end.width - start.width)
        return start.newlines == end.newlines and self._fits(end.index, room)

    def _fits(self, index: int, room: int) -> bool:
        """Whether there is `room` for the parts from `index` to where the line can next end."""
        while room >= 0:
            match part := self._parts[index]:
                case str():
                    room -= display_width(part)
                case _Break() if part.group.broken is False:
                    room -= len(part.flat)
                case _Break() | _Newline():
                    return True
                case _IfBroken() if part.group.broken:
                    room -= len(part.text)
            index += 1
        return False
