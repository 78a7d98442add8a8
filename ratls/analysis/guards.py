"""Guards: conditions that may keep a program from reaching code that would fail.

The checker does not evaluate conditions. So it reports nothing that depends on a value which an
earlier condition tests.
"""

from collections.abc import Iterable, Iterator, Mapping

from ratlang.names.bindings import Names
from ratlang.project.module import Module
from ratlang.syntax import tree as t

_SKIPPING = (t.If, t.Each, t.Choice, t.Infix)
_ORDERINGS = ("<", "<=", ">", ">=")


class Tests:
    """Expressions that a program asks something about, which are known by their spelling."""

    def __init__(self, module: Module, tested: Iterable[t.Node]) -> None:
        self._source = module.source
        last_first = sorted(tested, key=lambda node: node.start, reverse=True)
        self._first_tests = {self._spelling(node): node.start for node in last_first}

    def precede(self, node: t.Node) -> bool:
        """Whether the same expression is tested earlier in the file."""
        return (
            bool(self._first_tests)
            and self._first_tests.get(self._spelling(node), node.end) < node.start
        )

    def _spelling(self, node: t.Node) -> str:
        return "".join(self._source[t.unwrap(node)].split())


def type_tests(module: Module, callees: Mapping[t.Call, Module]) -> Tests:
    """The expressions whose type is tested, as in `is_list(x)` or `x < list[]`."""
    calls = (call for call, function in callees.items() if function.traits.tests_type)
    tested = [argument for call in calls for argument in call.arguments]
    for node in filter(is_list_test, module.tree.find_all(t.Infix)):
        tested += node.operands
    return Tests(module, tested)


def length_tests(module: Module, callees: Mapping[t.Call, Module]) -> Tests:
    """The expressions whose `length` is taken."""
    calls = (call for call, function in callees.items() if function.is_builtin("auto/length"))
    return Tests(module, (argument for call in calls for argument in call.arguments))


def is_list_test(node: t.Infix) -> bool:
    """Whether this orders a value against the empty List, which every Rat comes before."""
    return node.operators[0].kind in _ORDERINGS and any(
        (type(side) is t.ListLiteral and not side.items)
        or (type(side) is t.Text and not side.value)
        for side in node.operands
    )


def is_guarded(names: Names, place: t.Node, *constants: t.Node) -> bool:
    """Whether reaching `place` depends on a condition about a variable that `constants` read."""
    related, tree = related_variables(names, *constants), names.module.tree
    constructs = (node for kind in _SKIPPING for node in tree.find_all(kind))
    return bool(related) and any(
        condition.end <= place.start
        and not related.isdisjoint(_variables(names, condition))
        and (construct.covers(place) or _may_leave(names, construct))
        for construct, condition in _conditions(constructs)
    )


def guards_within(names: Names, loop: t.Loop | t.Each, place: t.Node) -> Iterator[t.Node]:
    """The conditions in `loop` that may keep some of its rounds from reaching `place`."""
    nodes = [*t.walk(loop)]
    changing = {n.name.name for n in nodes if isinstance(n, t.Assignment | t.Each) and n.name}
    for construct, condition in _conditions(nodes):
        is_before = loop.body.start <= condition.start and condition.end <= place.start
        may_skip = is_before and (construct.covers(place) or _may_leave(names, construct))
        if may_skip and not changing.isdisjoint(t.names_in(condition)):
            yield condition


def related_variables(names: Names, *nodes: t.Node) -> set[str]:
    """The variables that `nodes` read, and those that share a source with them."""
    return _related(names, _variables(names, *nodes))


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


def _conditions(nodes: Iterable[t.Node]) -> Iterator[tuple[t.Node, t.Node]]:
    """Each of `nodes` that may skip code, with each expression that decides whether it does."""
    for node in nodes:
        if type(node) is t.If:
            yield node, node.condition
        elif type(node) is t.Each:
            yield node, node.items
        elif type(node) is t.Choice:
            deciding = (node.subject, *(arm.guard for arm in node.arms))
            yield from ((node, part) for part in deciding if part)
        elif type(node) is t.Infix and node.operators[0].kind in ("&&", "||"):
            yield from ((node, operand) for operand in node.operands[:-1])


def _may_leave(names: Names, construct: t.Node) -> bool:
    return any(type(n) in (t.Return, t.Break) or n in names.dead_ends for n in t.walk(construct))
