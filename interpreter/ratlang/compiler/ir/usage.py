"""Counts how a function uses its variables."""

from collections import Counter

from ratlang.compiler.ir.nodes import Function, InlinedCall, InlinedPlace, Operand, Var, walk


class Usage:
    """How often each variable is read and written.

    The `observed` ones are arguments of inlined calls, which a call stack may show.
    """

    def __init__(self, function: Function) -> None:
        statements = walk(function.body)
        self.reads = Counter([operand for each in statements for operand in each.operands])
        self.writes = Counter([each.target for each in statements])
        calls: set[InlinedCall] = set()
        for statement in statements:
            place = statement.place
            while type(place) is InlinedPlace and place.call not in calls:
                calls.add(place.call)
                place = place.call.place
        self.observed = {argument for call in calls for argument in call.arguments.values()}

    def is_temporary(self, operand: Operand | None) -> bool:
        """Whether `operand` has no name and is written once, so that it has one value."""
        return type(operand) is Var and not operand.name and self.writes[operand] == 1

    def is_private(self, operand: Operand) -> bool:
        """Whether `operand` is a temporary that nothing but its one reader can see."""
        is_read_once = self.reads[operand] == 1 and operand not in self.observed
        return is_read_once and self.is_temporary(operand)
