"""Where a run is heading: on from a step, or from the start to an earlier one."""

from collections.abc import Sequence

from ratlang.tracing.frames import Frame
from ratlang.tracing.tools.steps import Step, Stepper

# Watching every step is slow, so the one before is first looked for among so many.
_NEARBY_STEPS = 20_000


class Rewind(BaseException):
    """Ends a run, so that it starts again with another `goal`. rat cannot catch it."""

    def __init__(self, goal: "Goal") -> None:
        self.goal = goal


class Goal:
    """Where a run is to stop. This base stops only at breakpoints and exception filters."""

    alarm: int | None = None
    """The step from which on all are to be looked at."""
    calls: Sequence[Frame] = ()
    """The calls whose own steps are to be looked at."""
    enters_calls = False
    """Whether every step is to be looked at."""
    needs_breakpoints = True
    """Whether breakpoints and exception filters matter on the way."""

    def is_repeating(self, step: Step) -> bool:
        """Whether the user has been past `step` and is not to notice it again."""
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
        self.alarm = self._number = number
        self._reason = reason

    def is_repeating(self, step: Step) -> bool:
        # How deep a recursion gets depends a little on what is watched, so it may fail sooner.
        return step.number < self._number and step.kind != "error"

    def reason_to_stop(self, step: Step, cause: str | None, stepper: Stepper) -> str | None:
        return None if self.is_repeating(step) else self._reason


class _Search(Goal):
    """A run up to the step with a `number`, which finds an earlier step and rewinds to it."""

    def __init__(self, number: int) -> None:
        self.alarm = self._number = number

    def is_repeating(self, step: Step) -> bool:
        return True

    def _is_over(self, step: Step) -> bool:
        return step.number >= self._number or step.kind == "error"


class PreviousStatement(_Search):
    """The search for the statement before a step, in its call or else in a caller."""

    needs_breakpoints = False

    def __init__(self, number: int, reach: int = _NEARBY_STEPS) -> None:
        super().__init__(number)
        self._reach = reach
        self.alarm = self._first = max(number - reach, 1)

    def reason_to_stop(self, step: Step, cause: str | None, stepper: Stepper) -> str | None:
        if not self._is_over(step):
            return None
        previous = stepper.previous(step)
        if previous >= self._first:
            raise Rewind(AtStep(previous, "step"))
        if self._first > 1:
            raise Rewind(PreviousStatement(self._number, self._reach * 30))
        raise Rewind(AtStep(1, "entry"))


class PreviousStop(_Search):
    """The search for the last earlier step at which a breakpoint or a filter stops the run."""

    _found = AtStep(1, "entry")

    def reason_to_stop(self, step: Step, cause: str | None, stepper: Stepper) -> str | None:
        if self._is_over(step):
            raise Rewind(self._found)
        if cause:
            self._found = AtStep(step.number, cause)
        return None
