"""An arm with the same guard as an earlier one.

The first arm that fits is taken, so the second never is. Guards that call a function or read a
`lazy` name may differ from one time to the next, and are not compared.

Bad:

```rat-bad
case length(args) { 0 => 'none'; 1 => 'one'; 1 => 'two' }
```

Good:

```rat
case length(args) { 0 => 'none'; 1 => 'one'; 2 => 'two' }
```
"""

from collections.abc import Iterator

from ratlang.names.bindings import LAZY
from ratlang.names.flow import is_default_guard
from ratlang.runtime.printing import show
from ratlang.runtime.values import from_string
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, Related
from ratlang.syntax.unparse import unparse
from ratls.analysis.analyzer import Analysis
from ratls.analysis.constants import small_number

_PLAIN = (t.Number, t.Text, t.Name, t.ListLiteral, t.Parenthesized, t.Prefix, t.Infix)


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    for node in analysis.tree.find_all(t.Choice):
        if isinstance(node.test, t.Node):
            continue
        earlier: dict[str, t.Expression] = {}
        for arm in node.arms:
            key = _key(analysis, arm.guard)
            if key and earlier.setdefault(key, arm.guard) is not arm.guard:
                yield Diagnostic(
                    "duplicate-arm",
                    arm.guard,
                    "This arm is never taken, since an earlier one has the same guard",
                    "Change one of the guards, or remove this arm.",
                    related=(Related(earlier[key], "this one is taken first"),),
                )
            if node.subject is None and is_default_guard(arm.guard):
                break


def _key(analysis: Analysis, guard: t.Expression) -> str | None:
    """A key that two guards share only if they are sure to have the same value."""

    def literal(node: t.Number | t.Text) -> str:
        value = small_number(node) if isinstance(node, t.Number) else from_string(node.value)
        return analysis.source[node] if value is None else show(value)

    for node in t.walk(guard):
        is_lazy = type(node) is t.Name and analysis.names.reads[node].facts & LAZY
        if is_lazy or type(node) not in _PLAIN:
            return None
    return unparse(guard, literal)
