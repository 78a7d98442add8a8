"""Shape inference. It starts from the types of `Inference`, and refines those that it can."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from ratlang.names.bindings import Definition, Names, State
from ratlang.project.module import Module
from ratlang.syntax import tree as t
from ratls.analysis.inference import Inference
from ratls.analysis.summary import Summary, declared_type
from ratls.analysis.type_system import shape_transfer, shapes
from ratls.analysis.type_system import types as ty
from ratls.analysis.type_system.shapes import NEVER, Shape, plain, union
from ratls.analysis.type_system.state_types import StateTypes

_MAX_PASSES = 8
_STATEMENTS = (t.Assignment, t.Each)
_ZERO = plain(ty.ZERO_OR_ONE)
_EMPTY_TEXT = shapes.fixed_list()._replace(kinds=ty.TEXT)
_NOT_RAT = ty.LIST | ty.FUNCTION


class ShapeInference:
    """The shape of each expression of a function, which is computed when it is asked for."""

    def __init__(
        self, names: Names, inference: Inference, summary_of: Callable[[Module], Summary]
    ) -> None:
        self._names = names
        self._inference = inference
        self._summary_of = summary_of
        self._types = inference.types
        self._mismatched = {mismatch.node for mismatch in inference.mismatches}
        self._shapes: dict[t.Node, Shape] = {}
        self._read: dict[State, Shape] = {}  # the states that the `_shapes` were computed from
        self._states = StateTypes(names.merges, NEVER)
        self._run()

    def of(self, node: t.Node) -> Shape:
        """The shape of an expression."""
        if (shape := self._shapes.get(node)) is None:
            kinds = ty.believed(self._types.get(node, ty.NEVER))
            refine = _REFINERS.get(type(node)) if kinds & _NOT_RAT else None
            self._shapes[node] = shape = (refine and refine(self, node)) or plain(kinds)
        return shape

    def of_argument(self, node: t.Node) -> Shape:
        """The shape of an argument, with its value if that is a constant Int."""
        shape = self.of(node)
        value = None if shape.kinds & ty.LIST else self._inference.constants.integer(node)
        return shape if value is None else shape._replace(value=value)

    def of_variable(self, definition: Definition) -> Shape:
        """The shape of the variable that `definition` belongs to, over all its values."""
        kinds = ty.believed(self._inference.of_state(definition))
        is_assigned = type(definition.statement) is t.Assignment
        own = self._assignments.get(definition.name, []) if is_assigned else [definition]
        if self._names.reflects and any(each.kind == "mutable" for each in own):
            return plain(kinds)
        shape = union(map(self._states.read, own))
        return shape if shape.depth or not ty.is_unknown(shape.kinds) else plain(kinds)

    @cached_property
    def _assignments(self) -> dict[str, list[Definition]]:
        found: dict[str, list[Definition]] = {}
        for definition in self._names.definitions:
            if type(definition.statement) is t.Assignment:
                found.setdefault(definition.name, []).append(definition)
        return found

    @property
    def result(self) -> Shape:
        """The shape of what a call gives."""
        results = self._inference.results
        is_bare = (type(node) is t.Return and node.value is None for node in results)
        return union(map(self.of, results)) | (_ZERO if not results or any(is_bare) else NEVER)

    def _run(self) -> None:
        """Find the shapes of the variables. Those that only hold numbers need none."""
        states, of_state = self._states, self._inference.of_state
        module = self._names.module
        for index, name in enumerate([*module.signature.names, "args"]):
            if (parameter := self._names.file_scope.get(name)) and parameter.kind == "parameter":
                states.widen(parameter, _of_parameter(module, index))
        variables = [d for d in self._names.definitions if type(d.statement) in _STATEMENTS]
        needed = {d.name for d in variables if ty.believed(of_state(d)) & _NOT_RAT}
        variables = [definition for definition in variables if definition.name in needed]
        known: dict[t.Node, Shape] = {}
        inputs: dict[Definition, dict[State, Shape]] = {}
        passes = 0
        while states.is_stale:
            passes += 1
            states.start_pass()
            for definition in variables:
                if passes == _MAX_PASSES:
                    states.widen(definition, shapes.ANY)
                read = inputs.get(definition)
                if read is None or any(states.read(each) != read[each] for each in read):
                    self._shapes, self._read = {}, {}
                    states.widen(definition, self._of_definition(definition))
                    inputs[definition] = self._read
                    known |= self._shapes
            states.end_region()
        self._shapes, self._read = known, {}

    def _of_definition(self, definition: Definition) -> Shape:
        statement = definition.statement
        if type(statement) is t.Each:
            is_list = statement.items not in self._mismatched
            return shapes.element_of(self.of(statement.items)) if is_list else shapes.ANY
        assert type(statement) is t.Assignment
        has_error = self._inference.has_error(definition, statement)
        return shapes.ANY if has_error else self.of(statement.value)

    def _name(self, node: t.Name) -> Shape | None:
        state = self._names.reads[node]
        if type(state) is Definition and state.function:
            return self._summary_of(state.function).as_value(state.function)
        if not self._inference.is_known(node):
            return None
        self._read[state] = shape = self._states.read(state)
        return None if shape == shapes.ANY else shape

    def _list(self, node: t.ListLiteral) -> Shape | None:
        if len(node.items) <= shapes.MAX_ITEMS:
            return shapes.fixed_list(*map(self.of, node.items))
        is_flat = ty.is_within(ty.elements(ty.believed(self._types[node])), ty.RAT)
        return None if is_flat else shapes.list_of(union(map(self.of, node.items)), ty.OTHER_LIST)

    def _call(self, node: t.Call) -> Shape | None:
        function, arguments = self._inference.callees.get(node), node.arguments
        if function is None:
            return shape_transfer.applied(self.of(node.callee), [*map(self.of_argument, arguments)])
        if not function.signature.accepts(len(arguments)):
            return None
        if not function.bundled:
            return self._summary_of(function).shape
        if not shape_transfer.has_rule(function) or not self._mismatched.isdisjoint(arguments):
            return None
        found = [*map(self.of, arguments)]
        # A constant position matters to a fixed List, and a bound Function may be given one later.
        if function.name.startswith("bind") or (function.traits.indexes and found[0].items):
            found = [*map(self.of_argument, arguments)]
        shape = shape_transfer.result_of(function, ty.believed(self._types[node]), found)
        return None if shape == shapes.ANY else shape

    def _infix(self, node: t.Infix) -> Shape | None:
        if node.operators[0].kind not in ("+", "-") or self._names.project.replaced_operators:
            return None
        if not self._mismatched.isdisjoint(node.operands):
            return None
        shape = self.of(node.operands[0])
        for operator, operand in zip(node.operators, node.operands[1:], strict=True):
            right = self.of(operand)
            if operator.kind == "-":
                right = plain(ty.RAT if right.kinds & ty.OTHER_RAT else ty.INT)
            shape = shape_transfer.added(shape, right)
        return shape

    def _if(self, node: t.If) -> Shape:
        return self.of(node.then) | (self.of(node.otherwise) if node.otherwise else _ZERO)

    def _choice(self, node: t.Choice) -> Shape:
        found = union(self.of(arm.body) for arm in node.arms)
        if node.otherwise:
            return found | self.of(node.otherwise)
        return found | plain(ty.believed(self._types[node]) & ty.ZERO_OR_ONE)

    def _block(self, node: t.Block) -> Shape | None:
        last = node.statements[-1]
        return None if type(last) in (t.Use, t.Header) else self.of(last)


def _of_parameter(module: Module, index: int) -> Shape:
    """The shape of a parameter by its `@type`. The one after the named ones is `args`."""
    declared = declared_type(module)
    spelling = declared.of_argument(index) if declared else "Any"
    stated = shapes.stated(spelling)
    if index < len(module.signature.named):
        return stated or plain(ty.given(spelling))
    return shapes.list_of(stated) if stated and module.header else plain(ty.ANY_LIST)


# A refiner gives None if the type says all that it knows.
_REFINERS: dict[type[t.Node], Callable[[ShapeInference, Any], Shape | None]] = {
    t.Text: lambda _, node: None if node.value else _EMPTY_TEXT,
    t.Name: ShapeInference._name,
    t.ListLiteral: ShapeInference._list,
    t.Parenthesized: lambda self, node: self.of(node.inner),
    t.Call: ShapeInference._call,
    t.Infix: ShapeInference._infix,
    t.If: ShapeInference._if,
    t.Choice: ShapeInference._choice,
    t.Block: ShapeInference._block,
}
