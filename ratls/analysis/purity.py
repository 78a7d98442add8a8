"""Whether code does nothing but give a value."""

from collections.abc import Callable

from ratlang.names.bindings import LAZY, Names
from ratlang.project.module import Module
from ratlang.syntax import tree as t
from ratls.analysis.inference import Inference
from ratls.analysis.summary import Summary

PLAIN_EXPRESSIONS = frozenset(
    (t.Number, t.Text, t.Name, t.ListLiteral, t.Parenthesized, t.Prefix, t.Infix, t.Call)
)
"""The kinds of expression that hold no statements."""


class Purity:
    """Effect analysis for one function. Whatever is unknown counts as an effect."""

    def __init__(
        self, names: Names, inference: Inference, summary_of: Callable[[Module], Summary]
    ) -> None:
        self._names = names
        self._inference = inference
        self._summary_of = summary_of

    def of_function(self) -> bool:
        """Whether a call of the function itself is pure."""
        module = self._names.module
        tree, callee = module.tree, self._inference.callees.get
        if self._names.project.replaced_operators or any(
            p.lazy for p in tree.find_all(t.Parameter)
        ):
            return False
        if any(isinstance(choice.test, t.Node) for choice in tree.find_all(t.Choice)):
            return False
        return all(callee(call) is module or self._of_call(call) for call in tree.find_all(t.Call))

    def of_expression(self, expression: t.Node) -> bool:
        """Whether `expression` is pure, and holds no statements."""
        return all(map(self._of_node, t.walk(expression)))

    def _of_node(self, node: t.Node) -> bool:
        if type(node) is t.Call:
            return self._of_call(node)
        if type(node) is t.Name:
            return not self._names.reads[node].facts & LAZY
        if type(node) in (t.Infix, t.Prefix):
            return not self._names.project.replaced_operators
        return type(node) in PLAIN_EXPRESSIONS

    def _of_call(self, call: t.Call) -> bool:
        """Whether `call` is pure, leaving the evaluation of its arguments aside."""
        function = self._inference.callees.get(call)
        if function is None or not self._summary_of(function).is_pure:
            return False
        if not function.traits.callback_arity or len(call.arguments) < 2:
            return True
        callback = self._inference.function_in(call.arguments[1])
        if callback is None or callback.traits.callback_arity:
            return False
        return self._summary_of(callback).is_pure
