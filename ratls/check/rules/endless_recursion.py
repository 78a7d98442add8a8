"""A function or a `lazy` name that reaches itself on every path.

With no base case, it goes on until the limit on nested calls stops the program. Functions that call
each other are found too. A `lazy` expression is evaluated at every read, so in
`update n = lazy n + 1` the `n` on the right is the new one.

Bad:

```rat-bad
function ask(...);
say(input('Say something: '));
ask()
```

Good:

```rat
function ask(...);
let line = input('Say something: ');
say(line);
if line <> '' { ask() }
```
"""

from collections import defaultdict
from collections.abc import Iterator

from ratlang.names.bindings import Definition, reaching
from ratlang.project.module import Module
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, Related
from ratls.analysis.analyzer import Analysis
from ratls.analysis.lazy_definitions import lazy_values
from ratls.check.paths import unavoidable

_LONGEST_CYCLE = 8


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    if not analysis.tree.errors:
        yield from _function(analysis)
        if analysis.names.deferred_reads:
            yield from _lazy_names(analysis)


def _function(analysis: Analysis) -> Iterator[Diagnostic]:
    callees = analysis.inference.callees
    own = {function for function in callees.values() if not function.bundled}
    cyclic = {function for function in own if _always_calls_back(analysis, function)}
    if not cyclic:
        return
    calls: set[t.Node] = {
        call
        for call, function in callees.items()
        if function in cyclic and function.signature.accepts(len(call.arguments))
    }
    if type(call := unavoidable(analysis.names, analysis.tree, calls)) is t.Call:
        message = f"`{analysis.module.name}` calls itself on every path, so it never returns"
        hint = "Add a base case that returns before this call, as in `if n == 0 { return 1 };`."
        label = "" if callees[call] is analysis.module else "this always calls it again"
        yield Diagnostic("endless-recursion", call, message, hint, label)


def _always_calls_back(analysis: Analysis, function: Module) -> bool:
    """Whether every call of `function` leads to a call of the function that is being checked."""
    reached = {function}
    for _ in range(_LONGEST_CYCLE):
        if not reached or analysis.module in reached:
            break
        reached = {other for each in reached for other in analysis.summary_of(each).certain_calls}
    return analysis.module in reached


def _lazy_names(analysis: Analysis) -> Iterator[Diagnostic]:
    names = analysis.names
    by_name = defaultdict(list)
    for definition in names.definitions:
        by_name[definition.name].append(definition)
    values = {
        definition: value
        for definition, value in lazy_values(names).items()
        if definition.name not in names.volatile
        and (definition.kind == "let" or not names.reflects)
    }

    def cyclic_read(start: Definition, current: Definition, depth: int) -> t.Node | None:
        """The read through which evaluating `current` always reads the name of `start`."""
        reads: set[t.Node] = set()
        for node in t.walk(values[current]):
            if type(node) is t.Name and node in names.reads:
                only = by_name[node.name][0] if len(by_name[node.name]) == 1 else None
                if node.name == start.name:
                    reads.add(node)
                elif only and only in values and depth and only not in visited:
                    visited.add(only)
                    reads |= {node} if cyclic_read(start, only, depth - 1) else set()
        return unavoidable(names, values[current], reads) if reads else None

    reported: set[str] = set()
    for definition in values:
        if definition.name in reported:
            continue
        visited = {definition}
        read = cyclic_read(definition, definition, _LONGEST_CYCLE)
        if read and definition.place and _is_read(analysis, definition):
            reported |= {each.name for each in visited if each is not definition}
            yield Diagnostic(
                "endless-recursion",
                read,
                f"`{definition.name}` reads itself on every path, so it never gets a value",
                "It is evaluated anew at every read. To use the old value, remove `lazy`.",
                related=(Related(definition.place, "this is `lazy`"),),
            )


def _is_read(analysis: Analysis, definition: Definition) -> bool:
    """Whether code that is not itself lazy may read the value of `definition`."""
    names = analysis.names
    reads = (node for node in names.reads if node.name == definition.name)
    return any(analysis.is_eager_read(n) and definition in reaching(names.reads[n]) for n in reads)
