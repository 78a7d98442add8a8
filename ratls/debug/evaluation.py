"""Evaluates the user's expressions in a stopped call, without changing the run."""

import signal
from _thread import interrupt_main
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from io import StringIO
from threading import Thread
from time import monotonic, sleep
from typing import NamedTuple

from ratlang.compiler.fast_paths import bundled_callee
from ratlang.compiler.program import Program
from ratlang.library.module import Module
from ratlang.names.flow import resolve
from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.runtime.scope import Scope
from ratlang.runtime.values import Value, are_rats
from ratlang.syntax import tree as t
from ratlang.syntax.source import Source
from ratlang.tracing.frames import Frame, frames_from
from ratlang.tracing.steps import Stepper
from ratls.debug.wire import RequestError

SECONDS = 2
TOO_SLOW = "Stopped, because it took too long"

_TICK_SECONDS = 0.1


class Watchdog:
    """Interrupts the main thread when it is past a time limit."""

    def __init__(self) -> None:
        self._deadline: float | None = None
        signal.signal(signal.SIGINT, self._on_signal)
        Thread(target=self._watch, daemon=True).start()

    @contextmanager
    def limit(self, seconds: float) -> Iterator[None]:
        """Raise RequestError from code that takes longer, once it is outside GMP."""
        try:
            self._deadline = monotonic() + seconds
            try:
                yield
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

    `uses` has each name that it mentions, with what is done to it: the bundled function that takes
    it first, or "". It is None if the expression can reach any name.
    """

    run: Callable[[], Value]
    scope: Scope
    uses: dict[str, set[str]] | None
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
            run, scope, uses, updates = self._loaded(code, frame.place.module)
            variables = frame.variables()
            if changed := updates & variables.keys():
                raise RequestError(f"An expression cannot change the run's `{min(changed)}`")
            scope.mutables.clear()
            scope.values = {
                name: value
                if uses and _only_looks(uses[name], name, frame)
                else frame.snapshot(name, value)
                for name, value in variables.items()
                if uses is None or name in uses
            }
            if are_rats(scope.values.values()):
                return run()
            with self._run_protected(frame):
                return run()
        except RatError as error:
            raise RequestError(error.message) from None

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
        takers = {
            call.arguments[0]: bundled_callee(names, call)
            for call in tree.find_all(t.Call)
            if call.arguments
        }
        uses: dict[str, set[str]] = {}
        for name in tree.find_all(t.Name):
            uses.setdefault(name.name, set()).add(takers.get(name, ""))
        updates = {
            a.name.name for a in tree.find_all(t.Assignment) if a.name and a.keyword == "update"
        }
        return _Loaded(run, scope, None if names.reflects else uses, updates)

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


def _only_looks(takers: set[str], name: str, frame: Frame) -> bool:
    """Whether a List is safe without a copy, which a condition would pay for at each hit."""
    return takers <= ({"auto/length"} if frame.owns_rows(name) else {"auto/length", "auto/element"})
