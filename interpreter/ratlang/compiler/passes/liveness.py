"""Liveness: whether the value that a variable has at a statement can be read after it."""

from collections.abc import Set

from ratlang.compiler.ir import nodes as ir

# A set of live things is an `int`. Each variable has this many bits in it: one for each of the
# first elements of its List, and the last for all the others.
_BITS = 8
_WHOLE = 2**_BITS - 1


def field_read_by(statement: ir.Statement) -> int | None:
    """The position that `statement` reads, if it is an `element` at a constant positive one."""
    if type(statement) is ir.Prim and statement.op == "element":
        position = statement.operands[1]
        if type(position) is ir.Const and type(position.value) is int and position.value > 0:
            return position.value
    return None


class Liveness:
    """The liveness of some `variables` in a function.

    A pinned one may be read anywhere. With `keeps_variables`, so may each that has a name.
    """

    def __init__(
        self, function: ir.Function, variables: Set[ir.Var], *, keeps_variables: bool = False
    ) -> None:
        self._shifts: dict[object, int] = {v: i * _BITS for i, v in enumerate(variables)}
        self._always = {v for v in variables if v.is_pinned or (keeps_variables and v.name)}
        self._after: dict[ir.Statement, int] = {}
        self._at_loop_start: dict[ir.Statement, int] = {}
        self._is_stable = not self._shifts
        while not self._is_stable:
            self._is_stable = True
            self._block(function.body, 0, 0)

    def is_needed_after(
        self, statement: ir.Statement, variable: ir.Var, field: int | None = None
    ) -> bool:
        """Whether the value of `variable` before `statement`, or its `field`, is read later."""
        if variable is statement.target:
            return False
        is_live = bool(self._after[statement] & self._mask(variable, field))
        return is_live or variable in self._always

    def needed_after_any(self, statements: ir.Block, variables: Set[ir.Var]) -> set[ir.Var]:
        """The `variables` that `is_needed_after` one of `statements`, without trying each pair."""
        live = 0
        for each in statements:
            live |= self._after[each] & ~self._mask(each.target)
        return {v for v in variables if live & self._mask(v) or (statements and v in self._always)}

    def _mask(self, operand: ir.Operand | None, field: int | None = None) -> int:
        shift = self._shifts.get(operand)
        if shift is None:
            return 0
        return (_WHOLE if field is None else 1 << min(field, _BITS) - 1) << shift

    def _block(self, block: ir.Block, live: int, after_loop: int) -> int:
        """What is live before a block, given what is live after it and after a `Break` in it."""
        for statement in reversed(block):
            kind = type(statement)
            if kind is ir.Break or kind is ir.Return:
                live = after_loop if kind is ir.Break else 0
            elif isinstance(statement, ir.Loop):
                live = self._loop(statement, live)
            elif isinstance(statement, ir.If):
                then = self._block(statement.then, live, after_loop)
                live = then | self._block(statement.otherwise, live, after_loop)
            elif isinstance(statement, ir.Finally):
                live = self._block(statement.body, live, after_loop)
            self._after[statement] = live
            if statement.target and kind is not ir.Loop:
                live &= ~self._mask(statement.target)
            for operand in statement.operands:
                if operand in self._shifts:
                    live |= self._mask(operand, field_read_by(statement))
        return live

    def _loop(self, loop: ir.Loop, after: int) -> int:
        before = self._at_loop_start.get(loop, 0) | (after if loop.target else 0)
        live = self._block(loop.body, before, after)
        if loop.target:
            live &= ~self._mask(loop.target)
        self._is_stable &= live | before == before
        self._at_loop_start[loop] = live | before
        return live | before
