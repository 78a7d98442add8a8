"""Calls made by accident: a line that starts with `(` calls the one above, if that has no `;`."""

from bisect import bisect_right

from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, Related, insertion
from ratlang.syntax.source import Source, Span


class SplitCalls:
    """The calls whose `(` is on a later line than the function."""

    def __init__(self, tree: t.Tree, source: Source) -> None:
        line_of = source.line_of
        calls = (c for c in tree.find_all(t.Call) if line_of(c.callee.end) < line_of(c.opener.end))
        self._calls = sorted(calls, key=lambda call: call.callee.end)

    def explain(self, found: Diagnostic, within: Span) -> None:
        """Give `found` a hint about the `;`, if the last such call before its end is `within`."""
        count = bisect_right(self._calls, found.span.end, key=lambda call: call.callee.end)
        if count and within.covers((call := self._calls[count - 1]).callee):
            found.hint = "A `;` may be missing at the end of the line before the `(`."
            found.related = (Related(call.opener, "this `(` calls what comes before it"),)
            found.fixes = (insertion(call.callee.end, ";", "Add `;`", certain=False),)
