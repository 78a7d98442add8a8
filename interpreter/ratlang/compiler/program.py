"""A running program: loads and links the functions that code reaches, and locates its errors."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache, partial
from types import MethodType

from ratlang.base.limits import deep_recursion, with_stack_room
from ratlang.compiler.call_stack import locate
from ratlang.compiler.functions import Compiled, Mode, Role, compile_module
from ratlang.names.bindings import Names
from ratlang.names.flow import resolve
from ratlang.project.module import Module
from ratlang.project.project import DependencyModule, Project
from ratlang.runtime.calling import Spreader, callee
from ratlang.runtime.code import Expression
from ratlang.runtime.console import Console
from ratlang.runtime.errors import Interrupted, LoadError, Located, RatError
from ratlang.runtime.natives import find_native
from ratlang.runtime.scope import Scope, fail_bound
from ratlang.runtime.values import Function, Thunk, Value
from ratlang.syntax.source import Source
from ratlang.syntax.tree import unwrap

# Functions that are in scope without a `use`, by name.
Given = Mapping[str, Module]
_CACHED_EXPRESSIONS = 128


class Program:
    """The compiled functions and the other state of one run. Runs share nothing."""

    def __init__(self, project: Project, console: Console, mode: Mode | None = None) -> None:
        self.project = project
        self.console = console
        self.spreader = Spreader()
        self._mode = mode or Mode()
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
            with _located():
                return with_stack_room(partial(code, scope)) if stack_room else code(scope)

        return run

    def function(self, module: Module) -> Function:
        if module not in self._functions:
            self._link([module], [])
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
        compiled = compile_module(names, self, role, self._mode)
        self._link(_reached(names, compiled), [compiled])
        return compiled.run

    def _link(self, pending: list[Module], unlinked: list[Compiled]) -> None:
        """Load the `pending` functions and all they reach. If one fails, none is kept."""
        loaded: dict[Module, Function] = {}
        for module in pending:  # grows as it goes
            if module in loaded or module in self._functions:
                continue
            names = self._resolve(module)
            if module.doc.native:
                loaded[module] = Function(module, self._mode.native(module, self._native(module)))
            else:
                unlinked.append(compiled := compile_module(names, self, "function", self._mode))
                loaded[module] = Function(module, compiled.run)
                pending += _reached(names, compiled)
        self._functions |= loaded
        for compiled in unlinked:
            for name, (module, as_value) in compiled.links.items():
                function = self._functions[module]
                compiled.globals[name] = function if as_value else function.run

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


def _reached(names: Names, compiled: Compiled) -> list[Module]:
    """The functions that must be loaded before a compiled module can run."""
    in_scope = [d.function for d in names.file_scope.values() if d.function and d.kind != "self"]
    return in_scope + [module for module, _ in compiled.links.values()]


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
