"""The process that runs the program, stops it, and runs it again to go back."""

import gc
import os
import pickle
import sys
from collections import deque
from collections.abc import Callable
from functools import partial
from io import StringIO
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from time import process_time

from ratlang.base.garbage import collect_garbage_rarely
from ratlang.base.limits import deep_recursion
from ratlang.compiler.frames import Frame, frames_from
from ratlang.compiler.mode import Mode, Site
from ratlang.project.module import Module
from ratlang.project.project import Files
from ratlang.runtime.console import Console
from ratlang.runtime.values import NAN, Value
from ratlang.tracing.tools.steps import HitCounter, Step, Stepper
from ratls.debug.breakpoints import Breakpoint
from ratls.debug.messages import (
    Configure,
    Exited,
    InputLine,
    Instruction,
    Output,
    Pause,
    Query,
    Recording,
    Report,
    Response,
    Resume,
    SourceLoaded,
    Stopped,
    TimeLimit,
)
from ratls.debug.program import goals
from ratls.debug.program.active_breakpoints import ActiveBreakpoints
from ratls.debug.program.evaluation import (
    TIME_LIMIT_SECONDS,
    ConsoleDefinitions,
    FrameEvaluator,
    Watchdog,
)
from ratls.debug.program.inspection import Inspector, problem_at
from ratls.debug.program.running import run_launch
from ratls.debug.program.streams import ProgramOutput, TypedInput
from ratls.debug.wire import Json

_STEP_HISTORY = 10_000
_LEAST_RECOMPILE_SECONDS = 0.02
_WAITING_FOR_INPUT = "The program is waiting for input. Type a line here, or ^D to end the input.\n"


class _Recompile(BaseException):
    """Ends a run, so that it is compiled with the present conditions and goes on where it was."""


class Runner:
    """Runs a Recording, again for each step back, and executes the adapter's Instructions."""

    def __init__(self, recording: Recording) -> None:
        self._recording = recording
        self._instructions: SimpleQueue[Instruction] = SimpleQueue()
        self._files = _RecordedFiles(recording)
        self._watchdog = Watchdog()
        self._console_definitions = ConsoleDefinitions()
        self._stepped_from: deque[int] = deque(maxlen=_STEP_HISTORY)  # for stepping back
        self._logged: dict[int, int] = {}  # for each breakpoint, the last step that it logged at
        self._has_asked_for_input = bool(recording.input_lines)
        # A process that replaces another leaves all Instructions until it has replayed the run.
        self._is_replacement = recording.step > 0
        self._goal = goals.Goal()
        if self._is_replacement or (recording.launch.stops_on_entry and recording.launch.debugs):
            self._goal = goals.AtStep(recording.step or 1, "entry")
        self._resume_step = 0  # while recompiling: the step at which the last run was left
        self._non_finite_lines: set[tuple[Module, int, bool]] = set()
        self._prepare({})

    def receive(self, instruction: Instruction) -> None:
        """Queue an Instruction from another thread. The run executes it at its next step."""
        self._instructions.put(instruction)
        self._stepper.interrupt()

    def run(self) -> int:
        """Run until the program ends, and give its exit status."""
        launch = self._recording.launch
        while True:
            self._select_steps()
            mode = self._stepper if launch.debugs else Mode()
            try:
                return run_launch(launch, self._files, self._console, self._output.stderr, mode)
            except goals.Restart as restart:
                self._goal = restart.goal
                self._non_finite_lines.clear()
                self._prepare({})
            except _Recompile:
                self._prepare(self._breakpoints.hits)

    def _prepare(self, hits: dict[int, HitCounter]) -> None:
        """Set up a fresh run, whose breakpoints start with these `hits`."""
        recording, given = self._recording, self._recording.launch.stdin
        stdin = TypedInput(recording, self._wait_for_input) if given is None else StringIO(given)
        self._output = ProgramOutput(recording, _send)
        self._console = Console(stdin, self._output.stdout)
        self._stepper = Stepper(recording.launch.steps_in, self._on_step)
        self._evaluator = FrameEvaluator(self._stepper, self._console, self._console_definitions)
        self._breakpoints = ActiveBreakpoints(
            self._stepper, hits, self._evaluator.compile_condition, self._evaluate, self._log
        )
        self._breakpoints.replace(recording.configuration.breakpoints)
        self._stepper.condition_at = self._breakpoints.condition_at
        self._started, self._uncompiled_seconds = process_time(), 0.0

    def _select_steps(self) -> None:
        """Ask the Stepper to call back at the steps that the goal and the breakpoints need."""
        if self._resume_step:
            self._stepper.select(lambda _: False, self._resume_step)
            return
        goal = self._goal

        def is_selected(site: Site) -> bool:
            # Hits are counted during a replay too.
            here = self._breakpoints.at(site)
            counts = any(goal.needs_breakpoints or one.options.hit_condition for one in here)
            return counts or goal.enters_calls

        self._stepper.select(
            is_selected, goal.from_step, goal.calls, tests_conditions=not goal.enters_calls
        )
        if self._has_instructions():
            self._stepper.interrupt()

    def _has_instructions(self) -> bool:
        return not (self._instructions.empty() or self._is_replacement)

    def _on_step(self, step: Step) -> None:
        if self._resume_step:
            if step.number < self._resume_step and step.kind != "error":
                if self._stepper.is_interrupted:  # by an Instruction, which has to wait
                    self._select_steps()
                return
            self._resume_step = 0
            self._select_steps()
        if self._stepper.is_interrupted:
            while self._has_instructions():
                self._execute(self._instructions.get(), step)
            self._select_steps()
        hit = self._hit_breakpoints(step)
        cause = hit[0].reason if hit else None
        if not step.site:
            if not (frame := next(self._stepper.stack(step), None)):
                return
            cause = "exception" if self._matches_filter(step, frame) else None
        if reason := self._goal.reason_to_stop(step, cause, self._stepper):
            self._stop(step, reason, hit)

    def _hit_breakpoints(self, step: Step) -> list[Breakpoint]:
        """Hit the breakpoints at a step, and give those that stop the run.

        A condition that was set after its module was compiled is evaluated slowly. Once that has
        taken a third of the run's time, it is cheaper to recompile and run up to this step again.
        """
        site = step.site
        condition = site and type(self._goal) is goals.Goal and self._breakpoints.condition_at(site)
        if not (site and condition) or condition is self._stepper.conditions.get(site):
            return self._breakpoints.stopping(step)
        now = process_time()
        if self._uncompiled_seconds > max(_LEAST_RECOMPILE_SECONDS, (now - self._started) / 3):
            self._resume_step = step.number
            raise _Recompile
        hit = self._breakpoints.stopping(step)
        self._uncompiled_seconds += process_time() - now
        return hit

    def _matches_filter(self, step: Step, frame: Frame) -> bool:
        """Whether an exception filter stops the run.

        A line stops only at its first `nan`, and at its first infinity.
        """
        filters = self._recording.configuration.filters
        if step.kind != "non-finite" or "nan" not in filters:
            return step.kind == "error" and "error" in filters
        module = frame.place.module
        line = (module, module.source.line_of(frame.place.span.start), step.value is NAN)
        is_first = line not in self._non_finite_lines
        self._non_finite_lines.add(line)
        return is_first

    def _execute(self, instruction: Instruction, running_at: Step | None = None) -> None:
        match instruction:
            case Configure() | InputLine():
                self._recording.add(instruction)
                self._breakpoints.replace(self._recording.configuration.breakpoints)
            case Pause() if running_at and not self._goal.is_replaying(running_at):
                self._goal = goals.AtStep(running_at.number, "pause")

    def _stop(self, step: Step, reason: str, hit: list[Breakpoint]) -> None:
        """Answer Queries until an Instruction resumes the run."""
        stack = list(self._stepper.stack(step))
        source = stack[-1].place.module.source
        if not source.path:
            _send(SourceLoaded(source))
        if not self._is_replacement:
            _send(Stopped(step.number, _stopped_event(step, reason, hit)))
        self._is_replacement = False
        numbering = self._recording.numbering
        inspector = Inspector(
            step, stack, numbering, self._evaluator, self._with_time_limit, _print_to_console
        )
        while not isinstance(instruction := self._instructions.get(), Resume):
            if isinstance(instruction, Query):
                _send(
                    Response.of(
                        partial(inspector.answer, instruction.command, instruction.arguments)
                    )
                )
            else:
                self._execute(instruction)
        self._resume(instruction.command, step, stack)

    def _resume(self, command: str, step: Step, stack: list[Frame]) -> None:
        match command:
            case "continue":
                self._stepped_from.clear()
                self._goal = goals.Goal()
            case "reverseContinue":
                self._stepped_from.clear()
                raise goals.Restart(goals.PreviousStop(step.number))
            case "stepBack" if self._stepped_from:
                raise goals.Restart(goals.AtStep(self._stepped_from.pop(), "step"))
            case "stepBack":
                raise goals.Restart(goals.PreviousStatement(step.number))
            case _:
                self._stepped_from.append(step.number)
                self._goal = goals.NextStep(command, stack)
        self._select_steps()

    def _wait_for_input(self, has_come: Callable[[], bool]) -> None:
        step = self._stepper.take_step("input")
        while not has_come():
            if not self._has_asked_for_input and self._instructions.empty():
                self._has_asked_for_input = True
                _print_to_console(_WAITING_FOR_INPUT)
            instruction = self._instructions.get()
            if isinstance(instruction, Pause) and next(self._stepper.stack(step), None):
                self._stop(step, "pause", [])
            else:
                self._execute(instruction, step)

    def _evaluate(self, code: str, step: Step) -> Value:
        frame = next(frames_from(step.frame))
        return self._watchdog.call(TIME_LIMIT_SECONDS, self._evaluator.evaluate, code, frame)

    def _with_time_limit(self, seconds: float, answer: Callable[[], Json]) -> Json:
        """Call `answer` with a time limit. The adapter enforces it too, even inside GMP."""
        _send(TimeLimit(seconds))
        return self._watchdog.call(seconds, answer)

    def _log(self, breakpoint_: Breakpoint, step: Step, message: str) -> None:
        is_new = step.number > self._logged.get(breakpoint_.id, 0)
        if is_new and not self._goal.is_replaying(step):
            self._logged[breakpoint_.id] = step.number
            _print_to_console(f"{message}\n")


class _RecordedFiles(Files):
    """Sends the adapter each source that is read, so that a replay runs the same text."""

    def __init__(self, recording: Recording) -> None:
        super().__init__(map(Module, recording.sources.values()))
        self._known = set(recording.sources)

    def module(self, path: Path) -> Module:
        module = super().module(path)
        if path not in self._known and not (module.bundled or module.unreadable):
            self._known.add(path)
            _send(SourceLoaded(module.source))
        return module


def _stopped_event(step: Step, reason: str, hit: list[Breakpoint]) -> Json:
    if reason == "exception":
        description = "Paused on an error" if step.kind == "error" else "Paused on nan or infinity"
        return {"reason": reason, "description": description, "text": problem_at(step)}
    if reason.endswith("breakpoint"):
        return {"reason": reason, "hitBreakpointIds": [one.id for one in hit]}
    return {"reason": reason}


def _print_to_console(text: str) -> None:
    _send(Output("console", text))


def _send(report: Report) -> None:
    sys.stdout.buffer.write(pickle.dumps(report))
    sys.stdout.buffer.flush()


def _receive(runner: Runner) -> None:
    """Pass Instructions on, and exit when the input ends, as it does when the adapter ends."""
    try:
        while True:
            runner.receive(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def main() -> None:
    """Run the Recording that comes first on standard input."""
    recording: Recording = pickle.load(sys.stdin.buffer)
    runner = Runner(recording)
    os.chdir(recording.launch.folder)  # messages name files from the working folder
    Thread(target=_receive, args=(runner,), daemon=True).start()
    gc.freeze()
    collect_garbage_rarely()
    with deep_recursion():
        _send(Exited(runner.run()))
    os._exit(0)


if __name__ == "__main__":
    main()
