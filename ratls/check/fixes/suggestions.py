"""Parts of the hints and fixes that several rules offer."""

from ratlang.syntax.diagnostic import Edit, Fix
from ratlang.syntax.source import Source, Span

_LONGEST_QUOTE = 40


def excerpt(source: Source, span: Span) -> str:
    """The code at `span`, to repeat in a hint. If it is long or has several lines, `...`."""
    code = source[span]
    return code if len(code) <= _LONGEST_QUOTE and code.isprintable() and "`" not in code else "..."


def wrapping(title: str, span: Span, before: str, after: str) -> Fix:
    """A fix that puts text around `span`. That changes the program, so it is never certain."""
    edits = (Edit(span.start, span.start, before), Edit(span.end, span.end, after))
    return Fix(title, edits, certain=False)
