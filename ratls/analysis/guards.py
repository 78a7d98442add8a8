"""Guards: conditions that may keep a program from reaching code that would fail.

The checker does not evaluate conditions. So it reports nothing that depends on a value which an
earlier condition tests.
"""

from collections.abc import Iterator, Mapping

from ratlang.names.bindings import Names
from ratlang.project.module import Module
from ratlang.syntax import tree as t

_ORDERINGS = ("<", "<=", ">", ">=")


class TypeTests:
    """The expressions whose type a program tests, as in `is_list(x)` or `x < list[]`."""

    def __init__(self, module: Module, callees: Mapping[t.Call, Module]) -> None:
        self._source = module.source
        calls = (call for call, function in callees.items() if function.traits.tests_type)
        tested = [argument for call in calls for argument in call.arguments]
        for node in filter(is_list_test, module.tree.find_all(t.Infix)):
            tested += node.operands
        tested.sort(key=lambda node: node.start, reverse=True)
        self._first_tests = {self._spelling(node): node.start for node in tested}

    def precede(self, node: t.Node) -> bool:
        """Whether the type of the same expression is tested earlier in the file."""
        return (
            bool(self._first_tests)
            and self._first_tests.get(self._spelling(node), node.end) < node.start
        )

    def _spelling(self, node: t.Node) -> str:
        return "".join(self._source[t.unwrap(node)].split())


def is_list_test(node: t.Infix) -> bool:
    """Whether this orders a value against the empty List, which every Rat comes before."""
    return node.operators[0].kind in _ORDERINGS and any(
        (type(side) is t.ListLiteral and not side.items)
        or (type(side) is t.Text and not side.value)
        for side in node.operands
    )


def is_guarded(names: Names, place: t.Node, *constants: t.Node) -> bool:
    """Whether reaching `place` depends on a condition about a variable that `constants` read."""
    related = _related(names, _variables(names, *constants))
    return bool(related) and any(
        condition.end <= place.start
        and not related.isdisjoint(_variables(names, condition))
        and (construct.covers(place) or _may_leave(names, construct))
        for construct, condition in _conditions(names.module.tree)
    )


def _variables(names: Names, *nodes: t.Node) -> set[str]:
    return {name for name in t.names_in(*nodes) if not names.function(name)}


def _related(names: Names, variables: set[str]) -> set[str]:
    """`variables`, with those that they are computed from, and those computed from any of these."""
    if not variables:
        return variables
    assignments = names.module.tree.find_all(t.Assignment)
    flows = [(node.name.name, _variables(names, node.value)) for node in assignments if node.name]
    related = {*variables}
    for target, sources in reversed(flows):
        related |= sources if target in related else set()
    for target, sources in flows:
        related |= set() if related.isdisjoint(sources) else {target}
    return related


def _conditions(tree: t.Tree) -> Iterator[tuple[t.Node, t.Node]]:
    """Each construct that may skip code, with each expression that decides whether it does."""
    yield from ((node, node.condition) for node in tree.find_all(t.If))
    yield from ((node, node.items) for node in tree.find_all(t.Each))
    for choice in tree.find_all(t.Choice):
        deciding = (choice.subject, *(arm.guard for arm in choice.arms))
        yield from ((choice, part) for part in deciding if part)
    for infix in tree.find_all(t.Infix):
        if infix.operators[0].kind in ("&&", "||"):
            yield from ((infix, operand) for operand in infix.operands[:-1])


def _may_leave(names: Names, construct: t.Node) -> bool:
    return any(type(n) in (t.Return, t.Break) or n in names.dead_ends for n in t.walk(construct))
