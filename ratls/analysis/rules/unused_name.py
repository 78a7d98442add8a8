"""A variable that is never read.

It is often a sign that another name is read in its place. Parameters and the name of an `each` are
not reported, nor is anything in a file where `parse` or `variable` could reach the name.

Bad:

```rat-bad
let width = 3;
let height = 4;
width * width
```

Good:

```rat
let width = 3;
let height = 4;
width * height
```
"""

from collections import Counter
from collections.abc import Iterator

from ratlang.names.bindings import UNBOUND
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, Fix
from ratls.analysis.analyzer import Analysis
from ratls.analysis.edits import deletion, with_semicolon


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    if analysis.names.reflects or not analysis.has_sure_shape:
        return
    definitions = analysis.names.definitions
    unused = [
        d for d in definitions if d.kind in ("let", "mutable") and d.name not in analysis.names_read
    ]
    if not unused:
        return
    counts = Counter(definition.name for definition in definitions)
    arm_bodies = {arm.body for arm in analysis.tree.find_all(t.Arm)}
    reported = {d.name for d in unused if not d.previous.facts & UNBOUND}  # as redefinitions
    for definition in unused:
        name, statement = definition.name, definition.statement
        if name in reported:
            continue
        reported.add(name)
        assert definition.place
        assert statement
        found = Diagnostic("unused-name", definition.place, f"`{name}` is never read")
        found.hint = "Remove it, or read it where it was meant to be read."
        if counts[name] == 1 and statement not in arm_bodies:
            edit = deletion(analysis.source, with_semicolon(analysis.tree, statement))
            found.fixes = (Fix(f"Remove `{name}`", (edit,), certain=False),)
        yield found
