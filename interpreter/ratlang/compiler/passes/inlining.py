"""Inlining: puts the body of a small function in place of its call.

With `my/double.rat` as `function (n); n + n`, and `function (x); use my double; double(x) * 3`:

    before                              after
    %1 = call my/double(x)              %1 = +(x, x)
    %2 = *(%1, 3)                       %2 = %1
    return %2                           %3 = *(%2, 3)
                                        return %3

It is sound because a function sees nothing but its arguments, and cannot assign to them. Each copy
gets fresh variables, and places that remember the call for the call stack. A function with a loop
is not inlined: the call costs little beside the loop, and owned Lists pass through calls anyway.
"""

from typing import NamedTuple

from ratlang.compiler.ir import nodes as ir
from ratlang.compiler.ir.nodes import Block, Operand, Var
from ratlang.project.module import Module
from ratlang.runtime.errors import Place

LARGEST_CALLEE = 48  # statements, with all that has been inlined into it
# A function may gain so many statements, and as many more as it has.
GROWTH_ALLOWANCE = 200


class _Callee(NamedTuple):
    """The code of a function, which assigns to `result` where it returned."""

    parameters: list[Var]
    result: Var
    body: Block
    size: int


class Inliner:
    """Inlines the functions that it has been offered, and found small enough."""

    def __init__(self) -> None:
        self._callees: dict[Module, _Callee] = {}

    def offer(self, function: ir.Function) -> None:
        """Keep a copy of `function` for later callers, if it can be inlined."""
        statements = ir.walk(function.body)
        if function.has_scope or len(statements) > LARGEST_CALLEE:
            return
        for statement in statements:
            if type(statement) in (ir.Loop, ir.Closure) or statement.target in function.parameters:
                return
        if body := _without_returns(function.body, result := Var()):
            callee = _Callee(function.parameters, result, body, len(statements))
            self._callees[function.place.module] = callee

    def inline_calls(self, function: ir.Function) -> None:
        blocks = ir.blocks_in(function.body)
        room = GROWTH_ALLOWANCE + sum(map(len, blocks))
        for block in reversed(blocks):  # inner and later blocks first: they hold the loops
            inlined: Block = []
            for statement in block:
                callee = type(statement) is ir.Call and self._callees.get(statement.function)
                if callee and callee.size <= room:
                    room -= callee.size
                    inlined += _Copy(callee, statement).block(callee.body)
                else:
                    inlined.append(statement)
            block[:] = inlined


def _without_returns(block: Block, result: Var) -> Block | None:
    """A copy of `block` that assigns to `result` in place of each `Return`, as its last step.

    What follows an `If` that returns on one side goes to its other side. If both sides can go on,
    that code would be needed twice, and there is no copy.
    """
    copy: Block = []
    for index, statement in enumerate(block):
        if type(statement) is ir.Return:
            return [*copy, ir.Assign(statement.place, result, statement.operands.copy())]
        if type(statement) is ir.If and any(type(s) is ir.Return for s in ir.walk([statement])):
            if not any(map(_always_returns, statement.blocks())):
                return None
            rest = block[index + 1 :]
            then, otherwise = (_without_returns(b + rest, result) for b in statement.blocks())
            if not (then and otherwise):
                return None
            return [*copy, ir.If(statement.place, None, statement.operands.copy(), then, otherwise)]
        copy.append(_deep_copy(statement))
    return None


def _always_returns(block: Block) -> bool:
    return any(
        type(each) is ir.Return
        or (type(each) is ir.If and all(map(_always_returns, each.blocks())))
        for each in block
    )


def _deep_copy(statement: ir.Statement) -> ir.Statement:
    copy = ir.copied(statement)
    if type(copy) is ir.If:
        copy.then, copy.otherwise = ([*map(_deep_copy, block)] for block in copy.blocks())
    return copy


class _Copy:
    """One copy of a callee, for one call."""

    def __init__(self, callee: _Callee, call: ir.Statement) -> None:
        assert call.target
        pairs = [*zip(callee.parameters, call.operands, strict=True)]
        self._operands: dict[Operand, Operand] = {**dict(pairs), callee.result: call.target}
        self._call = ir.InlinedCall(call.place, {each.name: given for each, given in pairs})
        self._inner_calls: dict[ir.InlinedCall, ir.InlinedCall] = {}

    def block(self, block: Block) -> Block:
        copy = [*map(_deep_copy, block)]
        for statement in ir.walk(copy):
            statement.place = self._place(statement.place)
            statement.operands = [*map(self._operand, statement.operands)]
            if statement.target:
                target = self._operand(statement.target)
                assert isinstance(target, Var)
                statement.target = target
        return copy

    def _operand(self, operand: Operand) -> Operand:
        return self._operands.setdefault(operand, Var()) if type(operand) is Var else operand

    def _place(self, place: Place) -> Place:
        if type(place) is not ir.InlinedPlace:
            return ir.InlinedPlace(place.module, place.span, self._call, place)
        if (inner := place.call) not in self._inner_calls:
            arguments = {name: self._operand(given) for name, given in inner.arguments.items()}
            self._inner_calls[inner] = ir.InlinedCall(self._place(inner.place), arguments)
        return ir.InlinedPlace(place.module, place.span, self._inner_calls[inner], place.original)
