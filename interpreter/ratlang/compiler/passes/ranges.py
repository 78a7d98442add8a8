"""Ranges: infers lower bounds and a few types, and so drops tests from primitives.

For `function (L); use std range; each i in range(1, 9) { element(L, i) }`:

    before                              after
    %1 = range(1, 9)                    %1 = range(1, 9)
    each i in %1:                       each i in %1:
        %2 = element(L, i)                  %2 = element[positive](L, i)
    i = None                            i = None
    return 0                            return 0

It follows the function's paths, and goes round each loop until nothing changes. A bound says only:
*if this is a finite Rat, it is at least so much*. That is all a position needs, since any other
value fails as an index. It is sound for `+` and `*` because their result is finite only if both
operands are.
"""

from itertools import count
from math import inf
from typing import NamedTuple, TypeAlias

from ratlang.compiler.ir import nodes as ir
from ratlang.compiler.ir.nodes import Const, Operand
from ratlang.compiler.ir.usage import Usage
from ratlang.compiler.passes.operations import KEEPING_OWNERSHIP, POSITIONS, READS

_DIVISIONS = ("/", "floor_divide", "ceil_divide")
_HIGHEST_BOUND = 1000
# A chain of copies may lose one fact each round. After so many, a loop starts with none.
_MOST_ROUNDS = 8
_MOST_VARIABLES = 100  # that have facts at one point, since each branch copies them


class _Facts(NamedTuple):
    """What is known of a value. For what an `each` goes through, it is known of the elements."""

    least: float = -inf
    is_int: bool = False  # a Python `int`
    is_owned: bool | None = None  # None if it may be either


_UNKNOWN = _Facts()
# The facts of the variables that have any. None stands for a point that no path reaches.
_State: TypeAlias = dict[Operand, _Facts] | None


def infer_ranges(function: ir.Function) -> None:
    """Add facts to the primitives of a function."""
    _Inference(Usage(function)).block(function.body, {})


def _join(first: _State, second: _State, *, widen: bool = False) -> _State:
    """What holds on both paths. With `widen`, a bound that has fallen drops to 1, 0 or nothing."""
    if first is None or second is None:
        return second if first is None else first
    joined = {}
    for variable, ours in first.items():
        if (theirs := second.get(variable)) is ours:
            joined[variable] = ours
        elif theirs:
            least = min(ours.least, theirs.least)
            if widen and least < ours.least:
                least = 1 if least >= 1 else 0 if least >= 0 else -inf
            is_owned = ours.is_owned if ours.is_owned == theirs.is_owned else None
            joined[variable] = _Facts(least, ours.is_int and theirs.is_int, is_owned)
    return joined


class _Inference:
    def __init__(self, usage: Usage) -> None:
        self._usage = usage
        self._fixed: dict[Operand, _Facts] = {}  # of temporaries, which keeps the states small
        self._at_loop_start: dict[ir.Loop, _State] = {}
        self._after_loop: _State = None

    def block(self, block: ir.Block, state: _State) -> _State:
        """The state after a block. The one before it is used up."""
        for statement in block:
            if state is None:
                break
            match statement:
                case ir.If():
                    then = self.block(statement.then, state.copy())
                    state = _join(then, self.block(statement.otherwise, state))
                case ir.Loop():
                    state = self._loop(statement, state)
                case ir.Finally():
                    state = self.block(statement.body, state)
                case ir.Break():
                    self._after_loop, state = _join(self._after_loop, state), None
                case ir.Return():
                    state = None
                case _:
                    self._simple(statement, state)
        return state

    def _loop(self, loop: ir.Loop, before: dict[Operand, _Facts]) -> _State:
        element = self._of(loop.operands[0], before) if loop.target else _UNKNOWN
        outer, start = self._after_loop, _join(self._at_loop_start.get(loop), before, widen=True)
        for rounds in count(1):
            assert start is not None
            self._after_loop, state = start if loop.target else None, start.copy()
            if loop.target:
                self._set(loop.target, element, state)
            again = _join(start, self.block(loop.body, state), widen=True)
            if again == start:
                break
            start = again if rounds < _MOST_ROUNDS else {}
        self._at_loop_start[loop] = start
        after, self._after_loop = self._after_loop, outer
        return None if after is None else after.copy()

    def _of(self, operand: Operand, state: dict[Operand, _Facts]) -> _Facts:
        if type(operand) is not Const:
            return state.get(operand) or self._fixed.get(operand, _UNKNOWN)
        if type(value := operand.value) is int and value > -_HIGHEST_BOUND:
            return _Facts(min(value, _HIGHEST_BOUND), is_int=True)
        return _UNKNOWN

    def _set(self, variable: ir.Var, facts: _Facts, state: dict[Operand, _Facts]) -> None:
        state.pop(variable, None)
        if self._usage.is_temporary(variable):
            self._fixed[variable] = facts
        elif facts != _UNKNOWN and len(state) < _MOST_VARIABLES:
            state[variable] = facts

    def _simple(self, statement: ir.Statement, state: dict[Operand, _Facts]) -> None:
        result = _UNKNOWN
        if type(statement) is ir.Assign:
            result = self._of(statement.operands[0], state)
        elif isinstance(statement, ir.Prim) and statement.operands:
            operands = [self._of(operand, state) for operand in statement.operands[:6]]
            proved = _proved(statement, operands)
            statement.facts = statement.facts - {"positive", "int", "owned", "shared"} | proved
            result = _result(statement, operands)
            if statement.op in POSITIONS:  # which has not failed, if the program goes on
                position = statement.operands[index := POSITIONS[statement.op]]
                if type(position) is ir.Var and position.name and operands[index].least < 1:
                    self._set(position, operands[index]._replace(least=1), state)
        if isinstance(statement, ir.Prim) and statement.op == "list" and statement.kind:
            result = _Facts(is_owned=True)
        if statement.target:
            self._set(statement.target, result, state)


def _proved(prim: ir.Prim, operands: list[_Facts]) -> set[str]:
    """The facts that spare `prim` a test."""
    op, facts = prim.op, set()
    if prim.kind and op != "list" and operands[0].is_owned:
        facts.add("owned")
    elif prim.kind and op in READS and operands[0].is_owned is False:
        facts.add("shared")
    if op == "key" and operands[0].is_int:
        facts.add("int")
    index = POSITIONS.get(op, 1 if op == "modulo" or op in _DIVISIONS else 0)
    if index and operands[index].least >= 1 and (operands[index].is_int or op not in _DIVISIONS):
        facts.add("positive")
    return facts


def _result(prim: ir.Prim, operands: list[_Facts]) -> _Facts:
    """What is known of the result of a primitive."""
    a, b = operands[0], operands[-1]
    is_owned = True if a.is_owned and prim.kind and prim.op in KEEPING_OWNERSHIP else None
    match prim.op, prim.operands[-1]:
        case "+", _:
            return _Facts(min(a.least + b.least, _HIGHEST_BOUND), is_owned=is_owned)
        case "-", Const(value=int() as amount) if abs(amount) < _HIGHEST_BOUND:
            return _Facts(a.least - amount)
        case "*", _ if a.least >= 0 and b.least >= 0:
            return _Facts(min(a.least * b.least, _HIGHEST_BOUND))
        case "floor_divide", _ if a.least >= 0 and "positive" in prim.facts:
            return _Facts(0)
        case "modulo" | "abs", _:
            return _Facts(0)
        case "length", _:
            return _Facts(0, is_int=True)
        case "range", _:
            return _Facts(a.least, is_int=True)
        case "reversed", _:
            return a
        case "share", _:
            return a._replace(is_owned=False)
    return _Facts(is_owned=is_owned)
