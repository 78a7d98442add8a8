"""The resolver's results. Each read points at a state, as in static single assignment."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal, TypeAlias

from ratlang.base.record import Record
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.syntax.diagnostic import Diagnostic
from ratlang.syntax.source import Span
from ratlang.syntax.tokens import INFIX_FUNCTIONS, PREFIX_FUNCTIONS
from ratlang.syntax.tree import (
    Assignment,
    Block,
    Call,
    Choice,
    Each,
    Infix,
    Loop,
    Name,
    Node,
    Prefix,
    unwrap,
)

# The bits of `facts`, which say what a name may be at some point.
UNBOUND, CONSTANT, MUTABLE, LAZY = 1, 2, 4, 8
BOUND = CONSTANT | MUTABLE

Kind = Literal["auto", "use", "self", "parameter", "let", "mutable", "each", "update"]


class Merge(Record):
    """The state of a name where paths meet: a phi node."""

    sources: list[State]
    facts: int = 0


NOTHING = Merge([], UNBOUND)


class Definition(Record):
    """Something that gives a name a value. `previous` is the name's state just before.

    `place` is the name in the source, and `statement` what holds it; `auto` functions and
    the implicit `args` have neither. `function` is set if the name stands for a function's file.
    """

    name: str
    kind: Kind
    place: Span | None = None
    statement: Node | None = None
    function: Module | None = None
    lazy: bool = False
    previous: State = NOTHING
    facts: int = CONSTANT


State: TypeAlias = Definition | Merge


class Names:
    """A module with its names resolved."""

    def __init__(self, module: Module, project: Project) -> None:
        self.module = module
        self.project = project
        self.file_scope: dict[str, Definition] = {}
        """What is bound when a call starts. An `auto` function is added once it is mentioned."""
        self.definitions: list[Definition] = []
        """The definitions and updates in the source."""
        self.reads: dict[Name, State] = {}
        """The state that each read of a name sees."""
        self.library_reads: dict[Name, Module] = {}
        """In a Calculation, the reads of unbound names that stand for a library function."""
        self.calls_without_eps: set[Call] = set()
        """In a Calculation, the calls of approximations that leave `eps` out."""
        self.merges: list[Merge] = []
        self.load_errors: list[Diagnostic] = []
        """Errors that stop the program before it starts, as syntax errors do."""
        self.deferred_reads: set[Name] = set()
        """Reads in a `lazy` definition, which happen at some later time."""
        self.volatile: set[str] = set()
        """Names that lazy code assigns to, which may therefore change at any call or read."""
        self.quoted: list[Span] = []
        """Arguments that are meant to be quoted, or to fail."""
        self.reflects = False
        """Whether it calls a function, such as `parse`, that can reach any of its names."""
        self.unreachable: list[tuple[Block, int]] = []
        """Blocks, each with the index of its first statement that no path reaches."""
        self.endless: list[Loop] = []
        """Loops with no way out."""
        self.dead_ends: set[Node] = set()
        """Calls that never return, and loops with no `break`: neither ever gives a value."""
        self.repeated: dict[Definition, Loop | Each] = {}
        """Definitions from which a path leads to another iteration of their loop."""
        self.returns = True
        """Whether any path gives a value, rather than failing or looping for ever."""

    def function(self, name: str) -> Module | None:
        """The function that `name` stands for. Such a name cannot be rebound."""
        definition = self.lookup(name)
        return definition.function if definition else None

    def callee(self, call: Call) -> Module | None:
        """The function that `call` names directly."""
        callee = unwrap(call.callee)
        if type(callee) is not Name:
            return None
        return self.function(callee.name) or self.library_reads.get(callee)

    def bundled_callee(self, node: Node) -> str:
        """The name, such as `sys/abs`, of the bundled function that `node` calls.

        It is empty for any other node, and for a call with the wrong number of arguments.
        """
        node = unwrap(node)
        if type(node) is not Call or not (function := self.callee(node)):
            return ""
        name = function.qualified_name
        is_valid = function.is_builtin(name) and function.signature.accepts(len(node.arguments))
        return name if is_valid else ""

    def function_in(self, node: Node) -> Module | None:
        """The function that `node` is sure to be, also by way of `let` names."""
        while type(node := unwrap(node)) is Name:
            if node in self.library_reads:
                return self.library_reads[node]
            state = self.reads.get(node) or self.lookup(node.name)
            if type(state) is not Definition:
                break
            if state.kind != "let" or state.lazy or type(state.statement) is not Assignment:
                return state.function
            node = state.statement.value
        return None

    def operator_functions(self, node: Node) -> list[Module]:
        """The project's own functions that the operators of `node` call."""
        called: list[str] = []
        if type(node) is Infix:
            called += {INFIX_FUNCTIONS[operator.kind] for operator in node.operators}
        elif type(node) is Prefix:
            called.append(PREFIX_FUNCTIONS.get(node.operator.kind, ""))
        elif type(node) is Choice and node.comparison:
            called.append(INFIX_FUNCTIONS[node.comparison.kind])
        return [*filter(None, map(self.project.replacement, called))]

    def has_lazy_operator(self, node: Node) -> bool:
        """Whether an operator of `node` is replaced by a function with a lazy parameter."""
        signatures = (function.signature for function in self.operator_functions(node))
        return any(each.is_lazy(0) or each.is_lazy(1) for each in signatures)

    def as_call_of(self, node: Node, functions: tuple[str, ...]) -> Call | None:
        """`node`, if it is a direct call of one of these bundled functions."""
        node = unwrap(node)
        if type(node) is Call and (callee := self.callee(node)) and callee.is_builtin(*functions):
            return node
        return None

    def lookup(self, name: str) -> Definition | None:
        """The definition that `name` has when a call starts, if it has one."""
        if name not in self.file_scope:
            function = self.project.find("auto", name)
            if function is None:
                return None
            self.file_scope[name] = Definition(name, "auto", function=function)
        return self.file_scope[name]


def reaching(
    state: State, *, through_updates: bool = False, stop: State = NOTHING
) -> Iterator[Definition]:
    """The reaching definitions and updates of a state. The search ends at `stop`."""
    pending, seen = [] if state is stop else [state], {state, stop}
    while pending:
        state = pending.pop()
        if isinstance(state, Merge):
            sources = state.sources
        else:
            yield state
            sources = [state.previous] if through_updates and state.kind == "update" else []
        pending += [source for source in reversed(sources) if source not in seen]
        seen.update(sources)
