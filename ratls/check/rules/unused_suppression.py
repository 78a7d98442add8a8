"""A `# ratls: ignore[rule]` comment that silences nothing.

The finding has gone, the rule's name is wrong, or the comment is not on the line where the finding
starts. Left there, it would hide a later fault. It is only a note if it names no rules but notes,
`non-bool-condition` and `list-append`.

Bad:

```rat-bad
round(7/2)  # ratls: ignore[ratio-literal]
```

Good:

```rat
round(7/2)
```
"""

from collections.abc import Iterable, Iterator, Mapping

from ratlang.names.file_scope import nearest
from ratlang.syntax.diagnostic import Diagnostic, Edit, Fix, Severity
from ratlang.syntax.source import Span
from ratls.analysis.analyzer import Analysis
from ratls.check.fixes.edits import deletion, keeps_doc_tags
from ratls.check.suppressions import Suppression, comment_for

_SELF = "unused-suppression"
# These find less as inference improves, and an upgrade must not fail a job that silenced them.
_TYPE_BASED = ("non-bool-condition", "list-append")


def check(_: Analysis) -> Iterable[Diagnostic]:
    """Find nothing. The checker calls `check_last`, after all the other rules."""
    return ()


def check_last(
    analysis: Analysis, suppressions: Iterable[Suppression], rules: Mapping[str, Severity]
) -> Iterator[Diagnostic]:
    """The findings for the `suppressions` that silenced nothing. `rules` holds default levels."""
    for suppression in suppressions if not analysis.tree.errors else ():
        span = suppression.span
        unused = [rule for rule in suppression.rules if rule not in (*suppression.used, _SELF)]
        if not suppression.rules:
            hint = f"Write `{comment_for(['rule-name'])}`."
            yield Diagnostic(_SELF, span, "This comment names no rule to silence", hint)
        elif unknown := [rule for rule in unused if rule not in rules]:
            near = nearest(unknown[0], rules)
            hint = f"Did you mean `{near}`?" if near else "`ratls rule` lists the rules."
            yield Diagnostic(_SELF, span, f"There is no rule `{unknown[0]}`", hint)
        elif unused:
            kept = [rule for rule in suppression.rules if rule not in unused]
            message = f"There is no `{unused[0]}` finding on this line to silence"
            hint = "Remove it, or move it to the line where the finding starts."
            edits = (_trimmed(analysis, span, kept),)
            is_in_code = span.start > analysis.tree.tokens[0].start
            certain = is_in_code or keeps_doc_tags(analysis.module, edits)
            fix = Fix("Remove the unused suppression", edits, certain)
            is_mild = all(rule in _TYPE_BASED or rules[rule] == "note" for rule in unused)
            severity: Severity = "note" if is_mild else "warning"
            yield Diagnostic(_SELF, span, message, hint, fixes=(fix,), severity=severity)


def _trimmed(analysis: Analysis, span: Span, kept: list[str]) -> Edit:
    """The edit that leaves a suppression only its `kept` rules, and any reason after it."""
    source = analysis.source
    if kept:
        return Edit(span.start, span.end, comment_for(kept))
    line_end = source.line_span(source.line_of(span.end)).end
    has_reason = source.text[span.end : line_end].strip()
    return Edit(span.start, span.end, "#") if has_reason else deletion(source, span)
