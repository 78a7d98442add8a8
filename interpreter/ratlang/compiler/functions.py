"""Compiles a module to one Python function."""

import ast
import warnings
from collections.abc import Callable
from types import TracebackType
from typing import Any, Literal

from ratlang.base.record import Record
from ratlang.compiler.emitter import Emitter, Known
from ratlang.compiler.helpers import HELPERS
from ratlang.compiler.statements import LOOPS_PER_FUNCTION, Lowering
from ratlang.compiler.variables import Variables, local
from ratlang.names.bindings import NOTHING, Names
from ratlang.project.module import Module
from ratlang.runtime.errors import Located
from ratlang.runtime.scope import Host
from ratlang.runtime.values import Value
from ratlang.syntax import tree as t

# What a module is compiled as. An `entry` of the REPL and an `expression` from `parse` take the
# Scope that they run in as their one argument.
Role = Literal["function", "script", "entry", "expression"]


class Compiled(Record):
    """A module as a Python function. It can `run` once the linker has filled in its `globals`.

    `links` lists those globals, each with its function and whether that is wanted as a value.
    """

    run: Callable[..., Value]
    globals: dict[str, Any]
    links: dict[str, tuple[Module, bool]]


class Mode:
    """Hooks for compiling and running a program. These defaults make an ordinary run.

    `tracing.probes` has the subclass on which the debugger and the other tools stand.
    """

    def lowering(self, names: Names, out: Emitter, *, all_in_scope: bool) -> Lowering:
        """Make the Lowering that translates one module."""
        return Lowering(names, out, Variables(names, out, all_in_scope=all_in_scope))

    def native(self, module: Module, run: Callable[..., Value]) -> Callable[..., Value]:
        """The callable to link for a native whose code is `run`. Inlined calls bypass it."""
        return run

    def failed(self, error: Located, traceback: TracebackType | None) -> None:
        """Called when an error ends a run, while the frames still have their variables."""


def compile_module(names: Names, host: Host, role: Role, mode: Mode) -> Compiled:
    """Compile a module whose names have been resolved without an error."""
    module = names.module
    tree = module.tree
    has_scope = role in ("entry", "expression")
    out = Emitter(module, {**HELPERS, "host": host, "project": names.project})
    all_in_scope = has_scope or names.reflects or _loop_depth(tree) > LOOPS_PER_FUNCTION
    lowering = mode.lowering(names, out, all_in_scope=all_in_scope)
    variables = lowering.variables
    lowering.keeps_tree = role in ("script", "entry")
    lowering.is_lazy = role == "expression"

    with out.nested() as body:
        lowering.body(tree)
    with out.nested() as start:
        parameters, rest = (["scope"], None) if has_scope else _prologue(names, out, variables)
        variables.declare(tree)
    name = out.function(tree, parameters, rest, start + body)

    with warnings.catch_warnings(action="ignore"):  # such as "int is not subscriptable"
        code = compile(ast.Module(out.block, []), "<rat>", "exec", dont_inherit=True)
    exec(code, out.globals)
    return Compiled(out.globals[name], out.globals, lowering.links)


def _prologue(names: Names, out: Emitter, variables: Variables) -> tuple[list[str], str | None]:
    """Emit the code that binds the parameters, and give their Python names and that of `*rest`."""
    tree, signature = names.module.tree, names.module.signature
    for definition in names.definitions:
        if definition.kind in ("parameter", "self") and definition.previous is not NOTHING:
            out.emit(definition.place or tree, "fail_bound(name)", name=Known(definition.name))
            return [], "_"
    named = signature.names
    if signature.rest:
        gather = "x = gathered(x)" if signature.rest.lazy else "x = List(list(x))"
        out.emit(tree, gather, x=local("args"))
    if variables.needs_scope:
        bound = names.file_scope.values()
        functions = {d.name: d.function for d in bound if d.function and d.kind != "auto"}
        out.emit(tree, "scope = Scope(host, project, functions)", functions=Known(functions))
    for name in [*named, "args"] if signature.rest else named:
        variables.bind_parameter(tree, name)
    return [local(name) for name in named], local("args") if signature.rest else None


def _loop_depth(tree: t.Tree) -> int:
    """The deepest nesting of loops in a function."""
    bodies = [loop.body for loop in tree.loops]
    edges = sorted(edge for body in bodies for edge in ((body.start, 1), (body.end, -1)))
    depth = deepest = 0
    for _, step in edges:
        depth += step
        deepest = max(deepest, depth)
    return deepest
