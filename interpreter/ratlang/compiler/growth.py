"""Finds the sums and products whose size must be tested, so that large ones move to GMP.

A test costs as much as the arithmetic, so it is left out where it cannot pay:

- A product is tested unless it is used up at once, as by a comparison or by `modulo`.
- A sum is tested only if it can double on each iteration, as `update c = a + b` can where `a` and
  `b` both come from `c`. Any other sum gains one bit each time the iterations double.
- A sum that is stored by `replace_element` is not tested: memory runs out long before GMP would add
  the cells of a table much quicker.
"""

from collections import defaultdict
from collections.abc import Iterator

from ratlang.compiler.fast_paths import COMPARISONS, bundled_callee
from ratlang.names.bindings import Names
from ratlang.syntax import tree as t

# The argument whose size does not pass on to the result.
_CONSUMED_ARGUMENT = {"auto/element": 1, "sys/modulo": 0, "sys/replace_element": 1}


class Growth:
    """Which sums and products of one function need a test of their size."""

    def __init__(self, names: Names) -> None:
        self._names = names
        self._consumed = {part for node in self._consumers() for part in _arithmetic_in(node)}
        self._doubling = set(self._doubling_sums()) - self._consumed - set(self._cells())

    def may_grow(self, node: t.Infix) -> bool:
        """Whether the result of a chain of arithmetic needs the test."""
        if node.operators[0].kind in "+-":
            return node in self._doubling
        return node not in self._consumed or len(node.operands) > 2

    def _consumers(self) -> Iterator[t.Node]:
        """The expressions that are only compared, reduced by `modulo`, or used as a position."""
        tree = self._names.module.tree
        if self._names.project.replaced_operators:
            return
        for infix in tree.find_all(t.Infix):
            if infix.operators[0].kind in COMPARISONS:
                yield from infix.operands
        for call in tree.find_all(t.Call):
            index = _CONSUMED_ARGUMENT.get(bundled_callee(self._names, call))
            if index is not None:
                yield call.arguments[index]

    def _cells(self) -> Iterator[t.Node]:
        """The new elements in calls of `replace_element`."""
        for call in self._names.module.tree.find_all(t.Call):
            if bundled_callee(self._names, call) == "sys/replace_element":
                yield t.unwrap(call.arguments[2])

    def _doubling_sums(self) -> Iterator[t.Infix]:
        """The sums with two or more terms that depend on the variable which the sum goes into."""
        flows = list(self._flows())
        feeds = defaultdict(set)
        for target, value in flows:
            for name in _names_in(value):
                feeds[name].add(target)
        for target, value in flows:
            sums = [n for n in t.walk(value) if type(n) is t.Infix and n.operators[0].kind in "+-"]
            fed = _reachable(feeds, target) if sums else set()
            for node in sums:
                terms = [term for term in node.operands if not fed.isdisjoint(_names_in(term))]
                if len(terms) > 1 and not any(map(_is_product, terms)):  # which has its own test
                    yield node

    def _flows(self) -> Iterator[tuple[str, t.Node]]:
        """The data flow, as pairs of a name and a value that goes into it.

        There is none to follow in a function with no loop and no recursion.
        """
        module = self._names.module
        tree, header = module.tree, module.header
        own_name = header.name.name if header and header.name else ""
        recursions = [call for call in tree.find_all(t.Call) if self._names.callee(call) is module]
        if not (recursions or tree.loops):
            return
        for node in tree.find_all(t.Assignment):
            if node.name:
                yield node.name.name, node.value
                if recursions:  # any variable may be part of the function's result
                    yield own_name, node.name
        for call in recursions:
            for parameter, argument in zip(module.signature.named, call.arguments, strict=False):
                yield parameter.name.name if parameter.name else "", argument


def _arithmetic_in(node: t.Node) -> Iterator[t.Infix]:
    """The sums and products that make up `node` itself, apart from those in calls and the like."""
    node = t.unwrap(node)
    if type(node) is t.Infix and node.operators[0].kind in "+-*":
        yield node
        if node.operators[0].kind != "*":
            for operand in node.operands:
                yield from _arithmetic_in(operand)


def _is_product(node: t.Node) -> bool:
    return type(node) is t.Infix and node.operators[0].kind == "*"


def _names_in(node: t.Node) -> set[str]:
    return {inner.name for inner in t.walk(node) if type(inner) is t.Name}


def _reachable(edges: dict[str, set[str]], start: str) -> set[str]:
    reached, pending = {start}, [start]
    while pending:
        new = edges[pending.pop()] - reached
        reached |= new
        pending += new
    return reached
