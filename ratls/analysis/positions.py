"""Positions in Lists as linear forms, such as `length(L) - i + 1`, and their values in loops."""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from ratlang.names.bindings import LAZY, Definition, Merge, Names, State
from ratlang.runtime.arithmetic import divide
from ratlang.runtime.values import Value, is_finite
from ratlang.semantics.parsed_text import known_expression
from ratlang.syntax import tree as t
from ratls.analysis.constants import Constants

_MAX_TERMS = 8
_MAX_STATES = 32
_LARGEST = 2**64  # part of a coefficient, so that repeated squaring stays quick


class Term(NamedTuple):
    """The value of a variable, or its length."""

    state: State
    is_length: bool = False


# The coefficient of each term, none of them 0. That of the key None is the constant.
Linear: TypeAlias = dict[Term | None, Value]


class _Counter(NamedTuple):
    """A variable's values in the first and the last round of its loop, where they are known."""

    first: Linear | None
    last: Linear | None
    loop: t.Loop | t.Each


def combined(first: Linear | None, second: Linear | None, factor: Value) -> Linear | None:
    """`first + factor * second`."""
    if first is None or second is None or len(first) + len(second) > _MAX_TERMS:
        return None
    sums = first.copy()
    for key, coefficient in second.items():
        total = sums.pop(key, 0) + factor * coefficient
        if abs(total.numerator) > _LARGEST or total.denominator > _LARGEST:
            return None
        if total:
            sums[key] = total
    return sums


def constant(form: Linear | None) -> Value | None:
    """The number that `form` is, if it has no term."""
    return None if form is None or any(form) else form.get(None, 0)


class Positions:
    """The linear forms of a function's expressions. Any other expression has None."""

    def __init__(self, names: Names, constants: Constants) -> None:
        self._names = names
        self._constants = constants
        self._statements: dict[Merge, list[t.Node | None]] = {}
        self._forms: dict[t.Node, Linear | None] = {}

    def form(self, node: t.Node) -> Linear | None:
        """The form of `node`, with each variable replaced by what it was assigned."""
        if node not in self._forms:
            self._forms[node] = None
            if not self._names.project.replaced_operators:
                self._forms[node] = self._form(known_expression(self._names, node))
        return self._forms[node]

    def length(self, node: t.Node) -> Linear | None:
        """The form of the length of `node`."""
        if (known := self._constants.length(node)) is not None:
            return combined({}, {None: known}, 1)
        return self._variable(t.unwrap(node), is_length=True)

    def _variable(self, node: t.Node, *, is_length: bool = False) -> Linear | None:
        names = self._names
        state = names.reads.get(node) if type(node) is t.Name else None
        if state is None or state.facts & LAZY or names.reflects or node in names.deferred_reads:
            return None
        return {Term(state, is_length): 1}

    def _form(self, node: t.Node) -> Linear | None:
        if type(node) is t.Number:
            value = self._constants.value(node)
            return ({None: value} if value else {}) if is_finite(value) else None
        if type(node) is t.Prefix and node.operator.kind == "-":
            return combined({}, self.form(node.operand), -1)
        if type(node) is t.Infix:
            form = self.form(node.operands[0])
            for operator, operand in zip(node.operators, node.operands[1:], strict=True):
                form = None if form is None else _operate(operator.kind, form, self.form(operand))
            return form
        if type(node) is t.Call and self._names.bundled_callee(node) == "auto/length":
            return self.length(node.arguments[0])
        return self._variable(node)

    def is_beyond(self, form: Linear, whole: t.Node) -> bool:
        """Whether the position `form` is sure to be above the length of `whole`."""
        return (constant(combined(form, self.length(whole), -1)) or 0) > 0

    def in_outer_rounds(self, node: t.Node) -> Iterator[tuple[str, Linear, t.Loop | t.Each]]:
        """The form of `node` in the first and in the last round of the loops that count for it.

        Each comes after the round's name, and before the outermost of those loops.
        """
        form = self.form(node) or {}
        counters = {
            term: counter
            for term in form
            if term and not term.is_length and (counter := self._counter(term.state, node))
        }
        if not counters:
            return
        loop = min((counter.loop for counter in counters.values()), key=lambda loop: loop.start)
        for which in ("first", "last"):
            found: Linear | None = {key: form[key] for key in form if key not in counters}
            for term, counter in counters.items():
                found = combined(found, getattr(counter, which), form[term])
            if found is not None:
                yield which, found, loop

    def _counter(self, state: State, read: t.Node) -> _Counter | None:
        """The counter that `state` is: the name of an `each`, or a `mutable` not yet updated."""
        if type(state) is Definition and type(loop := state.statement) is t.Each:
            bounds = self._bounds(loop.items) if loop.body.covers(read) else None
            return _Counter(*bounds, loop) if bounds else None
        if type(state) is not Merge:
            return None
        if state not in self._statements:
            self._statements[state] = _statements(state)
        earlier = [each for each in self._statements[state] if not each or each.start < read.start]
        if len(earlier) != 1 or type(start := earlier[0]) is not t.Assignment:
            return None
        loops = (loop for loop in self._names.module.tree.loops if loop.body.covers(read))
        around = [loop for loop in loops if start.end <= loop.start]
        if not around:
            return None
        return _Counter(self.form(start.value), None, min(around, key=lambda loop: loop.start))

    def _bounds(self, items: t.Node) -> tuple[Linear | None, Linear | None] | None:
        """The first and the last element of a `range` or of `steps`, where they are known."""
        call = known_expression(self._names, items)
        name = self._names.bundled_callee(call)
        if type(call) is not t.Call:
            return None
        if name == "auto/reverse":
            bounds = self._bounds(call.arguments[0])
            return bounds and (bounds[1], bounds[0])
        step = self._constants.integer(call.arguments[2]) if name == "std/steps" else 1
        if name not in ("std/range", "std/steps") or not step:
            return None
        first, last = map(self.form, call.arguments[:2])
        if (constant(combined(last, first, -1)) or 0) * step < 0:
            return None
        return first, last if abs(step) == 1 else None


def _operate(symbol: str, left: Linear, right: Linear | None) -> Linear | None:
    if symbol in ("+", "-"):
        return combined(left, right, 1 if symbol == "+" else -1)
    if symbol == "*" and constant(right) is None and right is not None:
        left, right = right, left
    if symbol not in ("*", "/") or not (factor := constant(right)):
        return None
    return combined({}, left, factor if symbol == "*" else divide(1, factor))


def _statements(merge: Merge) -> list[t.Node | None]:
    """The statements whose values meet in `merge`, or none if they are too many to list."""
    states: list[State] = [merge]
    seen = {*states}
    for state in states:  # a worklist
        if len(states) > _MAX_STATES:
            return []
        if type(state) is Merge:
            states += (new := [each for each in dict.fromkeys(state.sources) if each not in seen])
            seen.update(new)
    return [state.statement for state in states if type(state) is Definition]
