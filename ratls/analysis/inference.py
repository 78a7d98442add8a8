"""Type inference: a forward data-flow analysis of one function, along the resolver's states."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from ratlang.names.bindings import BOUND, MUTABLE, UNBOUND, Definition, Names, State
from ratlang.names.flow import is_default_guard
from ratlang.project.module import Module
from ratlang.runtime.values import is_int
from ratlang.syntax import tree as t
from ratlang.syntax.tokens import COMPARISONS, INFIX_FUNCTIONS, PREFIX_FUNCTIONS
from ratls.analysis.constants import Constants, small_number
from ratls.analysis.guards import is_guarded
from ratls.analysis.spans import starts_in
from ratls.analysis.summary import Summary, declared_type
from ratls.analysis.type_system import transfer
from ratls.analysis.type_system import types as ty
from ratls.analysis.type_system.demands import (
    CALLEE,
    EACH_ITEMS,
    EXPONENT,
    LEFT_OPERAND,
    NUMBER,
    SWITCH_TEST,
    Demand,
    Mismatch,
    mismatched_kinds,
)
from ratls.analysis.type_system.state_types import StateTypes
from ratls.analysis.type_system.types import Kinds, Type, believed, both, proven

_ANY, _INT, _RAT, _LIST = both(ty.ANY), both(ty.INT), both(ty.RAT), both(ty.ANY_LIST)
_ZERO, _TRUTH, _TEXT = both(ty.ZERO_OR_ONE), both(ty.TRUTH), both(ty.TEXT)
_OTHER_INT, _FRACTION, _INDIRECT = both(ty.OTHER_INT), both(ty.OTHER_RAT), both(ty.INDIRECT)
_FILLED_TEXT = both(ty.TEXT & ~ty.EMPTY)
_FUNCTION, _NOT_RAT = both(ty.FUNCTION), both(ty.OUTER & ~ty.RAT)
_MAX_PASSES = 12
_MAX_ROUNDS = 4  # of one loop, within a pass


class Nesting(NamedTuple):
    """A `+` that appends a List to Text or to a List of numbers."""

    chain: t.Infix
    operator_index: int
    is_direct: bool
    """Whether that can be seen without any inferred element type."""


class Inference:
    """The type of every expression in a function, and the mismatches among them."""

    def __init__(self, names: Names, summary_of: Callable[[Module], Summary]) -> None:
        self.types: dict[t.Node, Type] = {}
        self.mismatches: list[Mismatch] = []
        self.nestings: list[Nesting] = []
        self.needs: dict[State, Kinds] = {}
        """What each parameter must be, judging by the code that every call runs."""
        self.callees: dict[t.Call, Module] = {}
        """The function that each call calls, where that is known."""
        self.certain_calls: set[Module] = set()
        """The project's functions that every call of this one calls."""
        self.unconditional: set[t.Call] = set()
        """The calls that every call of this function runs, unless it fails first."""
        self.open_demands: dict[t.Node, Demand] = {}
        """The demands that a value may or may not meet, going by its type."""
        self.constants = Constants(names)
        self._names = names
        self._module = names.module
        self._is_damaged = starts_in(names.module.tree.damaged)
        self._replaced = names.project.replacement
        self._summary_of = summary_of
        self._states = StateTypes(names.merges, ty.NEVER)
        self._definitions = {definition.statement: definition for definition in names.definitions}
        self._is_certain_to_run = True
        self._is_in_loop = False
        self._may_have_returned = False
        self._may_have_stopped = False
        self._run()

    def of_state(self, state: State) -> Type:
        """The type of the variable that `state` belongs to, over all its values."""
        if type(state) is not Definition:
            return self._states.read(state) or _ANY
        if state.kind in ("let", "mutable", "update"):
            return self._variables[state.name] or _ANY
        found = self._states.read(state) or _ANY
        return both(proven(found), self._narrowed_by_use(state, believed(found)))

    @cached_property
    def _variables(self) -> dict[str, Type]:
        found: dict[str, Type] = defaultdict(int)
        for definition in self._names.definitions:
            if definition.kind == "mutable" and self._names.reflects:
                found[definition.name] = _ANY
            elif definition.kind in ("let", "mutable", "update"):
                found[definition.name] |= self._states.read(definition)
        return found

    def likely_kinds(self, node: t.Node) -> Kinds:
        """What `node` is believed to be. For a parameter, that includes how the body uses it."""
        kinds = believed(self.types[node])
        return (
            self._narrowed_by_use(self._names.reads[node], kinds) if type(node) is t.Name else kinds
        )

    def _narrowed_by_use(self, state: State, kinds: Kinds) -> Kinds:
        return self.needs.get(state) or kinds if kinds == ty.ANY else kinds

    def _run(self) -> None:
        names = self._names
        for definition in names.file_scope.values():
            self._states.widen(definition, self._initial(definition))
        # Lazy code or a loop may widen a type after it was read, so repeat up to a fixed point.
        passes = 0
        while self._states.is_stale:
            if (passes := passes + 1) == _MAX_PASSES:
                for definition in names.definitions:
                    self._states.widen(definition, _ANY)
            self._states.start_pass()
            self._may_have_returned = self._may_have_stopped = False
            for found in (self.mismatches, self.nestings, self.needs, self.open_demands):
                found.clear()
            self._block(names.module.tree)
            self._states.end_region()

    def _initial(self, definition: Definition) -> Type:
        """The type of a name that is bound when a call starts."""
        if definition.kind != "parameter":
            return _FUNCTION if definition.function else _ANY
        module, parameter = self._module, definition.statement
        if not (isinstance(parameter, t.Parameter) and parameter.name):
            return _LIST
        declared = declared_type(module)
        if declared is None or parameter not in module.signature.named:
            return _ANY
        return both(ty.ANY, ty.given(declared.of_argument(module.signature.named.index(parameter))))

    def _visit(self, node: t.Node) -> Type:
        self.types[node] = found = _VISITORS[type(node)](self, node)
        return found

    def _visit_optional(self, node: t.Node) -> Type:
        """Visit code that is not run by every call."""
        before, self._is_certain_to_run = self._is_certain_to_run, False
        found = self._visit(node)
        self._is_certain_to_run = before
        return found

    def _require(self, node: t.Node, found: Type, demand: Demand) -> None:
        """Record a mismatch if `node` cannot meet `demand`. For a parameter, record the need."""
        wanted = demand.wanted
        if wanted == ty.INT and found & ty.OTHER_RAT and self._is_constant_fraction(node):
            found = _FRACTION if demand.enforced else both(ty.RAT, ty.OTHER_RAT | ty.INDIRECT)
        if actual := mismatched_kinds(found, wanted):
            is_certain = demand.enforced and ty.is_disjoint(proven(found), wanted)
            actual = proven(found) if is_certain else actual
            self.mismatches.append(Mismatch(node, actual, demand, is_certain))
            return
        if believed(found) & ty.ANY & ~wanted:
            self.open_demands[node] = demand
        if demand.enforced and self._is_certain_to_run and not self._may_have_returned:
            state = self._names.reads.get(node) if type(node) is t.Name else None
            if type(state) is Definition and state.kind == "parameter" and not state.lazy:
                self.needs[state] = self.needs.get(state, ty.ANY) & wanted

    def _is_constant_fraction(self, node: t.Node) -> bool:
        """Whether arithmetic on constants, such as `3 / 2`, gives a fraction here."""
        if not self.types[node] & ty.INT:
            return False  # its type says so already
        value = self.constants.value(node)
        return value is not None and not is_int(value) and not is_guarded(self._names, node, node)

    def _name(self, node: t.Name) -> Type:
        return self._states.read(self._names.reads[node]) if self.is_known(node) else _ANY

    def is_known(self, node: t.Name) -> bool:
        """Whether a name has its value from the definitions that the resolver has found for it."""
        names = self._names
        facts = names.reads[node].facts
        may_change = facts & MUTABLE and (names.reflects or node in names.deferred_reads)
        return facts & BOUND != 0 and not may_change

    def _list(self, node: t.ListLiteral) -> Type:
        return transfer.list_literal(frozenset([self._visit(item) for item in node.items]))

    def _call(self, node: t.Call) -> Type:
        function = self.callees.get(node)
        if function is None:  # an earlier pass may have resolved it
            if (callee := self._visit(node.callee)) != _FUNCTION:
                self._require(node.callee, callee, CALLEE)
            function = self._names.function_in(node.callee)
        if function is None:
            for argument in node.arguments:
                self._visit_optional(argument)
            return _ANY
        self.callees[node] = function
        found = self._apply(function, node.arguments)
        is_certain = self._is_certain_to_run and not self._may_have_returned
        if is_certain:
            self.unconditional.add(node)
            if not (function.bundled or self._may_have_stopped):
                self.certain_calls.add(function)
        is_dead_end = node in self._names.dead_ends
        self._may_have_stopped |= is_dead_end or function.name == "must"
        return ty.NEVER if is_dead_end else found

    def _apply(self, function: Module, arguments: Sequence[t.Node]) -> Type:
        """Check the `arguments` of a call, and give the type of its result."""
        summary = self._summary_of(function)
        demands = summary.demands(function, len(arguments))
        if demands is None:
            for argument in arguments:
                self._visit_optional(argument)
            return _ANY
        found, reported = [], len(self.mismatches)
        for argument, (is_lazy, demand) in zip(arguments, demands, strict=True):
            found.append(self._visit_optional(argument) if is_lazy else self._visit(argument))
            if demand:
                self._require(argument, found[-1], demand)
        result = summary.result
        added = self.mismatches[reported:]
        if not function.bundled or (added and any(each.node in arguments for each in added)):
            return result
        if function.name in ("modulo", "rand") and _gives_zero_or_one(function, arguments):
            return both(proven(result), ty.ZERO_OR_ONE)
        mapped = function.traits.callback_arity and self._apply_callback(function, arguments, found)
        return mapped or transfer.result_of(function.traits.result, result, *found)

    def _apply_callback(
        self, function: Module, arguments: Sequence[t.Node], found: list[Type]
    ) -> Type | None:
        """Check a List against the function that gets its elements. Type `every` and `reduce`."""
        callback = self._names.function_in(arguments[1])
        if callback is None:
            return None
        summary = self._summary_of(callback)
        demands = summary.demands(callback, function.traits.callback_arity)
        if not demands:
            return None
        _, of_element = demands[-1]
        if of_element:
            user = f"`{function.name}` with `{callback.name}`"
            demand = Demand(ty.accepted_list(of_element.wanted), user, of_element.enforced)
            self._require(arguments[0], found[0], demand)
        result = summary.result
        if function.name == "reduce":
            return transfer.marked_indirect(result | found[-1])
        if function.name != "every":
            return None
        if callback.bundled:
            item = transfer.element_of(found[0])
            result = transfer.result_of(callback.traits.result, result, item)
        return transfer.mapped(found[0], result)

    def _prefix(self, node: t.Prefix) -> Type:
        symbol = node.operator.kind
        if function := self._replaced(PREFIX_FUNCTIONS.get(symbol, "")):
            return self._apply(function, [node.operand])
        operand = self._visit(node.operand)
        if symbol != "-":
            return operand if symbol == "+" else _TRUTH
        self._require(node.operand, operand, NUMBER["-"])
        return operand if operand == _FRACTION else transfer.number_from(operand)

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
            return _TRUTH | [self._visit_optional(operand) for operand in node.operands[1:]][-1]
        for index, operator in enumerate(node.operators):
            right = self._visit(node.operands[index + 1])
            if symbol in COMPARISONS:
                left = _TRUTH
            else:
                left = self._arithmetic(node, index, operator.kind, left, right)
        return left

    def _arithmetic(self, node: t.Infix, index: int, symbol: str, left: Type, right: Type) -> Type:
        """The type of a chain of operators up to the one at `index`, whose operands are given."""
        are_numbers = not (left | right) & _NOT_RAT
        if (symbol == "^" or not are_numbers) and not self._check_operands(
            node, index, left, right
        ):
            return _ANY
        if symbol == "+":
            if not are_numbers and transfer.nests(left, right):
                is_flat = ty.is_within(believed(left), ty.FLAT | ty.EMPTY)
                is_direct = is_flat and not believed(left | right) & ty.INDIRECT
                self.nestings.append(Nesting(node, index, is_direct))
            return transfer.added(left, right)
        if symbol == "*" or (symbol == "-" and not index and _is_literal(node.operands[0], "1")):
            return transfer.number_or_flag(left, right)
        if symbol == "-":
            return transfer.added(left, transfer.number_from(right))
        exponent = node.operands[index + 1]
        is_natural_power = symbol == "^" and type(exponent) is t.Number and exponent.text.isdigit()
        return transfer.number_from(left) if is_natural_power else _RAT

    def _check_operands(self, node: t.Infix, index: int, left: Type, right: Type) -> bool:
        """Check the operands of the operator at `index`, and tell whether they fit it."""
        symbol, reported = node.operators[index].kind, len(self.mismatches)
        first, second = node.operands[index], node.operands[index + 1]
        if index:  # the left side is all that comes before
            first = t.Infix(node.start, first.end, [], [])
        self._require(first, left, LEFT_OPERAND[symbol])
        if symbol != "+" or ty.is_within(proven(left), ty.RAT):
            self._require(second, right, EXPONENT if symbol == "^" else NUMBER[symbol])
        elif ty.is_within(believed(left), ty.RAT):
            marked = right and right | left & _INDIRECT
            self._require(second, marked, NUMBER[symbol]._replace(enforced=False))
        return len(self.mismatches) == reported

    def _if(self, node: t.If) -> Type:
        self._visit(node.condition)
        then = self._visit_optional(node.then)
        return then | (self._visit_optional(node.otherwise) if node.otherwise else _ZERO)

    def _choice(self, node: t.Choice) -> Type:
        if isinstance(node.test, t.Node):
            test = self._visit(node.test)
            if node.arms:
                self._require(node.test, test, SWITCH_TEST)
        if node.subject:
            self._visit(node.subject)
        found = ty.NEVER
        for arm in node.arms:
            self._visit_optional(arm.guard)
            found |= self._visit_optional(arm.body)
        if node.otherwise:
            return found | self._visit_optional(node.otherwise)
        is_total = not node.subject and any(is_default_guard(arm.guard) for arm in node.arms)
        return found if is_total else found | _ZERO

    def _block(self, node: t.Block) -> Type:
        found = _ZERO
        for statement in node.statements:
            if type(statement) is not t.Use and type(statement) is not t.Header:
                found = self._visit(statement)
        return found

    def _assignment(self, node: t.Assignment) -> Type:
        found = self._visit_optional(node.value) if node.lazy else self._visit(node.value)
        if node.name:
            definition = self._definitions[node]
            self._states.widen(definition, _ANY if self.has_error(definition, node) else found)
        return _ZERO

    def has_error(self, definition: Definition, node: t.Assignment) -> bool:
        """Whether the assignment has an error, so that the intended type is unknown."""
        allowed = MUTABLE if node.keyword == "update" else UNBOUND
        return not definition.previous.facts & allowed or self._is_damaged(node)

    def _loop(self, node: t.Loop | t.Each) -> Type:
        if type(node) is t.Each:
            items = self._visit(node.items)
            self._require(node.items, items, EACH_ITEMS)
            item = _ANY if mismatched_kinds(items, ty.ANY_LIST) else transfer.element_of(items)
            is_literal = type(node.items) in (t.Text, t.ListLiteral)
            if is_literal and items & ty.FLAT and not items & ty.INDIRECT:
                item &= ~_INDIRECT  # these elements are written out, not inferred
            if node.name:
                self._states.widen(self._definitions[node], item)
        if self._is_in_loop:
            self._visit_optional(node.body)
        else:
            self._iterate(node.body)
        return ty.NEVER if node in self._names.dead_ends else _ZERO

    def _iterate(self, body: t.Block) -> None:
        """Visit the body of an outermost loop until the types that it reads stop widening."""
        mismatches, nestings = len(self.mismatches), len(self.nestings)
        self._states.end_region()
        self._is_in_loop = True
        for _ in range(_MAX_ROUNDS):
            del self.mismatches[mismatches:], self.nestings[nestings:]
            self._states.restart_region()
            self._visit_optional(body)
            if not self._states.is_region_stale:
                break
        self._is_in_loop = False

    def _return(self, node: t.Return) -> Type:
        if node.value:
            self._visit(node.value)
        self._may_have_returned = True
        return ty.NEVER

    def _invalid(self, node: t.Node) -> Type:
        for part in node.children():
            self._visit_optional(part)
        return _ANY

    @property
    def results(self) -> list[t.Node]:
        """The function's last statement, and each `return` or its operand."""
        tree = self._module.tree
        return [*(node.value or node for node in tree.find_all(t.Return)), *tree.executable[-1:]]

    @property
    def result(self) -> Type:
        """The type of what a call gives."""
        found = ty.NEVER if (results := self.results) else _ZERO
        for node in results:
            is_bare = type(node) is t.Return and node.value is None
            found |= _ZERO if is_bare else self.types[node]
        return found


@lru_cache(maxsize=4096)
def _literal_type(number: str) -> Type:
    if number.isdigit():
        return _ZERO if number.lstrip("0") in ("", "1") else _OTHER_INT
    value = small_number(t.Number(0, len(number), number))
    return _RAT if value is None else _INT if is_int(value) else _FRACTION


_VISITORS: dict[type[t.Node], Callable[[Inference, Any], Type]] = {
    t.Number: lambda _, node: _literal_type(node.text),
    t.Text: lambda _, node: _FILLED_TEXT if node.value else _TEXT,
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
    """Whether this is `modulo(n, 2)` or `rand(0, 1)`, which serve as conditions."""
    if function.name == "modulo":
        return _is_literal(arguments[1], "2")
    return all(map(_is_literal, arguments, "01"))
