"""Which streams a call may draw from.

Input and the random numbers are the only state that outlives a call: each draw changes what the
next one gives. So a selection that draws from a stream depends on all earlier code that may.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from ratlang.names.bindings import Names
from ratlang.names.flow import resolve
from ratlang.project.bundled import TREE_MAKERS, Effect
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.syntax import tree as t
from ratlang.syntax.tokens import INFIX_FUNCTIONS, PREFIX_FUNCTIONS

Streams = frozenset[Literal["input", "random"]]
NO_STREAMS: Streams = frozenset()
ALL_STREAMS: Streams = frozenset({"input", "random"})


@dataclass
class Calls:
    """The functions that some code calls, and those that it takes as values.

    With `is_indirect` it also calls a function that is only known when it runs.
    """

    called: set[Module] = field(default_factory=set)
    taken: set[Module] = field(default_factory=set)
    is_indirect: bool = False

    def add(self, other: "Calls") -> None:
        """Include the calls of other code."""
        self.called |= other.called
        self.taken |= other.taken
        self.is_indirect |= other.is_indirect


@dataclass(frozen=True)
class Summary:
    """What some code may do, with all the functions that it reaches.

    It draws from `drawn`, and may give a Function that draws from `escaping`.
    With `is_indirect` it may call a Function that it was given.
    """

    drawn: Streams
    escaping: Streams
    is_indirect: bool


class Summariser:
    """Follows calls through a project's functions."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._bodies: dict[Module, Calls] = {}

    def summary(self, calls: Calls) -> Summary:
        """What code with these `calls` may do, through all the functions that they reach."""
        called = self._reach(calls.called)
        total = Calls()
        for body in (calls, *map(self._body, called)):
            total.add(body)
        escaping = _drawn_by(self._reach(total.taken, through_values=True))
        if any(function.is_builtin(*TREE_MAKERS) for function in called):
            return Summary(ALL_STREAMS, ALL_STREAMS, True)
        drawn = _drawn_by(called) | (escaping if total.is_indirect else NO_STREAMS)
        return Summary(drawn, escaping, total.is_indirect)

    def _reach(self, start: set[Module], *, through_values: bool = False) -> list[Module]:
        reached = list(start)
        for function in reached:  # grows as it goes
            body = self._body(function)
            reached += (body.called | body.taken if through_values else body.called) - {*reached}
        return reached

    def _body(self, function: Module) -> Calls:
        if function not in self._bodies:
            calls = calls_in(resolve(function, self._project), t.walk(function.tree))
            # What a bundled function calls back is counted where it is passed.
            calls.is_indirect &= not function.bundled
            self._bodies[function] = calls
        return self._bodies[function]


def calls_in(names: Names, nodes: Iterable[t.Node]) -> Calls:
    """The calls among `nodes`, which come in source order. An operator is a call too."""
    calls = Calls()
    not_values: set[t.Node] = set()

    def call(callee: t.Expression, arguments: list[t.Expression] | None = None) -> None:
        """Note a call. One with no `arguments` is a callback, whose arguments are unknown."""
        name = t.unwrap(callee)
        function = names.function(name.name) if type(name) is t.Name else None
        if function is None:
            calls.is_indirect = True
            return
        calls.called.add(function)
        if arguments is None:
            calls.is_indirect |= bool(_callback_positions(function))
            return
        not_values.add(name)
        for position in _callback_positions(function):
            if position < len(arguments):
                call(arguments[position])

    for node in nodes:
        if type(node) is t.Call:
            call(node.callee, node.arguments)
        elif type(node) is t.Choice and type(node.test) is t.Parenthesized:
            call(node.test)
        elif isinstance(node, t.Use | t.Header):
            not_values.update(t.walk(node))
        elif type(node) is not t.Name:
            calls.called.update(operator_functions(names, node))
        elif node not in not_values and (function := names.function(node.name)):
            calls.taken.add(function)
    return calls


def operator_functions(names: Names, node: t.Node) -> list[Module]:
    """The project's own functions that the operators of `node` call."""
    called: list[str | None] = []
    if type(node) is t.Infix:
        called += {INFIX_FUNCTIONS[operator.kind] for operator in node.operators}
    elif type(node) is t.Prefix:
        called.append(PREFIX_FUNCTIONS.get(node.operator.kind))
    elif type(node) is t.Choice and node.comparison:
        called.append(INFIX_FUNCTIONS[node.comparison.kind])
    functions = (names.function(name) for name in called if name)
    return [function for function in functions if function and not function.bundled]


def _callback_positions(function: Module) -> list[int]:
    """The arguments that a bundled function may call. Others are judged by their bodies."""
    declared = function.doc.declared if function.bundled or function.doc.native else None
    types = declared.parameters if declared else ()
    return [position for position, kind in enumerate(types) if "Function" in str(kind)]


def _drawn_by(functions: Iterable[Module]) -> Streams:
    drawn: dict[Literal["input", "random"], Effect] = {
        "input": Effect.INPUT,
        "random": Effect.RANDOM,
    }
    return frozenset(name for f in functions for name in drawn if drawn[name] in f.traits.effects)
