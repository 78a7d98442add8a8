"""What a piece of code would take and give if it were a function of its own."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from ratlang.names.bindings import BOUND, LAZY, UNBOUND, Definition, State
from ratlang.semantics.liveness import Live
from ratlang.semantics.results import branches
from ratlang.syntax import tree as t
from ratls.analysis.analyzer import Analysis
from ratls.ide.core.change import RefusedError
from ratls.ide.refactor.toolkit.evaluation import definitions_by_statement, is_valid


class Interface:
    """The names that cross the boundary of `nodes`, which run in order and end with `last`."""

    def __init__(self, analysis: Analysis, nodes: Sequence[t.Node], last: t.Node) -> None:
        self._analysis = analysis
        self._nodes = nodes
        self._last = last
        self.reads: dict[str, list[t.Name]] = defaultdict(list)
        self.defined: dict[str, list[Definition]] = defaultdict(list)
        """The definitions in it, those of `each` included."""
        self.updated: dict[str, list[Definition]] = defaultdict(list)
        self.mentioned: dict[str, None] = {}
        """All its names, in the order of their first use."""
        definitions = definitions_by_statement(analysis)
        for inner in (inner for node in nodes for inner in t.walk(node)):
            if type(inner) is t.Name:
                self.mentioned[inner.name] = None
                if inner in analysis.names.reads:
                    self.reads[inner.name].append(inner)
            elif found := definitions.get(inner):
                (self.updated if found.kind == "update" else self.defined)[found.name].append(found)

    def states(self, name: str) -> list[State]:
        """What each read and each update of `name` finds."""
        reads = [self._analysis.names.reads[node] for node in self.reads.get(name, ())]
        return reads + [update.previous for update in self.updated.get(name, ())]

    def is_lazy(self, name: str) -> bool:
        return any(state.facts & LAZY for state in self.states(name))

    @cached_property
    def outer(self) -> list[str]:
        """The names that earlier code has bound, functions included."""
        undefined = (name for name in self.mentioned if name not in self.defined)
        return [name for name in undefined if any(s.facts & BOUND for s in self.states(name))]

    @cached_property
    def assigned(self) -> list[str]:
        """The names that it leaves defined or updated."""
        defined = {d.name for some in self.defined.values() for d in some if d.kind != "each"}
        return [name for name in self.mentioned if name in defined or name in self.updated]

    @cached_property
    def outputs(self) -> list[str]:
        """The names that it assigns to, and that later code needs."""
        if not self.assigned:
            return []
        live = self._analysis.liveness.after(self._last)
        needed = (name for name in self.assigned if live.needs(name))
        read = {n for n in needed if n in self.defined or n in live.values or live.any_name}
        # One that is only updated would be a variable that the new function never reads.
        only_updated = self.updated.keys() - self.reads.keys() - self.defined.keys()
        return [name for name in self.assigned if name in read or name in only_updated]

    def takes_value_of(self, name: str, outputs: Sequence[str]) -> bool:
        """Whether the value that an outer variable has at the start can matter."""
        if name not in self.updated:
            return True
        live = self._analysis.liveness.before(self._nodes, Live(frozenset(outputs)))
        return name in live.values

    def check(self) -> None:
        """Raise RefusedError unless parameters and results can stand for the shared names."""
        for some in (*self.defined.values(), *self.updated.values()):
            for each in some:
                if not is_valid(each):
                    act = "Updating" if each.kind == "update" else "Defining"
                    raise RefusedError(f"{act} `{each.name}` may fail here, and would no longer.")
        for name in (each for each in self.mentioned if each not in self.defined):
            if any(state.facts & UNBOUND for state in self.states(name)):
                raise RefusedError(f"`{name}` may not be defined here, so it cannot be passed.")
            if self.is_lazy(name):
                self._check_lazy(name)
        for name in self.assigned:
            assignments = [*self.defined.get(name, ()), *self.updated.get(name, ())]
            if any(each.lazy for each in assignments) and name in (*self.outer, *self.outputs):
                raise RefusedError(f"`{name}` is `lazy`, so it cannot be handed back.")
            if name in self.defined and not self._defines_alike(name) and name in self.outputs:
                raise RefusedError(f"`{name}` is needed later, but only some paths define it so.")

    def _check_lazy(self, name: str) -> None:
        """A lazy name is passed as one. Its code then sees the caller's variables, not ours."""
        own = {*self.defined, *self.updated}
        code = self._analysis.accesses.of(*self.reads.get(name, ())[:1])
        if name in own or code.writes or code.reads_any or code.reads & own:
            raise RefusedError(f"`{name}` is `lazy`, and shares variables with this code.")

    def _defines_alike(self, name: str) -> bool:
        keywords = {each.kind for each in self.defined[name]} - {"each"}
        return len(keywords) == 1 and any(_surely_defines(node, name) for node in self._nodes)


def _surely_defines(node: t.Node, name: str) -> bool:
    if type(node) is t.Assignment:
        return node.keyword != "update" and node.name is not None and node.name.name == name
    if type(node) is t.Block:
        return any(_surely_defines(each, name) for each in node.statements)
    has_else = isinstance(node, t.If | t.Choice) and node.otherwise is not None
    return has_else and all(_surely_defines(each, name) for each in branches(node))
