"""Diagnostics and their fixes. The parser, the checker and the runtime all report with these."""

from collections.abc import Iterable
from typing import Literal

from ratlang.base.record import Record
from ratlang.syntax.source import Source, Span

Severity = Literal["error", "warning", "note"]


class Edit(Span):
    """A change to a source: this span is replaced with `text`."""

    text: str


class Fix(Record):
    """Edits that fix a diagnostic.

    A `certain` fix is applied without asking, so it must be the code's only possible meaning.
    """

    title: str
    edits: tuple[Edit, ...]
    certain: bool = True


class Related(Record):
    """Another location that explains a diagnostic. Without a `source` it is in the same file."""

    span: Span
    message: str
    source: Source | None = None


class Diagnostic(Record):
    """An error, a warning or a note about a span of code.

    `message` says what is wrong, `label` stands under the span, and `hint` says what to do.
    """

    rule: str
    span: Span
    message: str
    hint: str = ""
    label: str = ""
    related: tuple[Related, ...] = ()
    fixes: tuple[Fix, ...] = ()
    severity: Severity = "error"


def replacement(span: Span, text: str, title: str, *, certain: bool = True) -> Fix:
    """The fix that replaces `span` with `text`."""
    return Fix(title, (Edit(span.start, span.end, text),), certain)


def insertion(offset: int, text: str, title: str, *, certain: bool = True) -> Fix:
    """The fix that inserts `text` at `offset`."""
    return Fix(title, (Edit(offset, offset, text),), certain)


def apply_edits(text: str, edits: Iterable[Edit]) -> str:
    """`text` after `edits`, which must not overlap."""
    pieces = []
    done = 0
    for edit in sorted(edits, key=lambda edit: (edit.start, edit.end)):
        pieces += [text[done : edit.start], edit.text]
        done = edit.end
    return "".join(pieces) + text[done:]
