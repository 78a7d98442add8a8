"""A walk that rewrites statements in order, and knows which definitions are still valid."""

from abc import ABC, abstractmethod
from collections.abc import Iterable

from ratlang.compiler.ir import nodes as ir
from ratlang.compiler.ir.nodes import Block, Operand, Var


class Rewriter(ABC):
    """The base of passes that look back from a statement to those that made its operands."""

    def __init__(self) -> None:
        self.output: Block = []
        """What the current block has become so far."""
        self._definitions: dict[Operand, ir.Statement] = {}
        self._log: list[Var] = []  # each write, and each time that one may or may not have run
        self._written_at: dict[Operand, int] = {}  # the length of the log, at the latest of those

    @abstractmethod
    def rewrite(self, statement: ir.Statement) -> None:
        """Call `emit` for what is to stand in place of `statement`. Its blocks come afterwards."""

    def run(self, block: Block) -> None:
        outer, self.output = self.output, []
        for statement in block:
            self.rewrite(statement)
            if type(statement) is ir.Loop:
                self._forget(each.target for each in ir.walk([statement]))
            for inner in statement.blocks():
                start = len(self._log)
                self.run(inner)
                self._forget(dict.fromkeys(self._log[start:]))
        block[:], self.output = self.output, outer

    def emit(self, statement: ir.Statement) -> None:
        self.output.append(statement)
        if statement.target:
            self._log.append(statement.target)
            self._written_at[statement.target] = len(self._log)
            self._definitions[statement.target] = statement

    def definition(self, operand: Operand) -> ir.Statement | None:
        """The statement that has set `operand` on every path, if its operands are as they were."""
        statement = self._definitions.get(operand)
        if statement is None:
            return None
        time, written_at = self._written_at[operand], self._written_at
        return statement if all(written_at.get(o, 0) < time for o in statement.operands) else None

    def prim(self, operand: Operand, op: str) -> ir.Prim | None:
        """The `definition` of `operand`, if it is this primitive."""
        statement = self.definition(operand)
        return statement if type(statement) is ir.Prim and statement.op == op else None

    def _forget(self, variables: Iterable[Var | None]) -> None:
        for variable in filter(None, variables):
            self._log.append(variable)
            self._written_at[variable] = len(self._log)
            self._definitions.pop(variable, None)
