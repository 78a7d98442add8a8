"""A diagnostic as text for a terminal: the message, the source line, a caret and the hint."""

import os
from typing import TextIO
from unicodedata import category, combining, east_asian_width

from ratlang.syntax.diagnostic import Diagnostic
from ratlang.syntax.source import Source, Span

_STYLES = {"error": "1;31", "warning": "1;33", "note": "1;34", "hint": "1;36", "bold": "1"}
_CONTEXT = 60  # characters kept on each side of a span, on a long line


def wants_colour(stream: TextIO) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def paint(text: str, style: str, colour: bool) -> str:
    return f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if colour and text else text


def location(source: Source, offset: int) -> str:
    line, column = source.position(offset)
    return f"{source.name}:{line + 1}:{column + 1}"


def visible(text: str) -> str:
    """`text` without the control characters that would act on a terminal or break a line."""
    if text.isprintable():
        return text
    unsafe = ("Cc", "Cs", "Zl", "Zp")
    return "".join("\ufffd" if category(c) in unsafe else c for c in text.replace("\t", "    "))


def render(diagnostic: Diagnostic, source: Source, *, colour: bool = False) -> str:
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
    marks = ("-" if style == "note" else "^") * max(1, _width(marked))
    underline = paint(f"{marks} {visible(label)}".rstrip(), style, colour)
    digits = f"{number + 1:>2}"
    margin = " " * len(digits)
    return [
        f"{paint(margin + '-->', 'note', colour)} {visible(location(source, span.start))}",
        f"{paint(digits + ' |', 'note', colour)} {before}{marked}{visible(after)}".rstrip(),
        f"{paint(margin + ' |', 'note', colour)} {' ' * _width(before)}{underline}",
    ]


def _width(text: str) -> int:
    return sum(0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1 for c in text)
