"""Variables by name, for code whose bindings are only known when it runs: reflection, the REPL."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn, Protocol

from ratlang.names.bindings import CONSTANT, MUTABLE, UNBOUND
from ratlang.names.foreign import foreign_hint
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.runtime.calling import Spreader, constant_thunk
from ratlang.runtime.code import Expression
from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.runtime.values import Function, Thunk, Value
from ratlang.syntax.tree import Name, unwrap


class Host(Protocol):
    """What the runtime needs of the running program. `compiler.program.Program` implements it."""

    console: Console
    spreader: Spreader

    def parsed(self, code: str) -> Module:
        """The Module for a text that `parse` was given."""

    def function(self, module: Module) -> Function:
        """A module as a Function, loaded if it has not been yet."""

    def is_loaded(self, module: Module) -> bool:
        """Whether a module has been compiled and linked."""

    def defer(self, expression: Expression, scope: "Scope") -> Thunk:
        """A Thunk that evaluates `expression` in `scope`. It is compiled when first forced."""


class Scope:
    """The variables and functions of one call, or of the REPL, by name.

    `values` may hold Thunks. `functions` holds what `use` and `function NAME` have bound.
    """

    def __init__(self, host: Host, project: Project, functions: dict[str, Module]) -> None:
        self.host = host
        self.project = project
        self.functions = functions
        self.values: dict[str, Value] = {}
        self.mutables: set[str] = set()

    def read(self, name: str) -> Value:
        value = self.values.get(name)
        if value is None:
            return self.host.function(self._function(name) or fail_unbound(name, self.project))
        return value.force() if type(value) is Thunk else value

    def facts(self, name: str) -> int:
        """Whether `name` is MUTABLE, CONSTANT or UNBOUND just now."""
        if name in self.mutables:
            return MUTABLE
        return CONSTANT if name in self.values or self._function(name) else UNBOUND

    def define(self, name: str, value: Value, mutable: bool = False) -> None:
        if self.facts(name) != UNBOUND:
            fail_bound(name)
        self.values[name] = value
        if mutable:
            self.mutables.add(name)

    def update(self, name: str, value: Value) -> None:
        if name not in self.mutables:
            if self.facts(name) == UNBOUND:
                fail_unbound(name, self.project)
            fail_constant(name)
        self.values[name] = value

    def delete(self, name: str) -> None:
        self.values.pop(name, None)
        self.mutables.discard(name)
        self.functions.pop(name, None)

    @contextmanager
    def restored(self) -> Iterator[None]:
        """Undo, at the end of the `with` block, all changes that it makes to the variables."""
        values, mutables = self.values.copy(), self.mutables.copy()
        try:
            yield
        finally:
            self.values, self.mutables = values, mutables

    def defer(self, made: Value) -> Thunk:
        """A Thunk that evaluates in this scope what `parse` or `variable` has made."""
        if type(made) is not Expression:
            return constant_thunk(made)
        thunk = self.host.defer(made, self)
        if type(tree := unwrap(made.tree)) is Name:
            thunk.facts = self.facts(tree.name)
        return thunk

    def evaluate(self, made: Value) -> Value:
        """The value in this scope of what `parse` or `variable` has made."""
        return self.host.defer(made, self).force() if type(made) is Expression else made

    def _function(self, name: str) -> Module | None:
        return self.functions.get(name) or self.project.find("auto", name)


def unbound_message(name: str) -> str:
    """The error message for a name that is not bound."""
    return f"{name}: not a variable or function"


def fail_unbound(name: str, project: Project) -> NoReturn:
    """Fail because `name` is not bound, with a hint if a `use` would bind it."""
    folders = project.folders_with(name)
    hint = f"To bring it in, write `use {folders[0]} {name}`." if folders else foreign_hint(name)
    raise RatError(unbound_message(name), hint)


def fail_bound(name: str, hint: str = "") -> NoReturn:
    """Fail because `name` is defined a second time."""
    hint = hint or "A name is defined once in a call. To change a `mutable`, write `update`."
    raise RatError(f"`{name}` is already defined", hint)


def fail_constant(name: str) -> NoReturn:
    """Fail because `name` is updated but is not mutable."""
    raise RatError(f"`{name}` is a constant", "Only a name defined with `mutable` can be updated.")
