"""Text for a terminal: locations, colours, tables, and a diagnostic with its source line."""

import os
from pathlib import Path
from typing import TextIO
from unicodedata import category

from ratlang.syntax.diagnostic import Diagnostic
from ratlang.syntax.source import Source, Span

_STYLES = {
    "error": "1;31",
    "warning": "1;33",
    "note": "1;34",
    "hint": "1;36",
    "bold": "1",
    "dim": "2",
}
_CONTEXT = 60  # characters kept on each side of a span, on a long line


def wants_colour(stream: TextIO) -> bool:
    """Whether `stream` is a terminal that shows colours, and the user has not turned them off."""
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def paint(text: str, style: str, colour: bool) -> str:
    """`text` in the terminal colour for `style`, if `colour` is on."""
    return f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if colour and text else text


def display_path(path: Path) -> str:
    """A path as messages show it: relative to the working folder, if it lies below that."""
    try:
        return str(path.relative_to(Path.cwd()))
    except (ValueError, OSError):
        return str(path)


def display_name(source: Source) -> str:
    """A source's name in messages: its path, or else its label."""
    return source.label if source.path is None else display_path(source.path)


def location(source: Source, offset: int) -> str:
    """A location as `NAME:LINE:COLUMN`, counting from 1."""
    line, column = source.position(offset)
    return f"{display_name(source)}:{line + 1}:{column + 1}"


def visible(text: str) -> str:
    """`text` without the control characters that would act on a terminal or break a line."""
    if text.isprintable():
        return text
    unsafe = ("Cc", "Cs", "Zl", "Zp")
    return "".join("\ufffd" if category(c) in unsafe else c for c in text.replace("\t", "    "))


def render(diagnostic: Diagnostic, source: Source, *, colour: bool = False) -> str:
    """A diagnostic in full, with an excerpt of the source for each of its spans."""
    severity = diagnostic.severity
    title = f"{severity}[{diagnostic.rule}]" if diagnostic.rule else severity
    message = "\n".join(map(visible, diagnostic.message.split("\n")))
    lines = [paint(title, severity, colour) + paint(f": {message}", "bold", colour)]
    lines += _excerpt(source, diagnostic.span, diagnostic.label, severity, colour)
    for related in diagnostic.related:
        lines += _excerpt(related.source or source, related.span, related.message, "note", colour)
    if diagnostic.hint:
        lines.append(f"{paint('hint', 'hint', colour)}: {visible(diagnostic.hint)}")
    return "\n".join(lines)


def _excerpt(source: Source, span: Span, label: str, style: str, colour: bool) -> list[str]:
    """The lines that show a span: its location, its source line, and an underline with `label`."""
    number = source.line_of(span.start)
    line = source.line_span(number)
    end = min(span.end, line.end, span.start + 2 * _CONTEXT)
    before = source.text[max(line.start, span.start - 2 * _CONTEXT) : min(span.start, line.end)]
    marked = visible(source.text[span.start : end])
    after = source.text[end : min(line.end, end + 2 * _CONTEXT)]
    if line.end - line.start > 2 * _CONTEXT:
        before = "..." + before[-_CONTEXT:] if len(before) > _CONTEXT else before
        after = after[:_CONTEXT] + "..." if len(after) > _CONTEXT else after
    before = visible(before)
    marks = ("-" if style == "note" else "^") * max(1, display_width(marked))
    underline = paint(f"{marks} {visible(label)}".rstrip(), style, colour)
    digits = f"{number + 1:>2}"
    margin = " " * len(digits)
    return [
        f"{paint(margin + '-->', 'note', colour)} {visible(location(source, span.start))}",
        f"{paint(digits + ' |', 'note', colour)} {before}{marked}{visible(after)}".rstrip(),
        f"{paint(margin + ' |', 'note', colour)} {' ' * display_width(before)}{underline}",
    ]


def table(rows: list[list[str]], alignments: str) -> str:
    """Lines with the cells in columns. `alignments` has `<` or `>` for each column."""
    widths = [max(map(display_width, column)) for column in zip(*rows, strict=True)]

    def padded(cell: str, width: int, alignment: str) -> str:
        padding = " " * (width - display_width(cell))
        return cell + padding if alignment == "<" else padding + cell

    return "".join("  ".join(map(padded, row, widths, alignments)).rstrip() + "\n" for row in rows)


def display_width(text: str) -> int:
    """How many columns of a terminal `text` takes up. A control character counts as one."""
    if text.replace("≈", "").replace("…", "").isascii():  # these two are in numbers as shown
        return len(text)
    from wcwidth import wcswidth, wcwidth  # slow to import, and seldom needed

    width = wcswidth(text)  # -1 if there is a control character
    return width if width >= 0 else sum(abs(wcwidth(c)) for c in text)
