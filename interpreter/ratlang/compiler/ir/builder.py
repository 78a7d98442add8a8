"""Collects the statements of the IR as they are made."""

from collections.abc import Iterator
from contextlib import contextmanager

from ratlang.compiler.ir.nodes import (
    Assign,
    Block,
    Break,
    Const,
    If,
    Operand,
    Prim,
    Return,
    Statement,
    Var,
)
from ratlang.project.module import Module
from ratlang.runtime.errors import Place
from ratlang.syntax.source import Span

ZERO, ONE, NOTHING = Const(0), Const(1), Const(None)


class Builder:
    """Appends statements of one module to the current `block`."""

    def __init__(self, module: Module) -> None:
        self.block: Block = []
        self._module = module

    def place(self, span: Span) -> Place:
        return Place(self._module, span)

    def add(self, statement: Statement) -> None:
        self.block.append(statement)

    def prim(self, span: Span, op: str, *operands: Operand) -> Var:
        """Add a primitive, and give the temporary that holds its result."""
        self.block.append(Prim(self.place(span), result := Var(), [*operands], op))
        return result

    def effect(self, span: Span, op: str, *operands: Operand) -> None:
        """Add a primitive that has no result."""
        self.block.append(Prim(self.place(span), None, [*operands], op))

    def assign(self, span: Span, target: Var, value: Operand) -> None:
        self.block.append(Assign(self.place(span), target, [value]))

    def branch(self, span: Span, flag: Operand, then: Block, otherwise: Block) -> None:
        """Add an `If`. When `then` ends in a jump, `otherwise` simply follows it."""
        jumps = then and type(then[-1]) in (Break, Return)
        self.block.append(If(self.place(span), None, [flag], then, [] if jumps else otherwise))
        self.block += otherwise if jumps else []

    @contextmanager
    def nested(self) -> Iterator[Block]:
        """Collect what is added inside the `with`, apart from the current block."""
        outer, self.block = self.block, []
        try:
            yield self.block
        finally:
            self.block = outer
