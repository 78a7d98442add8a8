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
from ratlang.syntax.diagnostic import Diagnostic, Edit, Fix
from ratls.analysis.analyzer import Analysis
from ratls.check.fixes.edits import deletion, with_semicolon


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    if analysis.names.reflects or not analysis.parsed_reliably:
        return
    definitions = analysis.names.definitions
    variables = (d for d in definitions if d.kind in ("let", "mutable"))
    unused = [d for d in variables if d.name not in analysis.names_read]
    if not unused:
        return
    counts = Counter(definition.name for definition in definitions)
    arm_bodies = {arm.body for arm in analysis.tree.find_all(t.Arm)}
    results = _last_statements(analysis.tree)
    reported = {d.name for d in unused if not d.previous.facts & UNBOUND}  # by `redefinition`
    for definition in unused:
        name, statement = definition.name, definition.statement
        if name in reported:
            continue
        reported.add(name)
        assert definition.place
        assert type(statement) is t.Assignment
        found = Diagnostic("unused-name", definition.place, f"`{name}` is never read")
        found.hint = "Remove it, or read it where it was meant to be read."
        if counts[name] == 1 and statement not in arm_bodies:
            edits = _removal(analysis, statement, is_result=statement in results)
            found.fixes = (Fix(f"Remove `{name}`", edits, certain=False),)
        yield found


def _last_statements(tree: t.Tree) -> set[t.Node]:
    """The last statement of each block but a loop's body, whose value nothing takes."""
    bodies = {loop.body for loop in tree.loops}
    blocks = [block for block in (tree, *tree.find_all(t.Block)) if block not in bodies]
    return {statement for block in blocks for statement in block.executable[-1:]}


def _removal(analysis: Analysis, definition: t.Assignment, *, is_result: bool) -> tuple[Edit, ...]:
    """Edits that remove a definition, but keep what it does and the value 0 that it has."""
    start, end = definition.start, definition.end
    if not definition.lazy and _may_have_effect(analysis, definition.value):
        binding = Edit(start, definition.value.start, "")
        return (binding, Edit(end, end, "; 0")) if is_result else (binding,)
    if is_result:
        return (Edit(start, end, "0"),)
    return (deletion(analysis.source, with_semicolon(analysis.tree, definition)),)


def _may_have_effect(analysis: Analysis, expression: t.Expression) -> bool:
    """Whether evaluating `expression` may assign, jump, loop or call a function, which may fail."""
    code = analysis.accesses.of(expression)
    jumps = any(type(node) in (t.Return, t.Break, t.Loop) for node in t.walk(expression))
    return bool(jumps or code.writes or code.called or code.effects)
