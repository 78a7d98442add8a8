"""Goals: where a run is to stop next. Going back restarts the run with a new goal."""

from collections.abc import Sequence

from ratlang.compiler.frames import Frame
from ratlang.tracing.tools.steps import Step, Stepper

# A callback at every step is slow, so the previous statement is first sought in this many steps.
_FIRST_WINDOW = 20_000


class Restart(BaseException):
    """Ends a run, so that it starts again with another `goal`. rat cannot catch it."""

    def __init__(self, goal: "Goal") -> None:
        self.goal = goal


class Goal:
    """Where a run is to stop. This base stops only at breakpoints and exception filters."""

    from_step: int | None = None
    """`reason_to_stop` is called at every step from this one on."""
    calls: Sequence[Frame] = ()
    """It is also called at the steps directly in these calls."""
    enters_calls = False
    """Whether it is called at every step."""
    needs_breakpoints = True
    """Whether breakpoints and exception filters matter on the way."""

    def is_replaying(self, step: Step) -> bool:
        """Whether `step` is being replayed, so that it must not log or pause."""
        return False

    def reason_to_stop(self, step: Step, cause: str | None, stepper: Stepper) -> str | None:
        """Why the run stops at `step`, if it does; a breakpoint or a filter may give `cause`."""
        return cause


class NextStep(Goal):
    """The goal of stepping in, over or out, as `command` says, from the top of `stack`."""

    def __init__(self, command: str, stack: Sequence[Frame]) -> None:
        self.enters_calls = command == "stepIn"
        self.calls = stack
        self._own = None if command == "stepOut" else stack[0].python
        self._callers = {frame.python for frame in stack[1:]}

    def reason_to_stop(self, step: Step, cause: str | None, stepper: Stepper) -> str | None:
        starts_here = step.kind == "start" and (self.enters_calls or step.frame is self._own)
        return cause or ("step" if starts_here or step.frame in self._callers else None)


class AtStep(Goal):
    """The goal of stopping at the step with a `number`, and at nothing before it."""

    needs_breakpoints = False

    def __init__(self, number: int, reason: str) -> None:
        self.from_step = self._number = number
        self._reason = reason

    def is_replaying(self, step: Step) -> bool:
        # Callbacks use stack, so a recursion that is too deep may fail sooner in a replay.
        return step.number < self._number and step.kind != "error"

    def reason_to_stop(self, step: Step, cause: str | None, stepper: Stepper) -> str | None:
        return None if self.is_replaying(step) else self._reason


class _Search(Goal):
    """A replay up to step `number`, which finds an earlier step and restarts to stop there."""

    def __init__(self, number: int) -> None:
        self.from_step = self._number = number

    def is_replaying(self, step: Step) -> bool:
        return True

    def _is_over(self, step: Step) -> bool:
        return step.number >= self._number or step.kind == "error"


class PreviousStatement(_Search):
    """The search for the statement before a step, in its call or else in a caller."""

    needs_breakpoints = False

    def __init__(self, number: int, window: int = _FIRST_WINDOW) -> None:
        super().__init__(number)
        self._window = window
        self.from_step = self._first = max(number - window, 1)

    def reason_to_stop(self, step: Step, cause: str | None, stepper: Stepper) -> str | None:
        if not self._is_over(step):
            return None
        previous = stepper.previous(step)
        if previous >= self._first:
            raise Restart(AtStep(previous, "step"))
        if self._first > 1:
            raise Restart(PreviousStatement(self._number, self._window * 30))
        raise Restart(AtStep(1, "entry"))


class PreviousStop(_Search):
    """The search for the last earlier step at which a breakpoint or a filter stops the run."""

    _found = AtStep(1, "entry")

    def reason_to_stop(self, step: Step, cause: str | None, stepper: Stepper) -> str | None:
        if self._is_over(step):
            raise Restart(self._found)
        if cause:
            self._found = AtStep(step.number, cause)
        return None
