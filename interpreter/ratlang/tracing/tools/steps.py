"""Numbers the steps of a run, and calls back at those that are asked for.

The same program with the same input always takes the same steps, so a number names a moment that
can be reached again. Nothing is recorded: a run of any length takes the same memory.
"""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import repeat
from operator import length_hint
from threading import Lock
from types import FrameType, TracebackType
from typing import Literal, NamedTuple

from ratlang.compiler.emitter import Emitter
from ratlang.compiler.statements import Lowering
from ratlang.names.bindings import Names
from ratlang.project.module import Module
from ratlang.runtime.errors import Located
from ratlang.runtime.values import Value
from ratlang.semantics.results import results
from ratlang.syntax import tree as t
from ratlang.tracing.frames import Frame, frames_from, frames_in
from ratlang.tracing.non_finite import NonFiniteWatch
from ratlang.tracing.probes import Probe, Variable
from ratlang.tracing.sites import Site

StepKind = Literal["start", "result", "non-finite", "input", "error"]

_NEVER = sys.maxsize
_RUN_DOWN: Iterator[bool] = iter(())

_START = "if next(gate.clock, 1): probe_start = reach(gate)"
_RESULT = "if next(gate.clock, 1): reach(gate, value)"
_COUNTING_START = f"""
{_START}
elif gate.tests_condition and next(hits.to_skip, 1): probe_start = report(gate)
"""
_CONDITIONAL_START = f"""
{_START}
elif gate.tests_condition:
    try: probe_is_due = test(*variables) == 1 and next(hits.to_skip, 1)
    except Exception: probe_is_due = 1
    if probe_is_due: probe_start = report(gate)
"""


class Step(NamedTuple):
    """A moment at which a run can stop. `frame` is the innermost Python frame just then.

    - `start`: the statement or lazy expression at `site` is about to run.
    - `result`: the statement at `site`, which has a call in it, ends its function with `value`.
    - `non-finite`: an operation has made `value`, which is `nan` or an infinity.
    - `input`: the program is about to read.
    - `error`: the run has failed with the error `value`, leaving `traceback`.
    """

    number: int
    kind: StepKind
    frame: FrameType
    site: Site | None = None
    value: Value = None
    traceback: TracebackType | None = None


class HitCounter:
    """Counts the hits of a breakpoint. A probe counts one by taking an item from `to_skip`.

    `next_accepted` takes the number of a hit, and gives that of the next one to act on.
    """

    def __init__(self, next_accepted: Callable[[int], int | None]) -> None:
        self._next_accepted = next_accepted
        self._skip_from(0)

    def count_hit(self) -> bool:
        """Count a hit, and tell whether the breakpoint acts on it."""
        if is_accepted := next(self.to_skip, True):
            self._skip_from(self._accepted)
        return is_accepted

    def _skip_from(self, count: int) -> None:
        self._accepted = self._next_accepted(count) or _NEVER
        self.to_skip = repeat(False, self._accepted - count - 1)


class Condition(NamedTuple):
    """A test that is compiled into a probe, so that most hits of a breakpoint need no callback.

    The probe calls back if `test` of the `variables` fails, or if it gives 1 and `hits` has none
    left to skip. It leaves that hit uncounted. With no `test`, every hit counts.
    """

    test: Callable[..., Value] | None
    variables: Sequence[Variable]
    hits: HitCounter


class _Gate:
    """Decides whether the probe at one Site calls back: it does once `clock` is exhausted."""

    __slots__ = ("clock", "condition", "is_watched", "kind", "site", "tests_condition")
    clock: Iterator[bool]
    is_watched: bool  # in every call
    tests_condition: bool

    def __init__(self, site: Site, kind: StepKind, condition: Condition | None = None) -> None:
        self.condition = condition
        self.site = site
        self.kind = kind


def is_step(site: Site) -> bool:
    """Whether a run can stop on reaching a Site. An empty loop has no other place to stop."""
    if isinstance(site.node, t.Loop | t.Each) and site.kind == "round":
        return not site.node.body.executable
    return site.kind in ("statement", "lazy")


class Stepper(NonFiniteWatch):
    """Calls `on_step` at the steps that `watch` asks for, and at all that have no Site.

    Only the modules that `steps_in` accepts have steps. One that is not watched costs a single
    `next` on a shared iterator, which counts it and runs down at the step that is waited for.
    """

    def __init__(self, steps_in: Callable[[Module], bool], on_step: Callable[[Step], None]) -> None:
        self.steps_in = steps_in
        self.names: dict[Module, Names] = {}
        """What the names mean in each module that has been compiled."""
        self.has_scopes = False
        """Whether any of those keeps variables in a Scope."""
        self.is_interrupted = False
        self.condition_at: Callable[[Site], Condition | None] = lambda _: None
        """The Condition that a watched Site has now. A probe keeps the one it was compiled with."""
        self.conditions: dict[Site, Condition] = {}
        """The Conditions that have been compiled into probes."""
        self._lock = Lock()  # for the gates' clocks
        self._on_step = on_step
        self._gates: list[_Gate] = []
        self._conditional_gates: list[_Gate] = []
        self._results: dict[Module, set[t.Node]] = {}
        self._is_suspended = False
        self._wind(0, _NEVER)
        self.watch(lambda _: False)

    @property
    def count(self) -> int:
        """How many steps have been taken."""
        return self._alarm - 1 - length_hint(self._clock)

    def watch(
        self,
        is_watched: Callable[[Site], bool],
        alarm: int | None = None,
        calls: Sequence[Frame] = (),
        *,
        tests_conditions: bool = False,
    ) -> None:
        """Choose the steps to call back at.

        They are those whose Site `is_watched`, those directly in one of the `calls`, and all from
        step number `alarm` on. With `tests_conditions`, a Site's Condition may leave steps out.
        """
        self._tests_conditions = tests_conditions
        self._calls = {call.python for call in calls}
        self._calling_modules = {call.place.module for call in calls}
        self._is_watched, self.is_interrupted = is_watched, False
        self._wind(self.count, alarm or _NEVER)

    def interrupt(self) -> None:
        """Call back at every step, until the next `watch`. Any thread may call this."""
        with self._lock:
            self.is_interrupted = True
            for gate in self._gates:
                gate.clock = _RUN_DOWN

    def take(self, kind: StepKind, value: Value = None) -> Step:
        """Count a step that is within a statement, call back, and give it."""
        step = Step(self._tick(), kind, sys._getframe(1), value=value)
        if not self._is_suspended:
            self._on_step(step)
        return step

    def stack(self, step: Step) -> Iterator[Frame]:
        """The calls that are open at a step and have steps, innermost first."""
        frames = frames_in(step.traceback) if step.traceback else frames_from(step.frame)
        return (frame for frame in frames if self.steps_in(frame.place.module))

    def previous(self, step: Step) -> int:
        """The number of the statement before `step` in its call, or else in a caller.

        Only steps that were called back count. With none, it is 0.
        """
        starts = (frame.python.f_locals.get("probe_start", 0) for frame in self.stack(step))
        return next(filter(None, starts), 0)

    @contextmanager
    def suspended(self) -> Iterator[None]:
        """Count no steps meanwhile, so that a watch expression can call the program's functions."""
        count, alarm = self.count, self._alarm
        self._is_suspended = True
        testing = [gate for gate in self._conditional_gates if gate.tests_condition]
        for gate in testing:
            gate.tests_condition = False
        try:
            yield
        finally:
            self._is_suspended = False
            for gate in testing:
                gate.tests_condition = True
            if self.count != count:
                self._wind(count, alarm)

    def lowering(self, names: Names, out: Emitter, *, all_in_scope: bool) -> Lowering:
        lowering = super().lowering(names, out, all_in_scope=all_in_scope)
        self.names[names.module] = names
        self.has_scopes |= lowering.variables.needs_scope
        return lowering

    def before(self, site: Site) -> Probe | None:
        if not (is_step(site) and self.steps_in(site.module)):
            return None
        if not (condition := self.condition_at(site)):
            return Probe(_START, **self._add(_Gate(site, "start")))
        self.conditions[site] = condition
        self._conditional_gates.append(gate := _Gate(site, "start", condition))
        test, variables, hits = condition
        objects = {"test": test, "hits": hits, "report": self._report, **self._add(gate)}
        return Probe(_CONDITIONAL_START if test else _COUNTING_START, variables, **objects)

    def after(self, site: Site) -> Probe | None:
        module = site.module
        if module not in self._results:
            self._results[module] = _results(module.tree) if self.steps_in(module) else set()
        if site.node not in self._results[module]:
            return None
        return Probe(_RESULT, **self._add(_Gate(site, "result")))

    def made_non_finite(self, value: Value) -> None:
        self.take("non-finite", value)

    def failed(self, error: Located, traceback: TracebackType | None) -> None:
        self._on_step(Step(self._tick(), "error", sys._getframe(), None, error, traceback))

    def _add(self, gate: _Gate) -> dict[str, object]:
        """Register a gate, and give the objects that its probe's template names."""
        with self._lock:
            self._gates.append(gate)
            self._set(gate)
        return {"next": next, "gate": gate, "reach": self._reach}

    def _report(self, gate: _Gate) -> int:
        """Call back at the step that a probe has just counted, and give its number."""
        number = self.count
        self._on_step(Step(number, gate.kind, sys._getframe(1), gate.site))
        return number

    def _reach(self, gate: _Gate, value: Value = None) -> int:
        if self._is_suspended:
            return 0
        frame = sys._getframe(1)
        is_wanted = gate.is_watched or frame in self._calls or self.is_interrupted
        if not (is_wanted or next(self._clock, True)):
            return 0
        number = self._tick()
        self._on_step(Step(number, gate.kind, frame, gate.site, value))
        return number

    def _tick(self) -> int:
        """Count a step, and give its number."""
        if next(self._clock, True):
            self._alarm += 1
        return self.count

    def _wind(self, count: int, alarm: int) -> None:
        """Set the clock, after `count` steps, to run down at step `alarm`."""
        self._alarm = max(alarm, count + 1)
        self._clock = repeat(False, self._alarm - count - 1)
        with self._lock:
            for gate in self._gates:
                self._set(gate)

    def _set(self, gate: _Gate) -> None:
        site, is_watched = gate.site, self._is_watched(gate.site)
        may_be_wanted = self.is_interrupted or site.module in self._calling_modules
        is_current = gate.condition is not None and gate.condition is self.condition_at(site)
        may_test = is_current and self._tests_conditions and not may_be_wanted
        gate.tests_condition = is_watched and may_test
        gate.is_watched = is_watched and not may_test
        gate.clock = _RUN_DOWN if gate.is_watched or may_be_wanted else self._clock


def _results(tree: t.Tree) -> set[t.Node]:
    """The statements that can end a function, and have a call in them."""
    found = (*tree.find_all(t.Return), *results(tree))
    return {node for node in found if any(type(inner) is t.Call for inner in t.walk(node))}
