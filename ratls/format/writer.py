"""Writes tokens into a document, with the comments that the source has between them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ratls.format.document import Document, Group
from ratls.format.gaps import Gap


class Writer:
    """Builds a document from the source's tokens, and keeps the comments in the gaps between them.

    Call `token` for each token in turn, and between each two, one method that writes a gap.
    """

    def __init__(self, gaps: list[Gap]) -> None:
        self.document = Document()
        self._gaps = gaps
        self._index = 0

    def gap(self, ahead: int = 0) -> Gap:
        """The gap before the next token, or before the one that is `ahead` tokens further on."""
        return self._gaps[self._index + ahead]

    def token(self, text: str) -> None:
        self.document.text(text)
        self._index += 1

    def words(self, *texts: str) -> None:
        """Write tokens with a space after each."""
        for text in texts:
            self.token(text)
            self.space()

    def space(self, flat: str = " ", *, hanging: bool = True) -> None:
        """Write a gap as `flat`, unless a comment ends the line there."""
        if self.gap().ends_line:
            self._end_line(_trimmed(self.gap().lines), hanging=hanging)
        elif flat:
            self.document.text(flat)

    @contextmanager
    def before_value(self) -> Iterator[None]:
        """Write the gap before the value in the `with` block, indented if a comment intervenes."""
        if not self.gap().ends_line:
            self.space()
            yield
            return
        with self.document.group() as group, self.document.indented(group):
            self.soft_break(group)
            yield

    def soft_break(self, group: Group, flat: str = " ", *, fills: bool = False) -> None:
        """Write a gap where the line ends if `group` is broken."""
        gap = self.gap()
        if gap.ends_line:
            self._break(group, _trimmed(gap.lines))
        elif gap.pinned:
            self.document.text(flat)
        else:
            self.document.soft_break(group, flat, fills=fills)

    def hard_break(self, group: Group) -> None:
        """Write a gap between statements, where a blank line is kept."""
        if self.gap().pinned:
            self.document.text(" ")
        else:
            self._break(group, self.gap().lines)

    def open_break(self, group: Group, flat: str) -> None:
        """Write the gap after an opening bracket."""
        if self.gap().ends_line:
            self._break(group, _trimmed(self.gap().lines, end=False))
        else:
            self.soft_break(group, flat)

    def close_break(self, group: Group, flat: str) -> None:
        """Write the gap before a closing bracket."""
        if self.gap().ends_line:
            self._break(group, _trimmed(self.gap().lines, start=False))
        else:
            self.soft_break(group, flat)

    def start_file(self, *, is_empty: bool) -> None:
        """Write the comments above the first token."""
        self._own_lines(_trimmed(self.gap().lines, end=is_empty), hanging=False)

    def end_file(self) -> None:
        """Write the comments after the last token, and the final line break."""
        self._end_line(_trimmed(self.gap().lines, start=False), hanging=False)

    def _break(self, group: Group, lines: Sequence[str]) -> None:
        group.must_break = True
        self._end_line(lines, hanging=False)

    def _end_line(self, lines: Sequence[str], *, hanging: bool) -> None:
        if trailing := self.gap().trailing:
            self.document.comment(f" {trailing}")
        self.document.newline(hanging=hanging)
        self._own_lines(lines, hanging=hanging)

    def _own_lines(self, lines: Sequence[str], *, hanging: bool) -> None:
        for line in lines:
            self.document.comment(line)
            self.document.newline(hanging=hanging)


def _trimmed(lines: Sequence[str], *, start: bool = True, end: bool = True) -> Sequence[str]:
    """`lines` without a blank one at the `start` or the `end`."""
    if start and lines and not lines[0]:
        lines = lines[1:]
    return lines[:-1] if end and lines and not lines[-1] else lines
