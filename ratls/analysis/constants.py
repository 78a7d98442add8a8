"""The values of small constant expressions. Nothing here can take long, whatever is typed."""

import re

from ratlang.names.bindings import Definition, Names
from ratlang.runtime.arithmetic import fold, read_number
from ratlang.runtime.values import Value
from ratlang.syntax import tree as t
from ratlang.syntax.tokens import INFIX_FUNCTIONS

_LONGEST_LITERAL = 1000
_LARGE_EXPONENT = re.compile(r"[eE][+-]?0*[1-9][0-9]{3}")


def small_number(node: t.Number) -> Value | None:
    """A literal's value, unless it runs to thousands of digits."""
    if len(node.text) > _LONGEST_LITERAL or _LARGE_EXPONENT.search(node.text):
        return None
    return read_number(node.text)


class Constants:
    """Folds arithmetic on number literals and on the `let` names that hold them."""

    def __init__(self, names: Names) -> None:
        self._names = names
        self._values: dict[t.Node, Value | None] = {}

    def value(self, node: t.Node) -> Value | None:
        if node not in self._values:
            self._values[node] = None  # a `lazy` definition may read itself
            self._values[node] = self._fold(t.unwrap(node))
        return self._values[node]

    def _fold(self, node: t.Node) -> Value | None:
        replaces = self._names.project.replacement
        match node:
            case t.Number():
                return small_number(node)
            case t.Name():
                state = self._names.reads.get(node)
                if isinstance(state, Definition) and state.kind == "let":
                    assert isinstance(state.statement, t.Assignment)
                    return self.value(state.statement.value)
            case t.Prefix() if node.operator.kind == "-" and not replaces("op_neg"):
                operand = self.value(node.operand)
                return None if operand is None else -operand
            case t.Infix():
                result = self.value(node.operands[0])
                for operator, operand in zip(node.operators, node.operands[1:], strict=True):
                    if result is None or replaces(INFIX_FUNCTIONS[operator.kind]):
                        return None
                    result = fold(operator.kind, result, self.value(operand))
                return result
        return None
