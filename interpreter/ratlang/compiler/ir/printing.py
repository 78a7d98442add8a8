"""The IR as text, for people and for snapshot tests."""

from collections.abc import Iterator

from ratlang.compiler.ir import nodes as ir
from ratlang.runtime.printing import brief
from ratlang.runtime.values import List, is_rat


def as_text(function: ir.Function) -> str:
    """A function, one statement a line. Temporaries are numbered in the order of appearance."""
    return "\n".join(_Printer().function(function.place.module.printed_name, function))


class _Printer:
    def __init__(self) -> None:
        self._numbers: dict[ir.Var, int] = {}

    def function(self, name: str, function: ir.Function) -> Iterator[str]:
        parameters = (
            "borrowed " * (parameter in function.borrowed) + self._operand(parameter)
            for parameter in function.parameters
        )
        result = " -> owned" * function.returns_owned
        yield f"function {name}({', '.join(parameters)}){result}:"
        yield from self._block(function.body)

    def _block(self, block: ir.Block) -> Iterator[str]:
        lines = [line for statement in block for line in self._statement(statement)]
        return (f"    {line}" for line in lines or ["pass"])

    def _statement(self, statement: ir.Statement) -> Iterator[str]:
        operands = ", ".join(map(self._operand, statement.operands))
        target = self._operand(statement.target) if statement.target else ""
        start = target and f"{target} = "
        match statement:
            case ir.Assign():
                yield start + operands
            case ir.Prim():
                notes = [*filter(None, [statement.kind]), *sorted(statement.facts)]
                notes += ["hoisted"] * bool(statement.skipped)
                if statement.op == "function" and statement.function:
                    operands = statement.function.printed_name
                noted = f"[{', '.join(notes)}]" if notes else ""
                yield f"{start}{statement.op}{noted}({operands})"
            case ir.Call():
                yield f"{start}call {statement.function.printed_name}({operands})"
            case ir.Closure():
                yield from self.function(target, statement.function)
            case ir.If():
                yield f"if {operands}:"
                yield from self._block(statement.then)
                if statement.otherwise:
                    yield "else:"
                    yield from self._block(statement.otherwise)
            case ir.Loop():
                yield f"each {target} in {operands}:" if target else "loop:"
                yield from self._block(statement.body)
            case ir.Finally():
                yield from ("try:", *self._block(statement.body))
                yield from ("finally:", *self._block(statement.cleanup))
            case _:
                yield f"{type(statement).__name__.lower()} {operands}".rstrip()

    def _operand(self, operand: ir.Operand) -> str:
        if isinstance(operand, ir.Var):
            return operand.name or f"%{self._numbers.setdefault(operand, len(self._numbers) + 1)}"
        value = operand.value
        if is_rat(value) or type(value) is List:
            return brief(value)
        is_plain = value is None or type(value) in (bool, str, bytes, tuple)
        return repr(value) if is_plain else f"<{type(value).__name__}>"
