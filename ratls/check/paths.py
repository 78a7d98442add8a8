"""Whether every path through some code reaches one of a set of nodes."""

from collections.abc import Iterable, Set

from ratlang.names.bindings import Names
from ratlang.names.flow import is_default_guard
from ratlang.semantics.results import branches
from ratlang.syntax import tree as t


def unavoidable(names: Names, code: t.Node, targets: Set[t.Node]) -> t.Node | None:
    """The first of `targets`, if no path through `code` can end or leave without running one."""
    try:
        return _Search(names, targets).first(code)
    except _EarlyExitError:
        return None


class _EarlyExitError(Exception):
    """A path returns, or fails on purpose, before it has reached a target."""


class _Search:
    """One walk over the code, in the order of evaluation."""

    def __init__(self, names: Names, targets: Set[t.Node]) -> None:
        self._names = names
        self._targets = targets
        self._has_break = False

    def first(self, node: t.Node) -> t.Node | None:
        """A target that every path through `node` runs. None if a path gets past `node`."""
        match node:
            case t.If() | t.Choice():
                return self._conditional(node)
            case t.Loop() | t.Each():
                return self._loop(node)
            case t.Call():
                return self._call(node)
            case t.Assignment():
                return None if node.lazy else self.first(node.value)
            case t.Infix() | t.Prefix() if self._names.project.replaced_operators:
                return self._optional(node.children())
            case t.Infix() if node.operators[0].kind in ("&&", "||"):
                return self.first(node.operands[0]) or self._optional(node.operands[1:])
            case t.Use() | t.Header():
                return None
        found = self._sequence(node.children())
        if not found and type(node) is t.Return:
            raise _EarlyExitError
        self._has_break |= type(node) is t.Break
        return found or (node if node in self._targets else None)

    def _sequence(self, nodes: Iterable[t.Node]) -> t.Node | None:
        """Search code that runs in order. After a `break`, a target can be avoided."""
        for node in nodes:
            if (found := self.first(node)) and not self._has_break:
                return found
        return None

    def _optional(self, nodes: Iterable[t.Node]) -> t.Node | None:
        """Search code that may be skipped: only its early exits count."""
        for node in nodes:
            self.first(node)
        return None

    def _conditional(self, node: t.If | t.Choice) -> t.Node | None:
        tests: list[t.Node]
        if isinstance(node, t.If):
            tests, certain, is_total = [node.condition], 1, bool(node.otherwise)
        else:
            guards = [arm.guard for arm in node.arms]
            tests = [node.subject, *guards] if node.subject else [*guards]
            certain = 2 if node.subject else 1  # the subject, and the first guard
            has_default = not node.subject and any(map(is_default_guard, guards))
            is_total = bool(node.otherwise) or has_default
        if found := self._sequence(tests[:certain]) or self._optional(tests[certain:]):
            return found
        each = [self.first(body) for body in branches(node)]
        return each[0] if is_total and all(each) else None

    def _loop(self, node: t.Loop | t.Each) -> t.Node | None:
        if isinstance(node, t.Each) and (found := self.first(node.items)):
            return found
        had_break = self._has_break
        found = self.first(node.body)
        self._has_break = had_break
        if not found and node in self._names.dead_ends:
            raise _EarlyExitError
        return found if isinstance(node, t.Loop) else None

    def _call(self, node: t.Call) -> t.Node | None:
        function = self._names.callee(node)
        eager: list[t.Node] = [node.callee]
        lazy: list[t.Node] = []
        for index, argument in enumerate(node.arguments):
            is_eager = (
                function and function.signature.known and not function.signature.is_lazy(index)
            )
            (eager if is_eager else lazy).append(argument)
        found = self._sequence(eager) or self._optional(lazy)
        if found or node in self._targets:
            return found or node
        if node in self._names.dead_ends or (function and function.is_builtin("auto/must")):
            raise _EarlyExitError
        return None
