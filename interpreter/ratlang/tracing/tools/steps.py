"""Numbers the steps of a run, and calls back at selected ones.

The same program with the same input always takes the same steps, so running it again up to a step
number restores that state. Nothing is recorded: a run of any length takes the same memory.
"""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import repeat
from operator import length_hint
from threading import Lock
from types import FrameType, TracebackType
from typing import Literal, NamedTuple

from ratlang.compiler.frames import Frame, frames_from, frames_in
from ratlang.compiler.mode import Probe, Site, Variable
from ratlang.names.bindings import Names
from ratlang.project.module import Module
from ratlang.runtime.errors import Located
from ratlang.runtime.values import Value
from ratlang.semantics.results import results
from ratlang.syntax import tree as t
from ratlang.tracing.non_finite import NonFiniteWatch

StepKind = Literal["start", "result", "non-finite", "input", "error"]

_NEVER = sys.maxsize
_EXHAUSTED: Iterator[bool] = iter(())

_START = "if next(state.countdown, 1): probe_start = on_probe(state)"
_RESULT = "if next(state.countdown, 1): on_probe(state, value)"
_COUNTING_START = f"""
{_START}
elif state.tests_condition and next(hits.to_skip, 1): probe_start = call_back(state)
"""
_CONDITIONAL_START = f"""
{_START}
elif state.tests_condition:
    try: probe_is_due = test(*variables) == 1 and next(hits.to_skip, 1)
    except Exception: probe_is_due = 1
    if probe_is_due: probe_start = call_back(state)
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


class _ProbeState:
    """The state of the probe at one Site. It calls the Stepper when `countdown` is exhausted."""

    __slots__ = ("condition", "countdown", "is_selected", "kind", "site", "tests_condition")
    countdown: Iterator[bool]
    is_selected: bool  # whichever call reaches it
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
    """Calls `on_step` at the steps chosen with `select`, and at all steps that have no Site.

    Only the modules that `steps_in` accepts have steps. A step that is not selected costs one
    `next` on a shared countdown, which counts the step and is exhausted at step `from_step`.
    """

    reads_frames = True

    def __init__(self, steps_in: Callable[[Module], bool], on_step: Callable[[Step], None]) -> None:
        self.steps_in = steps_in
        self.names: dict[Module, Names] = {}
        """What the names mean in each module that has been compiled."""
        self.has_scopes = False
        """Whether lazy or parsed code in any of those can assign to a variable, in its Scope."""
        self.is_interrupted = False
        self.condition_at: Callable[[Site], Condition | None] = lambda _: None
        """Gives a Site's current Condition. A probe keeps the one it was compiled with."""
        self.conditions: dict[Site, Condition] = {}
        """The Conditions that have been compiled into probes."""
        self._lock = Lock()  # guards the probes' countdowns
        self._on_step = on_step
        self._states: list[_ProbeState] = []
        self._conditional_states: list[_ProbeState] = []
        self._results: dict[Module, set[t.Node]] = {}
        self._is_suspended = False
        self._restart_countdown(0, _NEVER)
        self.select(lambda _: False)

    @property
    def count(self) -> int:
        """How many steps have been taken."""
        return self._from_step - 1 - length_hint(self._countdown)

    def select(
        self,
        is_selected: Callable[[Site], bool],
        from_step: int | None = None,
        calls: Sequence[Frame] = (),
        *,
        tests_conditions: bool = False,
    ) -> None:
        """Choose the steps to call back at.

        They are those whose Site `is_selected`, those directly in one of the `calls`, and all from
        step number `from_step` on. With `tests_conditions`, a Site's Condition may leave steps out.
        """
        self._tests_conditions = tests_conditions
        self._calls = {call.python for call in calls}
        self._calling_modules = {call.place.module for call in calls}
        self._is_selected, self.is_interrupted = is_selected, False
        self._restart_countdown(self.count, from_step or _NEVER)

    def interrupt(self) -> None:
        """Call back at every step, until the next `select`. Any thread may call this."""
        with self._lock:
            self.is_interrupted = True
            for state in self._states:
                state.countdown = _EXHAUSTED

    def take_step(self, kind: StepKind, value: Value = None) -> Step:
        """Count a step in the middle of a statement, call back, and return the Step."""
        step = Step(self._count_step(), kind, sys._getframe(1), value=value)
        if not self._is_suspended:
            self._on_step(step)
        return step

    def stack(self, step: Step) -> Iterator[Frame]:
        """The calls that are open at a step and have steps, innermost first."""
        frames = frames_in(step.traceback) if step.traceback else frames_from(step.frame)
        return (frame for frame in frames if self.steps_in(frame.place.module))

    def previous(self, step: Step) -> int:
        """The number of the statement before `step` in its call, or else in a caller.

        Only steps at which `on_step` was called are considered. If there is none, it is 0.
        """
        starts = (frame.python.f_locals.get("probe_start", 0) for frame in self.stack(step))
        return next(filter(None, starts), 0)

    @contextmanager
    def suspended(self) -> Iterator[None]:
        """Stop counting steps, so that the user's expressions can call the program's functions."""
        count, from_step = self.count, self._from_step
        self._is_suspended = True
        testing = [state for state in self._conditional_states if state.tests_condition]
        for state in testing:
            state.tests_condition = False
        try:
            yield
        finally:
            self._is_suspended = False
            for state in testing:
                state.tests_condition = True
            if self.count != count:
                self._restart_countdown(count, from_step)

    def resolved(self, names: Names) -> None:
        self.names[names.module] = names
        self.has_scopes |= bool(names.volatile) or names.reflects

    def before(self, site: Site) -> Probe | None:
        if not (is_step(site) and self.steps_in(site.module)):
            return None
        if not (condition := self.condition_at(site)):
            return Probe(_START, **self._register(_ProbeState(site, "start")))
        self.conditions[site] = condition
        self._conditional_states.append(state := _ProbeState(site, "start", condition))
        test, variables, hits = condition
        objects = {
            "test": test,
            "hits": hits,
            "call_back": self._call_back,
            **self._register(state),
        }
        return Probe(_CONDITIONAL_START if test else _COUNTING_START, variables, **objects)

    def after(self, site: Site) -> Probe | None:
        module = site.module
        if module not in self._results:
            self._results[module] = _results(module.tree) if self.steps_in(module) else set()
        if site.node not in self._results[module]:
            return None
        return Probe(_RESULT, **self._register(_ProbeState(site, "result")))

    def made_non_finite(self, value: Value) -> None:
        self.take_step("non-finite", value)

    def failed(self, error: Located, traceback: TracebackType | None) -> None:
        self._on_step(Step(self._count_step(), "error", sys._getframe(), None, error, traceback))

    def _register(self, state: _ProbeState) -> dict[str, object]:
        """Register a probe's state, and return the objects that its template names."""
        with self._lock:
            self._states.append(state)
            self._update(state)
        return {"next": next, "state": state, "on_probe": self._on_probe}

    def _call_back(self, state: _ProbeState) -> int:
        """Call back at the step that a probe has just counted, and give its number."""
        number = self.count
        self._on_step(Step(number, state.kind, sys._getframe(1), state.site))
        return number

    def _on_probe(self, state: _ProbeState, value: Value = None) -> int:
        """Count a step. If it is selected, call back and return its number, and otherwise 0."""
        if self._is_suspended:
            return 0
        frame = sys._getframe(1)
        is_selected = state.is_selected or frame in self._calls or self.is_interrupted
        if not (is_selected or next(self._countdown, True)):
            return 0
        number = self._count_step()
        self._on_step(Step(number, state.kind, frame, state.site, value))
        return number

    def _count_step(self) -> int:
        """Count a step, and give its number."""
        if next(self._countdown, True):
            self._from_step += 1
        return self.count

    def _restart_countdown(self, count: int, from_step: int) -> None:
        """Call back from step `from_step` on, given that `count` steps have been taken."""
        self._from_step = max(from_step, count + 1)
        self._countdown = repeat(False, self._from_step - count - 1)
        with self._lock:
            for state in self._states:
                self._update(state)

    def _update(self, state: _ProbeState) -> None:
        site, is_selected = state.site, self._is_selected(state.site)
        needs_frame_check = self.is_interrupted or site.module in self._calling_modules
        is_current = state.condition is not None and state.condition is self.condition_at(site)
        may_test = is_current and self._tests_conditions and not needs_frame_check
        state.tests_condition = is_selected and may_test
        state.is_selected = is_selected and not may_test
        state.countdown = _EXHAUSTED if state.is_selected or needs_frame_check else self._countdown


def _results(tree: t.Tree) -> set[t.Node]:
    """The statements that can end a function, and have a call in them."""
    found = (*tree.find_all(t.Return), *results(tree))
    return {node for node in found if any(type(inner) is t.Call for inner in t.walk(node))}
