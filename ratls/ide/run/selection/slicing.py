"""Finds the earlier code that a selection depends on, going backwards from it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ratlang.names.bindings import Definition, Names
from ratlang.syntax import tree as t
from ratlang.syntax.source import Span
from ratls.ide.run.selection.effects import EffectFinder, InputCode
from ratls.ide.run.selection.route import route_to
from ratls.ide.run.selection.streams import NO_STREAMS


@dataclass
class Slice:
    """The part of a file that a selection needs."""

    steps: list[t.Node] = field(default_factory=list)
    """What runs before the selection, in order."""
    holes: dict[t.Node, t.Name] = field(default_factory=dict)
    """For a step that is a call around the selection, the name that stands for that argument."""
    is_in_loop: bool = False
    inputs: dict[Definition, bool] = field(default_factory=dict)
    """Parameters and loop names: True if it must have a value, False if it may go without."""
    functions: list[Definition] = field(default_factory=list)


def slice_for(
    names: Names, selection: Span, statements: Sequence[t.Node], code_for: InputCode
) -> Slice:
    """The slice for `selection`, whose code, parsed on its own, is `statements`."""
    route = route_to(names, selection, statements)
    parameters = [d for d in names.file_scope.values() if d.kind == "parameter"]
    loop_names = [d for d in names.definitions if d.statement in route.loops]
    effects = EffectFinder(names, [*route.steps, *statements], parameters + loop_names, code_for)
    wanted = _Wanted(effects)
    for statement in reversed(statements):
        wanted.take(statement)

    found = Slice(is_in_loop=bool(route.loops))
    needs_input: dict[Definition, bool] = {}
    events: list[t.Node | Definition] = [*route.steps, *loop_names]
    for step in sorted(events, key=_start)[::-1]:
        if isinstance(step, Definition):
            needs_input[step] = wanted.take_input(step.name)
        elif wanted.depends_on(step):
            wanted.take(step)
            found.steps.append(step)
    found.steps.reverse()
    found.holes = {step: route.holes[step] for step in found.steps if step in route.holes}

    needs_input |= {parameter: wanted.take_input(parameter.name) for parameter in parameters}
    for definition in (*parameters, *loop_names):
        # Reflection may read any input. The implicit `args` is not worth asking for on that ground.
        is_needed = needs_input[definition] or (wanted.any_name and bool(definition.place))
        if is_needed or wanted.any_name or wanted.depends_on_argument(definition):
            found.inputs[definition] = is_needed
    for definition in names.file_scope.values():
        is_wanted = wanted.has(definition.name) or (wanted.any_name and definition.function)
        if definition.kind in ("use", "self") and is_wanted:
            found.functions.append(definition)
    return found


def _start(step: t.Node | Definition) -> int:
    """Where a step starts, or where a loop's name gets its value."""
    if isinstance(step, Definition):
        assert type(step.statement) is t.Each
        return step.statement.items.end
    return step.start


class _Wanted:
    """What the slice so far needs from the code before it."""

    def __init__(self, effects: EffectFinder) -> None:
        self.any_name = False
        self._values: set[str] = set()
        self._bindings: set[str] = set()
        """Names of which it only matters whether, and how, they are defined."""
        self._streams = NO_STREAMS
        self._effects = effects

    def has(self, name: str) -> bool:
        """Whether `name` is wanted: its value, or only that it is bound."""
        return name in self._values or name in self._bindings

    def depends_on(self, step: t.Node) -> bool:
        """Whether `step` may change something that is wanted."""
        finder = self._effects
        effects = finder.of(_falling_through(step))
        if effects.runs_any and (
            self.any_name or any(map(finder.can_change, self._values | self._bindings))
        ):
            return True
        writes = effects.defines | effects.updates
        return bool(
            (writes if self.any_name else writes & self._values)
            or effects.defines & self._bindings
            or (self._streams and self._streams & finder.streams(effects, with_missing_inputs=True))
        )

    def depends_on_argument(self, parameter: Definition) -> bool:
        """Whether working out a parameter's value draws from a stream that is wanted."""
        summary = self._effects.input_summary(parameter) if self._streams else None
        return bool(summary and summary.drawn & self._streams)

    def take(self, step: t.Node) -> None:
        """Add `step` to the code that runs: what it gives is supplied, what it needs is wanted."""
        effects = self._effects.of(t.walk(step))
        # A definition fails if its name is bound, and `attempt` can tell.
        self._bindings |= effects.updates | effects.defines
        if type(step) is t.Assignment and step.name:
            self._values.discard(step.name.name)
            if step.keyword != "update":
                self._bindings.discard(step.name.name)
        self._values |= effects.reads
        self.any_name |= effects.reads_any
        self._streams |= self._effects.streams(effects)

    def take_input(self, name: str) -> bool:
        """Supply a parameter or a loop name, and say whether it was wanted."""
        was_wanted = self.has(name)
        self._values.discard(name)
        self._bindings.discard(name)
        return was_wanted


def _falling_through(step: t.Node) -> Iterator[t.Node]:
    """The nodes of `step` after which the program may go on to the next step.

    That leaves out a block that ends in `return`, or in a `break` out of the step. In an argument
    nothing is left out, since an error may end the block early and be caught.
    """
    pending = [(step, False)]
    while pending:
        node, is_in_loop = pending.pop()
        last = node.statements[-1] if type(node) is t.Block and node.statements else None
        jumps = isinstance(last, t.Return | t.Break)
        if type(node) is t.Call:
            yield from t.walk(node)
        elif not jumps or (is_in_loop and any(type(inner) is t.Break for inner in t.walk(node))):
            yield node
            is_in_loop |= isinstance(node, t.Loop | t.Each)
            pending += [(child, is_in_loop) for child in reversed(node.children())]
