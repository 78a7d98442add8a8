"""Infers the type of every expression in a function, along the resolver's states."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache, cached_property
from typing import Any, NamedTuple

from ratlang.library.module import Module
from ratlang.names.bindings import BOUND, MUTABLE, UNBOUND, Definition, Names, State
from ratlang.names.flow import is_default_guard
from ratlang.runtime.values import is_int
from ratlang.syntax import tree as t
from ratlang.syntax.source import Span
from ratlang.syntax.tokens import COMPARISONS, INFIX_FUNCTIONS, PREFIX_FUNCTIONS
from ratls.analysis import types as ty
from ratls.analysis.constants import Constants, small_number
from ratls.analysis.spans import starts_in
from ratls.analysis.summary import Summary, fitting_type
from ratls.analysis.types import Kinds, Type, believed, both, proven

_ANY, _INT, _RAT, _LIST = both(ty.ANY), both(ty.INT), both(ty.RAT), both(ty.LIST)
_ZERO, _TRUTH, _TEXT = both(ty.ZERO_OR_ONE), both(ty.TRUTH), both(ty.TEXT)
_OTHER_INT = both(ty.OTHER_INT)
_MAX_PASSES = 12

# Bundled functions whose result is narrower when their arguments are: (for these, from them).
_PRESERVING = {
    "auto/catenate": (ty.TEXT, 2),
    "auto/reverse": (ty.TEXT, 1),
    "auto/sublist": (ty.TEXT, 1),
    "auto/round": (ty.INT, 1),
    "sys/abs": (ty.INT, 1),
}


class Clash(NamedTuple):
    """A value that `user` (an operator, a keyword or a function's parameter) cannot take."""

    node: t.Node
    actual: Kinds
    wanted: Kinds
    is_certain: bool
    user: str
    function: Module | None = None
    argument: int = 0


class Inference:
    def __init__(self, names: Names, summary_of: Callable[[Module], Summary]) -> None:
        self.types: dict[t.Node, Type] = {}
        self.clashes: list[Clash] = []
        self.nestings: list[tuple[t.Infix, int]] = []
        """Each `+`, by its index, that appends a List to Text or to a List of numbers."""
        self.results: list[t.Node] = []
        """The statements whose value a call gives."""
        self.needs: dict[State, Kinds] = {}
        """What each parameter must be, going by the code that every call runs."""
        self.callees: dict[t.Call, Module] = {}
        """The function behind each call, where that is sure."""
        self.constants = Constants(names)
        self._names = names
        self._replaced = names.project.replacement
        self._summary_of = summary_of
        self._states: dict[State, Type] = defaultdict(int)
        self._users: dict[State, list[State]] = defaultdict(list)
        self._definitions = {definition.statement: definition for definition in names.definitions}
        self._aliases: dict[Definition, Module] = {}
        self._seen: set[State] = set()
        self._is_stale = True
        self._is_certain_to_run = True
        self._has_returned = False
        self._run()

    def of_state(self, state: State) -> Type:
        return self._states.get(state) or _ANY

    def function_in(self, node: t.Node) -> Module | None:
        """The function that `node` is sure to be, also by way of `let` names."""
        node = t.unwrap(node)
        state = self._names.reads.get(node) if type(node) is t.Name else None
        if type(state) is not Definition:
            return None
        return state.function or self._aliases.get(state)

    def _run(self) -> None:
        names = self._names
        for merge in names.merges:
            for source in merge.sources:
                self._users[source].append(merge)
        for definition in names.file_scope.values():
            self._grow(definition, self._initial(definition))
        # A loop's later rounds, or lazy code, may widen what was read before: then go again.
        passes = 0
        while self._is_stale:
            if (passes := passes + 1) == _MAX_PASSES:
                for definition in names.definitions:
                    self._grow(definition, _ANY)
            self._is_stale, self._is_certain_to_run, self._has_returned = False, True, False
            for found in (self._seen, self.clashes, self.nestings, self.results, self.needs):
                found.clear()
            self._block(names.module.tree)
        body = names.module.tree.executable
        self.results += body[-1:]

    def _initial(self, definition: Definition) -> Type:
        if definition.kind != "parameter":
            return both(ty.FUNCTION) if definition.function else _ANY
        module, parameter = self._names.module, definition.statement
        if not (isinstance(parameter, t.Parameter) and parameter.name):
            return _LIST
        declared = fitting_type(module)
        if declared is None or parameter not in module.signature.named:
            return _ANY
        return both(ty.ANY, ty.given(declared.of_argument(module.signature.named.index(parameter))))

    def _grow(self, state: State, more: Type) -> None:
        pending = [state] if more & ~self._states[state] else []
        while pending:
            state = pending.pop()
            if more & ~self._states[state]:
                self._states[state] |= more
                self._is_stale |= state in self._seen
                pending += self._users.get(state, ())

    def _visit(self, node: t.Node) -> Type:
        self.types[node] = found = _VISITORS[type(node)](self, node)
        return found

    def _perhaps(self, node: t.Node) -> Type:
        """Visit code that a call may not get to."""
        before, self._is_certain_to_run = self._is_certain_to_run, False
        found = self._visit(node)
        self._is_certain_to_run = before
        return found

    def _want(
        self, node: t.Node, found: Type, wanted: Kinds, user: str, *site: Any, enforced: bool = True
    ) -> None:
        if not (found & wanted and found >> 8 & wanted):
            if ty.clashes(proven(found), wanted):
                self.clashes.append(Clash(node, proven(found), wanted, enforced, user, *site))
            elif ty.clashes(believed(found), wanted):
                self.clashes.append(Clash(node, believed(found), wanted, False, user, *site))
        elif enforced and self._is_certain_to_run and not self._has_returned:
            state = self._names.reads.get(node) if type(node) is t.Name else None
            if type(state) is Definition and state.kind == "parameter" and not state.lazy:
                self.needs[state] = self.needs.get(state, ty.ANY) & wanted

    def _number(self, node: t.Number) -> Type:
        if node.text.isdigit():
            return _ZERO if node.text.lstrip("0") in ("", "1") else _OTHER_INT
        value = small_number(node)
        return _RAT if value is None else _INT if is_int(value) else both(ty.OTHER_RAT)

    def _name(self, node: t.Name) -> Type:
        names = self._names
        state = names.reads[node]
        if not state.facts & BOUND:
            return _ANY
        if state.facts & MUTABLE and (names.reflects or node in names.deferred_reads):
            return _ANY
        self._seen.add(state)
        return self._states[state]

    def _list(self, node: t.ListLiteral) -> Type:
        items = {*map(proven, {self._visit(item) for item in node.items})}
        if items and all(ty.is_within(item, ty.RAT) for item in items):
            return both(ty.NUMBERS)
        return both(ty.NESTED) if any(ty.clashes(item, ty.RAT) for item in items) else _LIST

    def _call(self, node: t.Call) -> Type:
        function = self.callees.get(node)
        if function is None:  # or else an earlier pass has seen to this
            self._want(node.callee, self._visit(node.callee), ty.FUNCTION, "A call")
            function = self.function_in(node.callee)
        if function:
            self.callees[node] = function
            found = self._apply(function, node.arguments)
            return ty.NEVER if node in self._names.dead_ends else found
        for argument in node.arguments:
            self._perhaps(argument)
        return _ANY

    def _apply(self, function: Module, arguments: Sequence[t.Node]) -> Type:
        summary, signature = self._summary_of(function), function.signature
        fits = signature.known and signature.accepts(len(arguments))
        found = []
        for index, argument in enumerate(arguments):
            is_lazy = not fits or signature.is_lazy(index)
            found.append(self._perhaps(argument) if is_lazy else self._visit(argument))
            if fits and (need := summary.need(index)) != ty.ANY:
                site = (function.name, function, index)
                enforced = summary.enforced and not is_lazy
                self._want(argument, found[-1], need, *site, enforced=enforced)
        if not fits:
            return _ANY
        if function.bundled and function.qualified_name in _PRESERVING:
            narrow, count = _PRESERVING[function.qualified_name]
            return _narrowed(found[0] | found[count - 1], narrow, proven(summary.result))
        if function.bundled and _gives_zero_or_one(function, arguments):
            return both(proven(summary.result), ty.ZERO_OR_ONE)
        return summary.result

    def _prefix(self, node: t.Prefix) -> Type:
        symbol = node.operator.kind
        if function := self._replaced(PREFIX_FUNCTIONS.get(symbol, "")):
            return self._apply(function, [node.operand])
        operand = self._visit(node.operand)
        if symbol != "-":
            return operand if symbol == "+" else _TRUTH
        self._want(node.operand, operand, ty.RAT, "`-`")
        return operand if operand == both(ty.OTHER_RAT) else _narrowed(operand, ty.INT, ty.RAT)

    def _infix(self, node: t.Infix) -> Type:
        symbol = node.operators[0].kind
        if self._names.project.replaced_operators:
            replaced = [self._replaced(INFIX_FUNCTIONS[each.kind]) for each in node.operators]
            if len(replaced) == 1 and replaced[0]:
                return self._apply(replaced[0], node.operands)
            if any(replaced):
                return self._invalid(node)
        left = self._visit(node.operands[0])
        if symbol in ("&&", "||"):
            return _TRUTH | [self._perhaps(operand) for operand in node.operands[1:]][-1]
        for index, operator in enumerate(node.operators):
            right = self._visit(node.operands[index + 1])
            if symbol in COMPARISONS:
                left = _TRUTH
            else:
                left = self._arithmetic(node, index, operator.kind, left, right)
        return left

    def _arithmetic(self, node: t.Infix, index: int, symbol: str, left: Type, right: Type) -> Type:
        first, second = node.operands[index], node.operands[index + 1]
        if index:  # the left side is all that comes before
            first = t.Infix(node.start, first.end, [], [])
        user, reported = f"`{symbol}`", len(self.clashes)
        may_append = symbol in "+-"
        self._want(first, left, ty.RAT | ty.LIST if may_append else ty.RAT, user)
        if symbol == "^" and proven(right) == ty.RAT:
            exponent = self.constants.value(second)
            right = right if exponent is None or is_int(exponent) else both(ty.OTHER_RAT)
        if symbol != "+" or ty.is_within(proven(left), ty.RAT):
            self._want(second, right, ty.INT if symbol == "^" else ty.RAT, user)
        elif ty.is_within(believed(left), ty.RAT):
            self._want(second, right, ty.RAT, user, enforced=False)
        if len(self.clashes) > reported:
            return _ANY
        is_logic = symbol == "*" or (symbol == "-" and _is_literal(first, "1"))
        if is_logic and ty.is_within(believed(left | right), ty.BOOL):  # `a * b`, `1 - flag`
            return both(proven(_narrowed(left | right, ty.INT, ty.RAT)), ty.ZERO_OR_ONE)
        number = _RAT if symbol in "/^" else _narrowed(left & _RAT | right & _RAT, ty.INT, ty.RAT)
        if not may_append:
            return number
        is_flat = ty.is_within(believed(left), ty.TEXT | ty.NUMBERS)
        if is_flat and ty.is_within(believed(right), ty.LIST):
            self.nestings.append((node, index))
        lists = both(ty.LIST, believed(left) if is_flat else ty.LIST)
        return number & _spread(left, ty.RAT) | lists & _spread(left, ty.LIST)

    def _if(self, node: t.If) -> Type:
        self._visit(node.condition)
        then = self._perhaps(node.then)
        return then | (self._perhaps(node.otherwise) if node.otherwise else _ZERO)

    def _choice(self, node: t.Choice) -> Type:
        if isinstance(node.test, t.Node):
            test = self._visit(node.test)
            if node.arms:
                self._want(node.test, test, ty.FUNCTION, "`switch`")
        if node.subject:
            self._visit(node.subject)
        found = ty.NEVER
        for arm in node.arms:
            self._perhaps(arm.guard)
            found |= self._perhaps(arm.body)
        if node.otherwise:
            return found | self._perhaps(node.otherwise)
        is_total = not node.subject and any(is_default_guard(arm.guard) for arm in node.arms)
        return found if is_total else found | _ZERO

    def _block(self, node: t.Block) -> Type:
        found = _ZERO
        for statement in node.statements:
            if type(statement) is not t.Use and type(statement) is not t.Header:
                found = self._visit(statement)
        return found

    def _assignment(self, node: t.Assignment) -> Type:
        found = self._perhaps(node.value) if node.lazy else self._visit(node.value)
        if node.name:
            definition = self._definitions[node]
            if node.keyword == "let" and not node.lazy and (alias := self.function_in(node.value)):
                self._aliases[definition] = alias
            self._grow(definition, _ANY if self._is_faulty(definition, node) else found)
        return _ZERO

    def _is_faulty(self, definition: Definition, node: t.Assignment) -> bool:
        """Whether it has a finding of its own, which leaves open what the name is meant to be."""
        allowed = MUTABLE if node.keyword == "update" else UNBOUND
        if not definition.previous.facts & allowed:
            return True
        return bool(self._names.module.tree.damaged) and self._is_damaged(node)

    @cached_property
    def _is_damaged(self) -> Callable[[Span], bool]:
        return starts_in(self._names.module.tree.damaged)

    def _loop(self, node: t.Loop | t.Each) -> Type:
        if type(node) is t.Each:
            items = self._visit(node.items)
            self._want(node.items, items, ty.LIST, "`each`")
            if node.name:
                element = {ty.NEVER: ty.NEVER, ty.TEXT: _INT, ty.NUMBERS: _RAT}.get(
                    proven(items), _ANY
                )
                self._grow(self._definitions[node], element)
        self._perhaps(node.body)
        return ty.NEVER if node in self._names.dead_ends else _ZERO

    def _return(self, node: t.Return) -> Type:
        if node.value:
            self._visit(node.value)
        self.results.append(node.value or node)
        self._has_returned = True
        return ty.NEVER

    def _invalid(self, node: t.Node) -> Type:
        for part in node.children():
            self._perhaps(part)
        return _ANY

    @property
    def result(self) -> Type:
        found = ty.NEVER if self.results else _ZERO
        for node in self.results:
            is_bare = type(node) is t.Return and node.value is None
            found |= _ZERO if is_bare else self.types[node]
        return found


_VISITORS: dict[type[t.Node], Callable[[Inference, Any], Type]] = {
    t.Number: Inference._number,
    t.Text: lambda _, node: _TEXT,
    t.Name: Inference._name,
    t.ListLiteral: Inference._list,
    t.Parenthesized: lambda self, node: self._visit(node.inner),
    t.Call: Inference._call,
    t.Prefix: Inference._prefix,
    t.Infix: Inference._infix,
    t.If: Inference._if,
    t.Choice: Inference._choice,
    t.Block: Inference._block,
    t.Assignment: Inference._assignment,
    t.Loop: Inference._loop,
    t.Each: Inference._loop,
    t.Return: Inference._return,
    t.Break: lambda _, node: ty.NEVER,
    **dict.fromkeys((t.Invalid, t.Arm), Inference._invalid),
    **dict.fromkeys((t.Use, t.Header), lambda _, node: _ZERO),
}


def _is_literal(node: t.Node, text: str) -> bool:
    return type(node) is t.Number and node.text == text


def _gives_zero_or_one(function: Module, arguments: Sequence[t.Node]) -> bool:
    """`modulo(n, 2)` and `rand(0, 1)` serve as conditions."""
    if function.name == "modulo":
        return _is_literal(arguments[1], "2")
    return function.name == "rand" and all(map(_is_literal, arguments, "01"))


@cache
def _narrowed(inputs: Type, narrow: Kinds, wide: Kinds) -> Type:
    """`narrow` where all the `inputs` are, else `wide`."""
    return both(
        wide if proven(inputs) & ~narrow else narrow, wide if believed(inputs) & ~narrow else narrow
    )


@cache
def _spread(found: Type, kinds: Kinds) -> Type:
    """A mask that keeps each half in which `found` may be one of `kinds`."""
    return both(ty.ANY if proven(found) & kinds else 0, ty.ANY if believed(found) & kinds else 0)
