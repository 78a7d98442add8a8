"""A `mutable` that no `update` changes.

Either an `update` is missing, or `let` would tell the reader that the value stays.

Bad:

```rat-bad
mutable rate = 3/100;
100 * rate
```

Good:

```rat
let rate = 3/100;
100 * rate
```
"""

from collections.abc import Iterator

from ratlang.names.bindings import UNBOUND
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, replacement
from ratlang.syntax.source import Span
from ratls.analysis.analyzer import Analysis
from ratls.analysis.reflection import Reflection


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    names = analysis.names
    if names.reflects or not analysis.has_sure_shape:
        return
    updated = {d.name for d in names.definitions if d.kind == "update"}
    idle = [d for d in names.definitions if d.kind == "mutable" and d.name not in updated]
    excused = _excused(analysis) if idle else set()
    reflection = Reflection(analysis)
    for definition in idle:
        name, place, node = definition.name, definition.place, definition.statement
        if place and node and name not in excused and name in analysis.names_read:
            keyword = Span(node.start, node.start + len("mutable"))
            certain = not reflection.sees_mutability(name)
            yield Diagnostic(
                "never-updated",
                place,
                f"`{name}` is mutable, but never updated",
                "Define it with `let`.",
                fixes=(replacement(keyword, "let", "Change to `let`", certain=certain),),
            )


def _excused(analysis: Analysis) -> set[str]:
    """The names not to report: those that have another finding, or are given to `is_mutable`."""
    names = analysis.names
    excused = {*analysis.suggestions.values(), *(d.name for d in names.repeated)}
    excused |= {d.name for d in names.definitions if not d.previous.facts & UNBOUND}
    for call, function in analysis.inference.callees.items():
        if function.is_builtin("sys/is_mutable"):
            excused |= {node.name for node in t.walk(call) if type(node) is t.Name}
    return excused
