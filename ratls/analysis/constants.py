"""The values of small constant expressions. Folding takes little time on any input."""

import re

from ratlang.names.bindings import Definition, Names
from ratlang.runtime.arithmetic import fold, read_number
from ratlang.runtime.values import Value, is_int
from ratlang.semantics.parsed_text import known_expression
from ratlang.syntax import tree as t
from ratlang.syntax.tokens import INFIX_FUNCTIONS

_LONGEST_LITERAL = 1000
_LARGE_EXPONENT = re.compile(r"[eE][+-]?0*[1-9][0-9]{3}")


def small_number(node: t.Number) -> Value | None:
    """A literal's value, unless it has thousands of digits."""
    if len(node.text) > _LONGEST_LITERAL or _LARGE_EXPONENT.search(node.text):
        return None
    return read_number(node.text)


class Constants:
    """Constant folding, for arithmetic on number literals and on the `let` names that hold them."""

    def __init__(self, names: Names) -> None:
        self._names = names
        self._values: dict[t.Node, Value | None] = {}
        self._lengths: dict[t.Node, int | None] = {}

    def value(self, node: t.Node) -> Value | None:
        """The number that `node` is sure to give, if that is known."""
        if node not in self._values:
            self._values[node] = None  # a `lazy` definition may read itself
            self._values[node] = self._fold(t.unwrap(node))
        return self._values[node]

    def integer(self, node: t.Node) -> int | None:
        """The Int that `node` is sure to give, if that is known."""
        value = self.value(node)
        return int(value) if value is not None and is_int(value) else None

    def length(self, node: t.Node) -> int | None:
        """The length of the List that `node` is sure to give, if that is known."""
        node = known_expression(self._names, node)
        if node not in self._lengths:
            self._lengths[node] = self._measure(node)
        return self._lengths[node]

    def _measure(self, node: t.Node) -> int | None:
        names = self._names
        if type(node) is t.Text:
            return len(node.value)
        if type(node) is t.ListLiteral:
            return len(node.items)
        if type(node) is t.Infix and node.operators[0].kind in ("+", "-"):
            first = None if names.project.replaced_operators else self.length(node.operands[0])
            return None if first is None else first + len(node.operators)
        function = names.callee(node) if type(node) is t.Call else None
        if type(node) is not t.Call or not (function and function.bundled):
            return None
        match function.name, node.arguments:
            case _, [whole, *_] if function.traits.keeps_length:
                return self.length(whole)
            case "repeat", [_, count]:
                return self.integer(count)
            case "range", [low, high]:
                first, last = self.integer(low), self.integer(high)
                return None if first is None or last is None else max(last - first + 1, 0)
        return None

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
