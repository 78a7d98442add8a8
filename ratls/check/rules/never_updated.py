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
from ratls.check.fixes.suggestions import excerpt


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    candidates = never_updated_mutables(analysis)
    if not candidates or analysis.names.reflects or not analysis.parsed_reliably:
        return
    exempt, dropped = _exempt_names(analysis), _dropped_values(analysis)
    doubtful, reflection = _may_lack_update(analysis, candidates), Reflection(analysis)
    for definition in candidates:
        name, place, node = definition.name, definition.place, definition.statement
        if not (place and node) or name in exempt or name not in analysis.names_read:
            continue
        found = Diagnostic("never-updated", place, f"`{name}` is mutable, but never updated")
        if value := dropped.get(name):
            code = excerpt(analysis.source, value) if type(value) is t.Call else "..."
            found.hint = f"An `update` may be missing: write `update {name} = {code}`."
            label = f"this value is dropped, and `{name}` stays as it was"
            found.related = (Related(value, label),)
        elif name in doubtful:
            found.hint = "Add the `update` if it is missing, or else define it with `let`."
        else:
            found.hint = "Define it with `let`."
        certain = not (value or name in doubtful or reflection.sees_mutability(name))
        keyword = Span(node.start, node.start + len("mutable"))
        found.fixes = (replacement(keyword, "let", "Change to `let`", certain=certain),)
        yield found


def never_updated_mutables(analysis: Analysis) -> list[Definition]:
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
            if is_computed and not _is_for_effect(analysis, value):
                for name in t.names_in(value):
                    found.setdefault(name, value)
    return found


def _is_for_effect(analysis: Analysis, node: t.Node) -> bool:
    """Whether `node` is a call such as `say(t)`, which is there for its effect alone."""
    function = analysis.inference.callees.get(node) if type(node) is t.Call else None
    gives_list = function and analysis.summary_of(function).result & ty.LIST
    return bool(function and function.traits.effects and not gives_list)


def _may_lack_update(analysis: Analysis, candidates: list[Definition]) -> set[str]:
    """The names of the `candidates` for which an `update` may have been meant."""
    names, tree = analysis.names, analysis.tree
    if any(d.kind == "update" and not d.previous.facts & MUTABLE for d in names.definitions):
        return {d.name for d in candidates}  # that `update` may have the wrong name
    # A definition that is never read may have been meant as an `update`.
    unread = (d for d in names.definitions if d.name not in analysis.names_read)
    in_unread = starts_in(
        d.statement for d in unread if d.kind in ("let", "mutable") and d.statement
    )
    # A `loop` needs a change to end, and a name that is read after a loop may be its result.
    in_loop = starts_in([*tree.find_all(t.Loop)])
    ends = sorted(loop.end for loop in tree.loops)
    loops_before = {d.name: bisect_right(ends, d.place.start) for d in candidates if d.place}
    reads = [node for node in names.reads if node.name in loops_before]
    after_loop = {n.name for n in reads if bisect_right(ends, n.start) > loops_before[n.name]}
    return after_loop | {node.name for node in reads if in_unread(node) or in_loop(node)}


def _exempt_names(analysis: Analysis) -> set[str]:
    """The names not to report: those that have another finding, or are given to `is_mutable`."""
    names = analysis.names
    exempt = {*analysis.suggestions.values(), *(d.name for d in names.repeated)}
    exempt |= {d.name for d in names.definitions if not d.previous.facts & UNBOUND}
    for call, function in analysis.inference.callees.items():
        if function.is_builtin("sys/is_mutable"):
            exempt |= t.names_in(call)
    return exempt
