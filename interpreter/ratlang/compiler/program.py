"""A running program: loads and links the functions that code reaches, and locates its errors."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property, lru_cache, partial
from time import process_time
from types import MethodType
from typing import TYPE_CHECKING

from ratlang.base.limits import deep_recursion, with_stack_room
from ratlang.compiler.call_stack import locate
from ratlang.compiler.ir import nodes as ir
from ratlang.compiler.ir.lowering import Role, lower
from ratlang.compiler.mode import Mode
from ratlang.compiler.python.generator import Compiled, generate
from ratlang.compiler.python.helpers import HELPERS, list_helpers
from ratlang.names.bindings import Names
from ratlang.names.flow import resolve
from ratlang.project.module import Module
from ratlang.project.project import DependencyModule, Project
from ratlang.runtime.calling import Spreader, callee, constant_thunk
from ratlang.runtime.code import Expression
from ratlang.runtime.console import Console
from ratlang.runtime.errors import Interrupted, LoadError, Located, RatError
from ratlang.runtime.natives import find_native
from ratlang.runtime.scope import Scope, fail_bound
from ratlang.runtime.values import Function, Thunk, Value
from ratlang.syntax.source import Source
from ratlang.syntax.tree import unwrap

if TYPE_CHECKING:
    from ratlang.compiler.passes.pipeline import Optimiser

# Functions that are in scope without a `use`, by name.
Given = Mapping[str, Module]
_CACHED_EXPRESSIONS = 128
_LONGEST_REPEATED_RUN = 1.0  # seconds


class _KeepingArguments(Mode):
    """Compiles so that each call keeps its arguments as they were given."""

    optimises_calls = False


class Program:
    """The compiled functions and the other state of one run. Runs share nothing."""

    def __init__(self, project: Project, console: Console, mode: Mode | None = None) -> None:
        self.project = project
        self.console = console
        self.spreader = Spreader()
        self.observe: Callable[[str, ir.Function], None] = lambda *_: None
        """Is told of each function after each stage of compiling it."""
        self._mode = mode or Mode()
        self._may_repeat = self._mode.optimises_calls
        self._helpers = self._mode.helpers({**HELPERS, "host": self})
        # The same text gives the same Module, so that a loop has it compiled only once.
        self._parsed = lru_cache(maxsize=_CACHED_EXPRESSIONS)(
            lambda code: Module(Source(code, label="<parsed text>"))
        )
        self._functions: dict[Module, Function] = {}
        self._expression = lru_cache(maxsize=_CACHED_EXPRESSIONS)(self._load_expression)

    def load(
        self, script: Module, arguments: Sequence[Thunk] = (), given: Given | None = None
    ) -> Callable[[], Value]:
        """Compile a script and all it reaches, and give a function that runs it.

        `given` holds functions in scope, as if by `use`. Loading and running may raise RatError.
        """
        with _located():
            entry = Function(script, self._load(self._resolve(script, given), "script"))

        def run() -> Value:
            with _located(self._mode):
                callee(entry, len(arguments))
                taken = [entry.take(*pair) for pair in enumerate(arguments)]
            same = [each if type(each) is Thunk else constant_thunk(each) for each in taken]
            with self._repeating(lambda program: program.load(script, same, given)()):
                return with_stack_room(partial(entry.run, *taken))

        return run

    def load_argument(self, script: Module, given: Given | None = None) -> Thunk:
        """Compile a script as an argument for `load`. It runs when its parameter asks for it."""
        with _located():
            run = self._load(self._resolve(script, given), "function")
            force = callee(Function(script, run), 0).run
        statements = script.tree.statements
        return Thunk(force, unwrap(statements[0]) if len(statements) == 1 else None)

    def new_scope(self) -> Scope:
        """An empty Scope, for `load_entry`."""
        return Scope(self, self.project, {})

    def load_entry(
        self, entry: Module, scope: Scope, *, stack_room: bool = True
    ) -> Callable[[], Value]:
        """Like `load`, for code that runs in a lasting scope. Its `use` statements last too.

        `stack_room` (see `with_stack_room`) speeds up recursion, but costs more than a short entry.
        """
        with _located():
            names = self._resolve(entry, scope.functions)
            code = self._load(names, "entry")
            used = {d.name: d.function for d in names.definitions if d.kind == "use" and d.function}
            for name, function in used.items():
                if name in scope.values or scope.functions.get(name, function) is not function:
                    fail_bound(name)
            scope.functions |= used

        def run() -> Value:
            values, mutables = scope.values.copy(), scope.mutables.copy()

            def again(program: Program) -> None:
                with scope.restored():
                    scope.values, scope.mutables = values, mutables
                    program.load_entry(entry, scope)()

            with self._repeating(again):
                return with_stack_room(partial(code, scope)) if stack_room else code(scope)

        return run

    def function(self, module: Module) -> Function:
        if module not in self._functions:
            self._link([module])
        return self._functions[module]

    def parsed(self, code: str) -> Module:
        return self._parsed(code)

    def is_loaded(self, module: Module) -> bool:
        return module in self._functions

    def defer(self, expression: Expression, scope: Scope) -> Thunk:
        code: list[Callable[[Scope], Value]] = []

        def force() -> Value:
            if not code:
                given = tuple(scope.functions.items())
                code.append(self._expression(expression.module, given, scope.project))
            return code[0](scope)

        return Thunk(force, expression.tree)

    def _load_expression(
        self, module: Module, given: tuple[tuple[str, Module], ...], project: Project
    ) -> Callable[[Scope], Value]:
        return self._load(self._resolve(module, dict(given), project), "expression")

    def _resolve(
        self, module: Module, given: Given | None = None, project: Project | None = None
    ) -> Names:
        """Resolve a module's names. Raises RatError if it cannot be loaded."""
        if module.unreadable:
            raise RatError(module.unreadable)
        if module.tree.errors:
            raise LoadError(module, module.tree.errors)
        names = resolve(module, project or self.project, given)
        if names.load_errors:
            raise LoadError(module, names.load_errors)
        return names

    def _load(self, names: Names, role: Role) -> Callable[..., Value]:
        if role == "script" and names.module.path and names.module.doc.native:
            return self._native(names.module)
        script = self._lower(names, role)
        is_quick = not names.module.tree.loops  # it runs once, so the passes would not pay
        compiled = self._link(_reached(names, script), script, optimises_script=not is_quick)
        return compiled[script].entry

    def _lower(self, names: Names, role: Role) -> ir.Function:
        self._mode.resolved(names)
        function = lower(names, role, self._mode)
        self._may_repeat &= not function.has_probes  # a tool would not see the second run
        self.observe("lowering", function)
        return function

    def _link(
        self,
        pending: list[Module],
        script: ir.Function | None = None,
        *,
        optimises_script: bool = False,
    ) -> dict[ir.Function, Compiled]:
        """Compile the `pending` functions, all they reach, and a script. Or else keep none."""
        loaded: dict[Module, Function] = {}
        lowered: dict[Module, ir.Function] = {}
        for module in pending:  # grows as it goes
            if module in loaded or module in lowered or module in self._functions:
                continue
            names = self._resolve(module)
            if module.doc.native:
                loaded[module] = Function(module, self._mode.native(module, self._native(module)))
            else:
                lowered[module] = self._lower(names, "function")
                pending += _reached(names, lowered[module])
        if lowered or optimises_script:
            self._helpers |= list_helpers()
        if self._mode.optimises and (lowered or optimises_script):
            self._optimiser.optimise(lowered, script if optimises_script else None)
        compiled = {f: generate(f, self._helpers) for f in (*lowered.values(), script) if f}
        self._functions |= loaded | {m: Function(m, compiled[f].entry) for m, f in lowered.items()}
        for lowered_function, code in compiled.items():
            self.observe("python", lowered_function)
            for name, (module, how) in code.links.items():
                function = self._functions[module]
                run = compiled[lowered[module]].body if how == "body" else function.run
                code.globals[name] = function if how == "value" else run
        return compiled

    @cached_property
    def _optimiser(self) -> "Optimiser":
        from ratlang.compiler.passes.pipeline import Optimiser  # a calculation does without

        return Optimiser(self._mode, self.observe)

    @contextmanager
    def _repeating(self, again: Callable[["Program"], object]) -> Iterator[None]:
        """Run rat code. If it fails and has not kept an argument, get that by running it `again`.

        Keeping the arguments of each call would rule out updates in place. So a short run is
        repeated instead, in a program that keeps them, with the same input and with no output.
        """
        started = process_time()
        if not self.console.is_replaying:
            self.console.records.clear()
        try:
            with _located(self._mode):
                yield
        except RatError as error:
            is_short = process_time() - started < _LONGEST_REPEATED_RUN and self.console.can_replay
            if error.lacks_arguments and is_short and self._may_repeat:
                try:
                    with self.console.replaying():
                        again(Program(self.project, self.console, _KeepingArguments()))
                except Located as repeated:
                    if repeated.message == error.message:
                        error.stack, error.arguments = repeated.stack, repeated.arguments
            raise

    def _native(self, module: Module) -> Callable[..., Value]:
        """The Python code of a native, bound to the console, host or scope that it needs."""
        native = find_native(module.qualified_name)
        if native.needs is None:
            return native.run
        if native.needs != "scope":
            return MethodType(native.run, self.console if native.needs == "console" else self)

        def in_an_empty_scope(*arguments: Value) -> Value:
            project = module.project if isinstance(module, DependencyModule) else self.project
            scope = Scope(self, project, {})
            return scope.evaluate(native.run(scope, *arguments))

        return in_an_empty_scope


def _reached(names: Names, function: ir.Function) -> list[Module]:
    """The functions that must be loaded before a module can run."""
    in_scope = [d.function for d in names.file_scope.values() if d.function and d.kind != "self"]
    return in_scope + ir.functions_reached(function)


@contextmanager
def _located(mode: Mode | None = None) -> Iterator[None]:
    """Run rat code, turning whatever stops it into a RatError that knows its rat call stack."""
    try:
        with deep_recursion():
            yield
    except (RatError, RecursionError, MemoryError, KeyboardInterrupt) as error:
        failure = error if isinstance(error, Located) else _as_located(error)
        if not failure.stack:
            locate(failure, error.__traceback__, with_arguments=not isinstance(error, MemoryError))
        if mode:
            mode.failed(failure, error.__traceback__)
        error.__traceback__ = None
        raise failure from None


def _as_located(error: BaseException) -> Located:
    """The rat error for a Python exception that a program can cause."""
    if isinstance(error, KeyboardInterrupt):
        return Interrupted("Interrupted")
    if isinstance(error, MemoryError):
        return RatError("Out of memory: the values are too large")
    hint = "Look for recursion that never ends, or for a `lazy` definition that reads itself."
    return RatError("Recursion is too deep", hint)
