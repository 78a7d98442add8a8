"""Values whose shape does not fit, though their type does."""

from typing import NamedTuple

from ratlang.project.module import Module
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Severity
from ratls.analysis.inference import Inference
from ratls.analysis.shapes.inference import ShapeInference
from ratls.analysis.shapes.parameters import WantedShapes
from ratls.analysis.type_system import shapes
from ratls.analysis.type_system import types as ty
from ratls.analysis.type_system.shape_transfer import bound_parameters
from ratls.analysis.type_system.shapes import FunctionShape, Shape, fits, plain


class ShapeMismatch(NamedTuple):
    """A value that `user` cannot take. If that is a function, the value is its `argument`."""

    node: t.Node
    actual: Shape
    wanted: Shape
    user: str
    function: Module | None = None
    argument: int = 0
    binding: t.Call | None = None
    """The call of `bind` or `bind_last` that passes the value on."""

    @property
    def severity(self) -> Severity:
        return "warning" if self.actual.is_stated or self.wanted.is_stated else "note"


class CountMismatch(NamedTuple):
    """A Function that gets `count` arguments, but takes another number."""

    node: t.Node
    callee: FunctionShape
    count_given: int
    severity: Severity
    caller: Module | None = None
    """The function that it is passed to, as the `argument` with this index."""
    argument: int = 0


class ShapeMismatches:
    """The mismatches of one function, in `values` and `counts`. A node has at most one."""

    def __init__(
        self, tree: t.Tree, inference: Inference, found: ShapeInference, wanted: WantedShapes
    ) -> None:
        self.values: list[ShapeMismatch] = []
        self.counts: list[CountMismatch] = []
        self._shapes = found
        self._reported = {mismatch.node for mismatch in inference.mismatches}
        for call in tree.find_all(t.Call):
            function = inference.callees.get(call)
            if function is None:
                self._check_call(call)
            elif not function.bundled:
                self._check_arguments(call, function, wanted)
            elif function.name in ("bind", "bind_last") and call.arguments:
                self._check_binding(call, function)
        for node, demand in inference.open_demands.items():
            self._require(node, plain(demand.wanted), demand.user, demand.function, demand.argument)
        for call, function in inference.callees.items():
            calls_back = function.traits.callback_arity or function.name == "compose"
            if calls_back and function.bundled and self._reported.isdisjoint(call.arguments):
                self._check_arguments(call, function, wanted)
        for choice in tree.find_all(t.Choice):
            if isinstance(choice.test, t.Node) and choice.arms:
                self._check_count(choice.test, found.of(choice.test), 2)

    def _require(
        self,
        node: t.Node,
        wanted: Shape,
        user: str,
        function: Module | None = None,
        argument: int = 0,
        binding: t.Call | None = None,
    ) -> None:
        actual = self._shapes.of(node)
        if fits(actual, wanted) or node in self._reported:
            return
        self._reported.add(node)
        mismatch = ShapeMismatch(node, actual, wanted, user, function, argument, binding)
        given, called = actual.function, wanted.function
        if given and called and not shapes.takes_count(given, called):
            self.counts.append(
                CountMismatch(node, given, called.count, mismatch.severity, function, argument)
            )
        elif not (called and not wanted.is_stated and _is_placeholder(actual)):
            self.values.append(mismatch)

    def _check_arguments(self, call: t.Call, function: Module, wanted: WantedShapes) -> None:
        for index, shape in wanted.of_arguments(call, function):
            self._require(call.arguments[index], shape, f"`{function.name}`", function, index)

    def _check_count(self, node: t.Node, callee: Shape, count: int) -> FunctionShape | None:
        """The Function that `callee` is, if that is known and takes `count` arguments."""
        function = callee.function
        if function and not function.accepts(count):
            severity: Severity = "warning" if callee.is_stated else "note"
            self.counts.append(CountMismatch(node, function, count, severity))
            return None
        return function

    def _check_call(self, call: t.Call) -> None:
        """Check a call of a Function that is a value."""
        callee = self._shapes.of(call.callee)
        if function := self._check_count(call, callee, len(call.arguments)):
            user = _name(function, call.callee)
            for index, node in enumerate(call.arguments):
                place = len(function.first) + index
                self._require(node, function.parameter(index), user, function.origin, place)

    def _check_binding(self, call: t.Call, binder: Module) -> None:
        value, *arguments = call.arguments
        callee, are_last = self._shapes.of(value), binder.name == "bind_last"
        if not (function := callee.function):
            return
        if len(arguments) > function.count and not self._check_count(call, callee, len(arguments)):
            return
        start = len(function.first) + (function.count - len(arguments) if are_last else 0)
        user = _name(function, value)
        wanted = bound_parameters(function, len(arguments), are_last=are_last)
        for index, (node, shape) in enumerate(zip(arguments, wanted, strict=True), start):
            self._require(node, shape, user, function.origin, index, call)


def _name(function: FunctionShape, node: t.Node) -> str:
    """What a message calls the Function that `node` gives."""
    if function.origin:
        return f"`{function.origin.name}`"
    return f"`{node.name}`" if type(node) is t.Name else "The Function"


def _is_placeholder(shape: Shape) -> bool:
    """Whether this is a 0 or an empty List, as is passed for a Function that will not be called."""
    return ty.is_within(shape.kinds, ty.ZERO_OR_ONE) or shape.items == ()
