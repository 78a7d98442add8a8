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

from ratlang.compiler.frames import Frame, frames_from
from ratlang.compiler.program import Program
from ratlang.names.bindings import Definition, Names
from ratlang.names.flow import resolve
from ratlang.project.module import Module
from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.runtime.scope import Scope
from ratlang.runtime.values import Value, are_rats
from ratlang.syntax import tree as t
from ratlang.syntax.source import Source
from ratlang.tracing.tools.steps import Condition, HitCounter, Stepper
from ratls.debug.program.conditions import BORROWING, compile_condition
from ratls.debug.wire import RequestError

T = TypeVar("T")

TIME_LIMIT_SECONDS = 2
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
        if self._is_late():  # the signal may arrive after the code has finished
            self._deadline = None
            raise KeyboardInterrupt


class _Expression(NamedTuple):
    """An expression that is ready to `run` in `scope`.

    `mentions` has each name in it, with the bundled functions whose first argument that name is,
    and "" for any other mention. It is None if the expression can reach any name, as `parse` can.
    `assignments` are its definitions and updates, and `last_assigned` is the name that it assigns
    to in its last statement, if it does.
    """

    run: Callable[[], Value]
    scope: Scope
    mentions: dict[str, set[str]] | None
    assignments: list[Definition]
    last_assigned: str | None


class ConsoleDefinitions:
    """The variables and functions that have been defined in the debug console.

    They outlast a run, so a Function among the `values` may belong to any of the `runs`.
    """

    def __init__(self) -> None:
        self.values: dict[str, Value] = {}
        self.mutables: set[str] = set()
        self.functions: dict[str, Module] = {}
        self.runs: set[tuple[Stepper, Console]] = set()


class FrameEvaluator:
    """Evaluates code with a call's variables as constants, and with input and output of its own."""

    def __init__(
        self, stepper: Stepper, run_console: Console, definitions: ConsoleDefinitions
    ) -> None:
        self._stepper = stepper
        self._run = (stepper, run_console)
        self._definitions = definitions
        self._output = StringIO()
        self._console = Console(StringIO(), self._output)
        self._program = lru_cache(lambda project: Program(project, self._console))
        self._loaded = lru_cache(lambda code, module: self._load(code, self._new_scope(module)))

    def evaluate(self, code: str, frame: Frame) -> Value:
        """The value of `code` in `frame`. Raises RequestError."""
        self.take_output()
        try:
            loaded = self._loaded(code, frame.place.module)
            loaded.scope.values, loaded.scope.mutables = {}, set()
            return self._run_in(frame, loaded)
        except RatError as error:
            raise RequestError(error.message) from None

    def evaluate_in_console(self, code: str, frame: Frame, *, keeps: bool) -> Value:
        """Like `evaluate`, with the console's definitions too. If it `keeps`, it adds its own.

        Code that ends with a definition or an update gives that variable's value.
        """
        self.take_output()
        kept, scope = self._definitions, self.console_scope(frame)
        of_run, given = frame.variables().keys(), scope.functions.copy()
        try:
            loaded = self._load(code, scope)
            redefined = {one.name for one in loaded.assignments if one.kind != "update"}
            scope.values = {n: v for n, v in scope.values.items() if n not in of_run | redefined}
            scope.mutables = kept.mutables & scope.values.keys()
            value = self._run_in(frame, loaded)
        except RatError as error:
            raise RequestError(error.message) from None
        if keeps:
            own = scope.values.keys() - of_run
            kept.values |= {name: scope.values[name] for name in own}
            kept.mutables = kept.mutables - own | scope.mutables
            kept.functions |= {n: f for n, f in scope.functions.items() if n not in given}
            kept.runs |= {self._run} if own else set()
        return scope.values.get(loaded.last_assigned or "", value)

    def console_scope(self, frame: Frame) -> Scope:
        """The names that the console sees. Those of `frame` hide those that it has defined."""
        kept, scope = self._definitions, self._new_scope(frame.place.module)
        variables = frame.variables()
        functions = {n: f for n, f in kept.functions.items() if n not in variables}
        scope.functions = functions | scope.functions
        scope.values = {n: v for n, v in kept.values.items() if n not in scope.functions}
        scope.values |= dict.fromkeys(variables, 0)  # the values are read when they are needed
        return scope

    def compile_condition(self, code: str, hits: HitCounter, around: Names) -> Condition | None:
        """A breakpoint's condition in the module `around`, if a probe can run it."""
        return compile_condition(code, hits, around, self._program(around.project))

    def take_output(self) -> str:
        """What the last expression has written."""
        if text := self._output.getvalue():
            self._output.seek(0)
            self._output.truncate()
        return text

    def _new_scope(self, module: Module) -> Scope:
        """A Scope with the functions that `module` has in scope."""
        around = self._stepper.names[module]
        scope = self._program(around.project).new_scope()
        bound = around.file_scope.values()
        scope.functions |= {d.name: d.function for d in bound if d.function and d.kind != "auto"}
        return scope

    def _load(self, code: str, scope: Scope) -> _Expression:
        entry = Module(Source(code, label="<expression>"))
        run = self._program(scope.project).load_entry(entry, scope, stack_room=False)
        names, tree = resolve(entry, scope.project, scope.functions), entry.tree
        callees = {
            call.arguments[0]: names.bundled_callee(call)
            for call in tree.find_all(t.Call)
            if call.arguments
        }
        mentions: dict[str, set[str]] = {}
        for name in tree.find_all(t.Name):
            mentions.setdefault(name.name, set()).add(callees.get(name, ""))
        assignments = [d for d in names.definitions if type(d.statement) is t.Assignment]
        last = next((d.name for d in assignments if d.statement in tree.executable[-1:]), None)
        return _Expression(run, scope, None if names.reflects else mentions, assignments, last)

    def _run_in(self, frame: Frame, loaded: _Expression) -> Value:
        """Add the variables of `frame` to the expression's Scope, and run it."""
        run, scope, mentions, assignments, _ = loaded
        viewed = {name for name, callees in (mentions or {}).items() if callees <= BORROWING}
        variables = frame.variables(mentions, viewed)
        for assignment in assignments:
            if assignment.kind == "update" and assignment.name in variables:
                raise RequestError(f"An expression cannot change the run's `{assignment.name}`")
        scope.values |= variables
        if are_rats(scope.values.values()):  # it cannot run the program's code
            return run()
        with self._run_protected(frame):
            return run()

    @contextmanager
    def _run_protected(self, frame: Frame) -> Iterator[None]:
        """Isolate the program's code, which an expression can run by a Function or lazy value."""
        with ExitStack() as undo:
            for stepper, console in {self._run, *self._definitions.runs}:
                undo.enter_context(stepper.suspended())
                undo.enter_context(console.diverted_to(self._console))
            if self._stepper.has_scopes:  # lazy code can assign to no other variables
                for scope in {outer.scope for outer in frames_from(frame.python)}:
                    if scope:
                        undo.enter_context(scope.restored())
            yield
