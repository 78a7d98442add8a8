"""The shapes that a function wants of its arguments, judging by how its body uses them."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property

from ratlang.names.bindings import Definition, Names
from ratlang.project.module import Module
from ratlang.syntax import tree as t
from ratls.analysis.inference import Inference
from ratls.analysis.shapes.inference import ShapeInference
from ratls.analysis.summary import Summary
from ratls.analysis.type_system import shapes
from ratls.analysis.type_system import types as ty
from ratls.analysis.type_system.shapes import ANY, FunctionShape, Shape, plain


class WantedShapes:
    """What the calls in a function want of their callees and of their arguments."""

    def __init__(
        self,
        names: Names,
        inference: Inference,
        found: ShapeInference,
        summary_of: Callable[[Module], Summary],
    ) -> None:
        self._names = names
        self._inference = inference
        self._shapes = found
        self._summary_of = summary_of

    def of_arguments(self, call: t.Call, function: Module) -> Iterator[tuple[int, Shape]]:
        """The arguments of which `function` wants a fixed List or a Function, by their index."""
        arguments = call.arguments
        if not function.signature.accepts(len(arguments)):
            return
        if not function.bundled:
            if (summary := self._summary_of(function)).wanted:
                wanted = ((index, summary.wanted_shape(index)) for index in range(len(arguments)))
                yield from ((index, shape) for index, shape in wanted if shape.depth)
        elif count := function.traits.callback_arity:
            element = shapes.element_of(self._shapes.of(arguments[0]))
            yield 1, _called_with((*map(self._shapes.of, arguments[2 : count + 1]), element))
        elif function.name == "compose":
            inner = self._shapes.of(arguments[1]).function
            yield 0, _called_with((inner.result if inner else ANY,))

    @cached_property
    def of_parameters(self) -> dict[int, Shape]:
        """The parameters that must be a fixed List or a Function, by their index."""
        scope = self._names.file_scope
        parameters = {scope[name]: i for i, name in enumerate(self._names.module.signature.names)}
        uses: dict[Definition, dict[t.Node, Shape]] = defaultdict(dict)
        for node, shape in self._uses() if parameters else ():
            state = self._names.reads.get(node) if type(node) is t.Name else None
            if type(state) is Definition and state in parameters:
                uses[state][node] = shape
        wanted = {parameters[each]: self._for_all(each, uses[each]) for each in uses}
        return {index: shape for index, shape in wanted.items() if shape.depth}

    def _uses(self) -> Iterator[tuple[t.Node, Shape]]:
        """Expressions, each with the shape that the code around it wants.

        A Function is wanted wherever it is called. A List's positions count only in code that
        every call runs, since a condition may have told one sort of List from another.
        """
        inference, tree = self._inference, self._names.module.tree
        for call in tree.find_all(t.Call):
            function = inference.callees.get(call)
            if function is None:
                given = tuple(map(self._shapes.of, call.arguments))
                yield t.unwrap(call.callee), _called_with(given, self._demanded(call))
            elif function.traits.indexes == "element":
                if len(call.arguments) > 1 and call in inference.unconditional:
                    yield call.arguments[0], self._indexed(call, function)
            elif function.traits.callback_arity or not function.bundled:
                for index, shape in self.of_arguments(call, function):
                    if shape.function or call in inference.unconditional:
                        yield call.arguments[index], shape._replace(is_stated=False)
        for choice in tree.find_all(t.Choice):
            if isinstance(choice.test, t.Node) and choice.arms:
                yield t.unwrap(choice.test), _called_with((ANY, ANY))

    def _demanded(self, node: t.Node) -> Shape:
        demand = self._inference.open_demands.get(node)
        return plain(demand.wanted) if demand else ANY

    def _indexed(self, call: t.Call, function: Module) -> Shape:
        """The List that a call such as `element(pair, 2)` wants."""
        position = self._inference.constants.integer(call.arguments[1]) or 0
        if not 1 <= position <= shapes.MAX_ITEMS:
            return ANY
        item = self._demanded(call) if function.name == "element" else ANY
        return _starting_with([*[ANY] * (position - 1), item])

    def _for_all(self, parameter: Definition, uses: dict[t.Node, Shape]) -> Shape:
        """The shape that a parameter must have for all its `uses`."""
        functions = [shape.function for shape in uses.values() if shape.function]
        if not functions:
            return _for_all_lists([shape for shape in uses.values() if shape.depth])
        if len({(function.count, function.is_variadic) for function in functions}) > 1:
            return ANY
        given = tuple(map(shapes.union, zip(*(f.parameters for f in functions), strict=True)))
        result = plain(shapes.union(plain(f.result.kinds) for f in functions).kinds)
        shape = shapes.function_of(FunctionShape(given, functions[0].is_variadic, result))
        passed = {
            argument
            for call, function in self._inference.callees.items()
            if not function.bundled
            for argument in call.arguments
        }
        reads = (node for node, state in self._names.reads.items() if state is parameter)
        is_only_called = all(node in uses or node in passed for node in reads)
        return shape if is_only_called else shape._replace(kinds=ty.ANY)


def _called_with(arguments: tuple[Shape, ...], result: Shape = ANY) -> Shape:
    return shapes.function_of(FunctionShape(arguments, False, result))


def _starting_with(items: list[Shape]) -> Shape:
    return shapes.fixed_list(*items)._replace(kinds=ty.ANY_LIST, is_open=True)


def _for_all_lists(wanted: list[Shape]) -> Shape:
    """A List that has the positions of all the `wanted` ones."""
    if not wanted or not all(shape.is_open for shape in wanted):
        return next((shape for shape in wanted if not shape.is_open), ANY)
    items = [ANY] * max(len(shape.items or ()) for shape in wanted)
    for shape in wanted:
        for index, item in enumerate(shape.items or ()):
            items[index] = item if items[index] == ANY else items[index]
    return _starting_with(items)
