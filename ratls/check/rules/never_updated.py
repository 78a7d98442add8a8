"""A `mutable` that no `update` changes.

Either an `update` is missing, or `let` would tell the reader that the value stays. Where the
code suggests a missing `update`, as when a new value for the name is dropped, `--fix` leaves the
`mutable` as it is.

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

from bisect import bisect_right
from collections.abc import Iterator

from ratlang.names.bindings import MUTABLE, UNBOUND, Definition
from ratlang.semantics.results import dropped_statements, results
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, Related, replacement
from ratlang.syntax.source import Span
from ratls.analysis.analyzer import Analysis
from ratls.analysis.reflection import Reflection
from ratls.analysis.spans import starts_in
from ratls.analysis.type_system import types as ty
from ratls.check.fixes.suggestions import quoted


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    if analysis.names.reflects or not analysis.has_sure_shape:
        return
    if not (idle := idle_mutables(analysis)):
        return
    excused, dropped = _excused(analysis), _dropped_values(analysis)
    doubtful, reflection = _may_lack_update(analysis, idle), Reflection(analysis)
    for definition in idle:
        name, place, node = definition.name, definition.place, definition.statement
        if not (place and node) or name in excused or name not in analysis.names_read:
            continue
        found = Diagnostic("never-updated", place, f"`{name}` is mutable, but never updated")
        if value := dropped.get(name):
            code = quoted(analysis.source, value) if type(value) is t.Call else "..."
            found.hint = f"An `update` may be missing: write `update {name} = {code}`."
            found.related = (
                Related(value, f"this value is dropped, and `{name}` stays as it was"),
            )
        elif name in doubtful:
            found.hint = "Add the `update` if it is missing, or else define it with `let`."
        else:
            found.hint = "Define it with `let`."
        certain = not (value or name in doubtful or reflection.sees_mutability(name))
        keyword = Span(node.start, node.start + len("mutable"))
        found.fixes = (replacement(keyword, "let", "Change to `let`", certain=certain),)
        yield found


def idle_mutables(analysis: Analysis) -> list[Definition]:
    """The `mutable` definitions whose name no `update` has."""
    definitions = analysis.names.definitions
    updated = {d.name for d in definitions if d.kind == "update"}
    return [d for d in definitions if d.kind == "mutable" and d.name not in updated]


def _dropped_values(analysis: Analysis) -> dict[str, t.Node]:
    """For each name that has one, the first expression that reads it and whose value is dropped."""
    found: dict[str, t.Node] = {}
    for statement in sorted(dropped_statements(analysis.tree), key=lambda node: node.start):
        for value in map(t.unwrap, results(statement)):
            is_computed = type(value) in (t.Call, t.Infix, t.Prefix, t.ListLiteral)
            if is_computed and not _is_action(analysis, value):
                for node in t.walk(value):
                    if type(node) is t.Name:
                        found.setdefault(node.name, value)
    return found


def _is_action(analysis: Analysis, node: t.Node) -> bool:
    """Whether `node` is a call such as `say(t)`, which is there for its effect alone."""
    function = analysis.inference.callees.get(node) if type(node) is t.Call else None
    if function is None or not function.traits.effects:
        return False
    return not analysis.summary_of(function).result & ty.LIST


def _may_lack_update(analysis: Analysis, idle: list[Definition]) -> set[str]:
    """The names of those `idle` definitions for which an `update` may have been meant."""
    names, tree = analysis.names, analysis.tree
    if any(d.kind == "update" and not d.previous.facts & MUTABLE for d in names.definitions):
        return {d.name for d in idle}  # that `update` may have the wrong name
    # A definition that is never read may have been meant as an `update`.
    in_lost_value = starts_in(
        [
            d.statement
            for d in names.definitions
            if d.kind in ("let", "mutable") and d.statement and d.name not in analysis.names_read
        ]
    )
    # A `loop` needs a change to end, and a name that is read after a loop may be its result.
    in_loop = starts_in([*tree.find_all(t.Loop)])
    ends = sorted(loop.end for loop in tree.loops)
    loops_before = {d.name: bisect_right(ends, d.place.start) for d in idle if d.place}
    return {
        node.name
        for node in names.reads
        if node.name in loops_before
        and (
            in_lost_value(node)
            or in_loop(node)
            or bisect_right(ends, node.start) > loops_before[node.name]
        )
    }


def _excused(analysis: Analysis) -> set[str]:
    """The names not to report: those that have another finding, or are given to `is_mutable`."""
    names = analysis.names
    excused = {*analysis.suggestions.values(), *(d.name for d in names.repeated)}
    excused |= {d.name for d in names.definitions if not d.previous.facts & UNBOUND}
    for call, function in analysis.inference.callees.items():
        if function.is_builtin("sys/is_mutable"):
            excused |= {node.name for node in t.walk(call) if type(node) is t.Name}
    return excused
