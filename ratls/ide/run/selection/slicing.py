"""Backward slicing: finds the earlier code that a selection depends on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import cast

from ratlang.names.bindings import Definition, Names
from ratlang.project.bundled import Effect
from ratlang.semantics.accesses import AccessFinder
from ratlang.semantics.liveness import NOTHING_LIVE, Liveness
from ratlang.syntax import tree as t
from ratlang.syntax.source import Span
from ratls.ide.run.selection.route import route_to
from ratls.ide.run.selection.streams import InputCode, StreamReads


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
    code = cast("list[t.Statement]", [*route.steps, *statements])
    part = t.Tree(0, selection.end, code, [], [], [], [])
    finder = AccessFinder(names, part, (definition.name for definition in loop_names))
    wanted = _Criterion(finder, StreamReads(finder, parameters + loop_names, code_for))
    for statement in reversed(statements):
        wanted.include(statement)

    found = Slice(is_in_loop=bool(route.loops))
    needs_input: dict[Definition, bool] = {}
    starts: dict[t.Node | Definition, int] = {step: step.start for step in route.steps}
    starts |= {d: d.statement.items.end for d in loop_names if type(d.statement) is t.Each}
    for step in sorted(starts, key=starts.__getitem__)[::-1]:
        if isinstance(step, Definition):
            needs_input[step] = wanted.include_input(step.name)
        elif wanted.depends_on(step):
            wanted.include(step)
            found.steps.append(step)
    found.steps.reverse()
    found.holes = {step: route.holes[step] for step in found.steps if step in route.holes}

    needs_input |= {parameter: wanted.include_input(parameter.name) for parameter in parameters}
    for definition in (*parameters, *loop_names):
        # Reflection may read any input. That alone is no reason to ask for the implicit `args`.
        is_needed = needs_input[definition] or (wanted.live.any_name and bool(definition.place))
        if is_needed or wanted.live.any_name or wanted.depends_on_argument(definition):
            found.inputs[definition] = is_needed
    for definition in names.file_scope.values():
        is_wanted = wanted.has(definition.name) or (wanted.live.any_name and definition.function)
        if definition.kind in ("use", "self") and is_wanted:
            found.functions.append(definition)
    return found


class _Criterion:
    """The slicing criterion: what the slice so far needs from the code before it."""

    def __init__(self, finder: AccessFinder, reads: StreamReads) -> None:
        self.live = NOTHING_LIVE
        self._streams = Effect.NONE
        self._finder = finder
        self._reads = reads

    def has(self, name: str) -> bool:
        """Whether `name` itself is wanted: its value, or only that it is bound."""
        return name in self.live.values or name in self.live.bindings

    def depends_on(self, step: t.Node) -> bool:
        """Whether `step` may change something that is wanted."""
        live, code = self.live, self._finder.of_each(_falling_through(step))
        changeable = filter(self._finder.can_change, chain(live.values, live.bindings))
        return bool(
            (code.writes_any and (live.any_name or any(changeable)))
            or (code.writes if live.any_name else code.writes & live.values)
            or code.defines & live.bindings
            or (self._streams and self._streams & self._reads.of(code, with_missing_inputs=True))
        )

    def depends_on_argument(self, parameter: Definition) -> bool:
        """Whether evaluating a parameter's value reads a stream that is wanted."""
        return bool(self._streams and self._streams & self._reads.of_input(parameter).effects)

    def include(self, step: t.Node) -> None:
        """Add `step` to the slice, and move the criterion to just before it."""
        live = Liveness(self._finder).before([step], self.live)
        if type(step) is t.Assignment and step.name and step.keyword != "update":
            # An earlier definition of the name would only make this one fail.
            live = live._replace(bindings=live.bindings - {step.name.name})
        self.live = live
        self._streams |= self._reads.of(self._finder.of(step))

    def include_input(self, name: str) -> bool:
        """Supply a parameter or a loop name, and say whether it was wanted."""
        was_wanted = self.has(name)
        self.live = self.live.without(name)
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
