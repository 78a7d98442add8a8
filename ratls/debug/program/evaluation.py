"""Evaluates the user's expressions in a stopped call, without changing the run."""

import signal
from _thread import interrupt_main
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from io import StringIO
from threading import Thread
from time import monotonic, sleep
from typing import NamedTuple, TypeVar

from ratlang.compiler.fast_paths import bundled_callee
from ratlang.compiler.program import Program
from ratlang.names.bindings import Names
from ratlang.names.flow import resolve
from ratlang.project.module import Module
from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.runtime.scope import Scope
from ratlang.runtime.values import Value, are_rats
from ratlang.syntax import tree as t
from ratlang.syntax.source import Source
from ratlang.tracing.frames import Frame, frames_from
from ratlang.tracing.tools.steps import Condition, HitCounter, Stepper
from ratls.debug.program.conditions import compile_condition
from ratls.debug.wire import RequestError

T = TypeVar("T")

SECONDS = 2
TOO_SLOW = "Stopped, because it took too long"

_TICK_SECONDS = 0.1


class Watchdog:
    """Interrupts the main thread when it is past a time limit."""

    def __init__(self) -> None:
        self._deadline: float | None = None
        signal.signal(signal.SIGINT, self._on_signal)
        Thread(target=self._watch, daemon=True).start()

    def call(self, seconds: float, function: Callable[..., T], *arguments: object) -> T:
        """Call `function`. After `seconds`, raise RequestError as soon as it is outside GMP."""
        try:
            self._deadline = monotonic() + seconds
            try:
                return function(*arguments)
            finally:
                self._deadline = None
        except KeyboardInterrupt:
            raise RequestError(TOO_SLOW) from None

    def _is_late(self) -> bool:
        deadline = self._deadline
        return deadline is not None and monotonic() > deadline

    def _watch(self) -> None:
        while True:
            sleep(_TICK_SECONDS)
            if self._is_late():
                interrupt_main()

    def _on_signal(self, *_: object) -> None:
        if self._is_late():  # and not a signal that comes after the code has finished
            self._deadline = None
            raise KeyboardInterrupt


class _Loaded(NamedTuple):
    """An expression that is ready to `run` in `scope`.

    `mentions` has each name in it, with the bundled functions whose first argument that name is,
    and "" for any other mention. It is None if the expression can reach any name, as `parse` can.
    `updates` has the names that it assigns to.
    """

    run: Callable[[], Value]
    scope: Scope
    mentions: dict[str, set[str]] | None
    updates: set[str]


class Evaluator:
    """Evaluates code with a call's variables as constants, and with input and output of its own."""

    def __init__(self, stepper: Stepper, run_console: Console) -> None:
        self._stepper = stepper
        self._run_console = run_console
        self._output = StringIO()
        self._console = Console(StringIO(), self._output)
        self._program = lru_cache(lambda project: Program(project, self._console))
        self._loaded = lru_cache(self._load)

    def evaluate(self, code: str, frame: Frame) -> Value:
        """The value of `code` in `frame`. Raises RequestError."""
        self.take_output()
        try:
            run, scope, mentions, updates = self._loaded(code, frame.place.module)
            variables = frame.variables() if mentions is None else frame.variables_among(mentions)
            if updates and (changed := updates & variables.keys()):
                raise RequestError(f"An expression cannot change the run's `{min(changed)}`")
            scope.mutables.clear()
            scope.values = variables
            if are_rats(variables.values()):  # the usual condition, which needs no protection
                return run()
            for name, value in variables.items():
                if mentions is None or _needs_copy(name, mentions[name], frame):
                    variables[name] = frame.snapshot(name, value)
            with self._run_protected(frame):
                return run()
        except RatError as error:
            raise RequestError(error.message) from None

    def compile_condition(self, code: str, hits: HitCounter, around: Names) -> Condition | None:
        """A breakpoint's condition in the module `around`, if a probe can run it."""
        return compile_condition(code, hits, around, self._program(around.project))

    def take_output(self) -> str:
        """What the last expression has written."""
        if text := self._output.getvalue():
            self._output.seek(0)
            self._output.truncate()
        return text

    def _load(self, code: str, module: Module) -> _Loaded:
        around = self._stepper.names[module]
        entry, program = Module(Source(code, label="<expression>")), self._program(around.project)
        scope = program.new_scope()
        bound = around.file_scope.values()
        scope.functions |= {d.name: d.function for d in bound if d.function and d.kind != "auto"}
        run = program.load_entry(entry, scope, stack_room=False)
        names, tree = resolve(entry, around.project, scope.functions), entry.tree
        callees = {
            call.arguments[0]: bundled_callee(names, call)
            for call in tree.find_all(t.Call)
            if call.arguments
        }
        mentions: dict[str, set[str]] = {}
        for name in tree.find_all(t.Name):
            mentions.setdefault(name.name, set()).add(callees.get(name, ""))
        updates = {
            a.name.name for a in tree.find_all(t.Assignment) if a.name and a.keyword == "update"
        }
        return _Loaded(run, scope, None if names.reflects else mentions, updates)

    @contextmanager
    def _run_protected(self, frame: Frame) -> Iterator[None]:
        """Undo what the run's own code does if a Function or a lazy value leads into it."""
        with ExitStack() as undo:
            undo.enter_context(self._stepper.suspended())
            undo.enter_context(self._run_console.diverted_to(self._console))
            if self._stepper.has_scopes:  # lazy code can assign to no other variables
                for scope in {outer.scope for outer in frames_from(frame.python)}:
                    if scope:
                        undo.enter_context(scope.restored())
            yield


def _needs_copy(name: str, callees: set[str], frame: Frame) -> bool:
    """Whether an expression must get a copy of a List, since it might keep or disturb the List.

    A copy is avoided where it can be, since a condition would pay for it at each hit.
    """
    harmless = {"auto/length"} if frame.owns_rows(name) else {"auto/length", "auto/element"}
    return not callees <= harmless
