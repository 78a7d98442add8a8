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


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    names = analysis.names
    if names.reflects or not analysis.has_sure_shape:
        return
    excused = {d.name for d in names.definitions if d.kind == "update"}
    excused |= {*analysis.suggestions.values(), *(d.name for d in names.repeated)}
    excused |= {d.name for d in names.definitions if not d.previous.facts & UNBOUND}
    for call in analysis.tree.find_all(t.Call):
        if names.as_call_of(call, ("sys/is_mutable",)):
            excused |= {node.name for node in t.walk(call) if type(node) is t.Name}
    for definition in names.definitions:
        name, node = definition.name, definition.statement
        if definition.kind == "mutable" and name not in excused and name in analysis.names_read:
            assert definition.place
            assert node
            fix = replacement(
                Span(node.start, node.start + len("mutable")), "let", "Change to `let`"
            )
            message = f"`{name}` is mutable, but never updated"
            yield Diagnostic(
                "never-updated", definition.place, message, "Define it with `let`.", fixes=(fix,)
            )
