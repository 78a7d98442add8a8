"""Which names are live at each place in a function: a backward data-flow analysis of the tree."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from ratlang.names.flow import is_default_guard
from ratlang.semantics.accesses import Accesses, AccessFinder
from ratlang.syntax import tree as t


class Live(NamedTuple):
    """The names that are live at one place: those that the code after it may need."""

    values: frozenset[str] = frozenset()
    """The names that it may read before it assigns to them."""
    bindings: frozenset[str] = frozenset()
    """The names that it may update, which must be mutable, or define, which must be unbound."""
    any_name: bool = False
    """Whether reflection may read every name."""

    def __or__(self, other: "Live") -> "Live":
        any_name = self.any_name or other.any_name
        return Live(self.values | other.values, self.bindings | other.bindings, any_name)

    def needs(self, name: str) -> bool:
        """Whether the value or the binding of `name` may matter."""
        return self.any_name or name in self.values or name in self.bindings

    def without(self, name: str) -> "Live":
        """What is live before `name` gets both its binding and its value."""
        return Live(self.values - {name}, self.bindings - {name}, self.any_name)


NOTHING_LIVE = Live()


class Liveness:
    """The live names of the function that `finder` looks at."""

    def __init__(self, finder: AccessFinder) -> None:
        self._finder = finder

    def before(self, nodes: Sequence[t.Node], after: Live = NOTHING_LIVE) -> Live:
        """What is live before `nodes` run in order, if `after` is live at their normal end.

        With nothing live after them, it is what they need from the code before.
        """
        return _Pass(self._finder).sequence(nodes, after)

    def after(self, node: t.Node) -> Live:
        """What is live once the statement or expression `node` has ended without a jump."""
        return self._after[node]

    @cached_property
    def _after(self) -> dict[t.Node, Live]:
        recorded: dict[t.Node, Live] = {}
        _Pass(self._finder, recorded).before(self._finder.tree, NOTHING_LIVE)
        return recorded


def jumps_out_of(node: t.Node) -> list[t.Break | t.Return]:
    """Each `return` in `node`, and each `break` whose loop is outside it."""
    inner = [*t.walk(node)]
    bodies = [each.body for each in inner if isinstance(each, t.Loop | t.Each)]
    jumps = (each for each in inner if isinstance(each, t.Break | t.Return))
    return [j for j in jumps if type(j) is t.Return or not any(body.covers(j) for body in bodies)]


class _Pass(NamedTuple):
    """A backward walk. `at_break` and `at_error` are live where a `break` or an error leads."""

    finder: AccessFinder
    recorded: dict[t.Node, Live] | None = None
    at_break: Live = NOTHING_LIVE
    at_error: Live = NOTHING_LIVE
    """What is live everywhere, since an error may end the code at any place and be caught."""

    def sequence(self, nodes: Sequence[t.Node], live: Live) -> Live:
        for node in reversed(nodes):
            live = self.before(node, live)
        return live

    def before(self, node: t.Node, after: Live) -> Live:
        if self.recorded is not None:
            self.recorded[node] = after
        match node:
            case t.Name():
                return after | _needed_by(self.finder.of(node))
            case t.Assignment():
                return self._assignment(node, after)
            case t.Call():
                return self._call(node, after)
            case t.Loop() | t.Each():
                return self._loop(node, after)
            case t.Break():
                return self.at_break | self.at_error
            case t.Return():
                return self.sequence(node.children(), self.at_error)
            case t.If():
                otherwise = self.before(node.otherwise, after) if node.otherwise else after
                return self.before(node.condition, self.before(node.then, after) | otherwise)
            case t.Choice():
                return self._choice(node, after)
            case t.Infix() | t.Prefix() if self.finder.names.has_lazy_operator(node):
                return self._lazily(node.children(), after)
            case t.Infix() if node.operators[0].kind in ("&&", "||"):
                live = after
                for operand in reversed(node.operands):
                    live = self.before(operand, live | after)
                return live
            case t.Use() | t.Header():
                return after
        return self.sequence(node.children(), after)

    def _assignment(self, node: t.Assignment, after: Live) -> Live:
        live = after
        if node.name:
            name = node.name.name
            live = Live(after.values - {name}, after.bindings | {name}, after.any_name)
            live |= self.at_error
        if not node.lazy:
            return self.before(node.value, live)
        if self.recorded is not None:  # it runs at a read, which any other code may follow
            self._lazily([node.value], _needed_by(self.finder.overall))
        return live

    def _call(self, node: t.Call, after: Live) -> Live:
        """A call evaluates its eager arguments first. The function then evaluates the lazy ones."""
        names = self.finder.names
        function = names.callee(node)
        if node in names.dead_ends:
            after = self.at_error
        # What the call itself accesses by reflection, leaving out its arguments.
        after |= _needed_by(self.finder.of_each([node]))
        if not (function and function.signature.known):
            return self.before(node.callee, self._lazily(node.arguments, after))
        is_lazy = function.signature.is_lazy
        lazy = [each for index, each in enumerate(node.arguments) if is_lazy(index)]
        eager = [each for index, each in enumerate(node.arguments) if not is_lazy(index)]
        return self.sequence([node.callee, *eager], self._lazily(lazy, after))

    def _lazily(self, nodes: Sequence[t.Node], after: Live) -> Live:
        """Code that may run any number of times, in any order, and fail without ending the call."""
        unrecorded = self._replace(recorded=None)
        for node in nodes:
            after |= unrecorded.before(node, NOTHING_LIVE)
        for node in nodes if self.recorded is not None else ():
            self._replace(at_error=after).before(node, after)
        return after

    def _loop(self, node: t.Loop | t.Each, after: Live) -> Live:
        """One walk of the body reaches the fixed point: a second would add no live name."""
        body = self._replace(at_break=after)
        at_end = after if type(node) is t.Each else self.at_error
        head = body._replace(recorded=None).before(node.body, at_end)
        if type(node) is t.Each and node.name:
            name = node.name.name
            head = head.without(name) | after | Live(bindings=frozenset({name}))
        if self.recorded is not None:
            body.before(node.body, head)
        return self.before(node.items, head) if type(node) is t.Each else head

    def _choice(self, node: t.Choice, after: Live) -> Live:
        live = self.before(node.otherwise, after) if node.otherwise else after
        for arm in reversed(node.arms):
            taken = self.before(arm.body, after)
            is_always_taken = not node.subject and is_default_guard(arm.guard)
            live = self.before(arm.guard, taken if is_always_taken else taken | live)
        return self.sequence([n for n in (node.test, node.subject) if isinstance(n, t.Node)], live)


def _needed_by(code: Accesses) -> Live:
    return Live(frozenset(code.reads), frozenset(code.writes), code.reads_any)
