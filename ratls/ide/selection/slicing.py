"""Finds the earlier code that a selection depends on, going backwards from it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ratlang.names.bindings import Definition, Names
from ratlang.syntax import tree as t
from ratlang.syntax.source import Span
from ratls.ide.selection.effects import EffectFinder, Passed


@dataclass
class Slice:
    steps: list[t.Node] = field(default_factory=list)
    """What runs before the selection, in order."""
    is_in_loop: bool = False
    inputs: dict[Definition, bool] = field(default_factory=dict)
    """Parameters and loop names: True if it is read, False if only reflection might reach it."""
    functions: list[Definition] = field(default_factory=list)


def slice_for(names: Names, selection: Span, statements: Sequence[t.Node], passed: Passed) -> Slice:
    """`statements` are the selection, parsed on its own."""
    earlier: list[t.Node] = []
    loops: list[t.Loop | t.Each] = []
    for node, inner in _path_to(selection, names.module.tree):
        before = (child for child in node.children() if child.end <= selection.start)
        earlier += filter(None, (_evaluated(names, child, node) for child in before))
        if type(node) is t.Assignment and inner and inner is node.name:
            earlier.append(node)
        elif isinstance(node, t.Loop | t.Each) and inner and inner in _inside_of(node):
            loops.append(node)

    wanted = _Wanted(EffectFinder(names, [*earlier, *statements], passed))
    for statement in reversed(statements):
        wanted.take(statement)
    found = Slice(is_in_loop=bool(loops))
    for step in reversed(earlier):
        if wanted.depends_on(step):
            wanted.take(step)
            found.steps.append(step)
    found.steps.reverse()

    loop_names = [d for d in names.definitions if d.statement in loops]
    for definition in (*names.file_scope.values(), *loop_names):
        is_read = definition.name in wanted.values or definition.name in wanted.bindings
        may_be_called = is_read or (wanted.any_name and definition.function)
        if definition.kind in ("use", "self") and may_be_called:
            found.functions.append(definition)
        elif definition.kind in ("parameter", "each") and (is_read or wanted.any_name):
            found.inputs[definition] = is_read
    return found


class _Wanted:
    """What the code that has been taken so far needs from the code before it."""

    def __init__(self, effects: EffectFinder) -> None:
        self.values: set[str] = set()
        self.bindings: set[str] = set()
        """Names that are updated, and so must be defined, whatever their value."""
        self.any_name = False
        self._input = False
        self._effects = effects

    def depends_on(self, step: t.Node) -> bool:
        nodes = list(_going_on(step))
        effects = self._effects.of(nodes)
        return bool(
            (effects.writes if self.any_name else effects.writes & self.values)
            or _assigned(nodes, "let", "mutable") & self.bindings
            or (self._input and self._effects.reads_input(effects))
        )

    def take(self, step: t.Node) -> None:
        effects = self._effects.of(t.walk(step))
        self.bindings |= effects.writes - _assigned(list(t.walk(step)), "let", "mutable")
        self.bindings -= _assigned([step], "let", "mutable")
        self.values -= _assigned([step], "let", "mutable", "update")
        self.values |= effects.reads - _loop_names(step)
        self.any_name |= effects.reads_any
        self._input = self._input or effects.reads_any or self._effects.reads_input(effects)


def _assigned(nodes: list[t.Node], *keywords: str) -> set[str]:
    assignments = (node for node in nodes if type(node) is t.Assignment)
    return {node.name.name for node in assignments if node.name and node.keyword in keywords}


def _loop_names(step: t.Node) -> set[str]:
    return {node.name.name for node in t.walk(step) if type(node) is t.Each and node.name}


def _inside_of(loop: t.Loop | t.Each) -> tuple[t.Node | None, ...]:
    return (loop.name, loop.body) if type(loop) is t.Each else (loop.body,)


def _path_to(selection: Span, node: t.Node | None) -> Iterator[tuple[t.Node, t.Node | None]]:
    """The nodes around the selection, from the outermost, each with its child on the way."""
    while node:
        inner = next((child for child in node.children() if child.covers(selection)), None)
        yield node, inner
        is_reached = inner and selection.covers(inner) and type(inner) is not t.Invalid
        node = None if is_reached else inner


def _evaluated(names: Names, child: t.Node, parent: t.Node) -> t.Node | None:
    """What is evaluated of `child` on the way to a later child. Other branches are not taken."""
    if type(child) is t.Arm:
        return child.guard
    if type(parent) is t.Call and child is not parent.callee:
        function, index = names.callee(parent), parent.children().index(child) - 1
        return None if function and function.signature.is_lazy(index) else child
    is_binder = child is getattr(parent, "name", None)
    return None if is_binder or isinstance(child, t.Block | t.Use | t.Header) else child


def _going_on(step: t.Node) -> Iterator[t.Node]:
    """All in `step` but the blocks that jump out of it: what they do cannot reach the selection."""
    pending = [(step, False)]
    while pending:
        node, is_in_loop = pending.pop()
        last = node.statements[-1] if type(node) is t.Block and node.statements else None
        jumps = isinstance(last, t.Return | t.Break)
        if not jumps or (is_in_loop and any(type(inner) is t.Break for inner in t.walk(node))):
            yield node
            is_in_loop |= isinstance(node, t.Loop | t.Each)
            pending += [(child, is_in_loop) for child in reversed(node.children())]
