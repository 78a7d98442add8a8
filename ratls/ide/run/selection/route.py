"""The code that runs before a selection, along the branches that lead to it."""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field

from ratlang.names.bindings import Names
from ratlang.project.bundled import TREE_TAKERS
from ratlang.semantics.results import function_results, results
from ratlang.syntax import tree as t
from ratlang.syntax.source import Span


@dataclass
class Route:
    """`steps` are the statements and expressions before the selection, in the order that they run.

    `loops` are those around it. If it is in a lazy argument, the function decides what runs first.
    So the whole call is a step, with a name in that argument's place, and `holes` has that name.
    """

    steps: list[t.Node] = field(default_factory=list)
    loops: list[t.Loop | t.Each] = field(default_factory=list)
    holes: dict[t.Node, t.Name] = field(default_factory=dict)


def route_to(names: Names, selection: Span, statements: Sequence[t.Node]) -> Route:
    """The route to `selection`, whose code is `statements`."""
    route = Route()
    jumps = any(isinstance(n, t.Return | t.Break) for each in statements for n in t.walk(each))
    for node, inner in _path_to(selection, names.module.tree):
        if type(node) is t.Call and inner and not jumps and _may_be_lazy(names, node, inner):
            hole = t.Name(inner.start, inner.start, f"%argument{len(route.holes)}")
            call = copy(node)
            call.arguments = [hole if each is inner else each for each in node.arguments]
            route.steps.append(call)
            route.holes[call] = hole
        else:
            route.steps += _steps_in(names, node, selection)
        if type(node) is t.Assignment and inner and inner is node.name:
            route.steps.append(node)
        elif isinstance(node, t.Loop | t.Each) and inner:
            is_in_heading = type(node) is t.Each and inner is node.items
            route.loops += [] if is_in_heading else [node]
    return route


def stays_a_tree(names: Names, selected: t.Node) -> bool:
    """Whether the program leaves a tree from `parse` or `variable` unevaluated at `selected`."""
    tree = names.module.tree
    places: list[t.Node] = [node.value for node in tree.find_all(t.Assignment) if not node.lazy]
    for call in tree.find_all(t.Call):
        places += call.arguments if names.as_call_of(call, TREE_TAKERS) else ()
    places = [node for node in places if type(t.unwrap(node)) is t.Call]
    if not names.module.folder:  # a script's result stays a tree, and a function's does not
        places += [*function_results(tree), *tree.find_all(t.Return)]
    # The selection was parsed on its own, so its nodes are matched by their spans.
    spans = {(node.start, node.end) for node in map(t.unwrap, places)}
    return all((node.start, node.end) in spans for node in map(t.unwrap, results(selected)))


def _path_to(selection: Span, node: t.Node | None) -> Iterator[tuple[t.Node, t.Node | None]]:
    """The nodes around the selection, from the outermost, each with its child on the way."""
    while node:
        inner = next((child for child in node.children() if child.covers(selection)), None)
        yield node, inner
        is_reached = inner and selection.covers(inner) and type(inner) is not t.Invalid
        node = None if is_reached else inner


def _may_be_lazy(names: Names, call: t.Call, argument: t.Node) -> bool:
    """Whether `argument` may be evaluated in another order than from left to right."""
    if argument is call.callee:
        return False
    function, index = names.callee(call), call.children().index(argument) - 1
    if function is None:
        return True
    return function.signature.is_lazy(index) and not (index == 0 and function.traits.catches)


def _steps_in(names: Names, node: t.Node, selection: Span) -> Sequence[t.Node]:
    """What `node` evaluates before it reaches the selection."""
    before = [child for child in node.children() if child.end <= selection.start]
    match node:
        case t.Call() if function := names.callee(node):
            arguments = enumerate(before[1:])
            return [each for index, each in arguments if not function.signature.is_lazy(index)]
        case t.Infix() if len(before) > 1 and names.operator_functions(node):
            operands = node.operands[: len(before)]
            operators = node.operators[: len(before) - 1]
            return [t.Infix(node.start, before[-1].end, operands, operators)]
        case t.Choice():
            return _steps_in_choice(names, node, selection)
        case t.Assignment() | t.Each():
            before = [child for child in before if child is not node.name]
        case t.Arm():
            return []  # its guard is among the steps of its Choice
    return [child for child in before if not isinstance(child, t.Block | t.Use | t.Header)]


def _steps_in_choice(names: Names, choice: t.Choice, selection: Span) -> Sequence[t.Node]:
    guards = [arm.guard for arm in choice.arms if arm.guard.end <= selection.start]
    if guards and (type(choice.test) is t.Parenthesized or names.operator_functions(choice)):
        tests = copy(choice)  # comparing calls a function, which may have effects too
        tests.arms = [t.Arm(g.start, g.end, g, t.Block(g.end, g.end, [])) for g in guards]
        tests.otherwise = None
        return [tests]
    heading = [part for part in (choice.test, choice.subject) if isinstance(part, t.Node)]
    return [*(part for part in heading if part.end <= selection.start), *guards]
