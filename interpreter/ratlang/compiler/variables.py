"""Decides where variables live, and emits their reads, writes and run-time checks.

A variable is a Python local, holding None while unbound. It goes into a run-time Scope instead
if reflection can reach it, if lazy code assigns to it, or if it is a constant on one path and
mutable on another. A check that the resolver has proved needless is left out.
"""

import ast
from collections import defaultdict

from ratlang.compiler.emitter import Code, Emitter, Known
from ratlang.compiler.owners import Owners
from ratlang.compiler.ownership import Update
from ratlang.names.bindings import BOUND, CONSTANT, LAZY, MUTABLE, UNBOUND, Definition, Names
from ratlang.syntax import tree as t
from ratlang.syntax.source import Span


def local(name: str) -> str:
    """The Python name of a rat variable. No name of ours or of Python's looks like it."""
    return f"${name}"


class Variables:
    """Emits the reads and writes of one function's variables.

    With `all_in_scope`, none is a Python local. Without `in_place`, none owns its List.
    """

    def __init__(
        self, names: Names, out: Emitter, *, all_in_scope: bool, in_place: bool = True
    ) -> None:
        self._names = names
        self._out = out
        self._all_in_scope = all_in_scope
        self._definitions = {definition.place: definition for definition in names.definitions}
        kinds = defaultdict(set)
        for definition in (*names.definitions, *names.file_scope.values()):
            if definition.kind != "update":
                kinds[definition.name].add(definition.kind == "mutable")
        self._in_scope = names.volatile | {name for name in kinds if len(kinds[name]) > 1}
        self._checked: set[str] = set()
        self.owners = Owners(names, out, enabled=in_place)
        self.needs_scope = all_in_scope or bool(self._in_scope)

    def is_local(self, name: str) -> bool:
        """Whether `name` is a variable that lives in a Python local."""
        return not (self._all_in_scope or name in self._in_scope or self._names.function(name))

    def declare(self, span: Span) -> None:
        """Emit the first values of the locals that need one.

        It goes at the top of the function, but is called last, when all their uses are known.
        """
        for name in sorted(self._checked - self._names.file_scope.keys()):
            self._out.emit(span, "x = None", x=local(name))
        self.owners.declare(span)

    def bind_parameter(self, span: Span, name: str) -> None:
        """Emit the move of a parameter into the Scope, if that is where it lives."""
        if not self.is_local(name):
            self._out.emit(span, "scope.define(name, x)", name=Known(name), x=local(name))

    def read(self, node: t.Name) -> Code:
        """Code for a variable's value. It forces a Thunk, and fails if the name is unbound."""
        if not self.is_local(node.name):
            return self._out.expression(node, "scope.read(name)", name=Known(node.name))
        self.owners.before_read(node)
        return self._read_local(node)

    def peek(self, node: t.Name) -> Code:
        """Code for what a variable that was just bound holds, for a probe to look at.

        Unlike `read`, it forces no Thunk and releases no List.
        """
        if self.is_local(node.name) or self._names.function(node.name):
            return local(node.name)
        return self._out.expression(node, "scope.values[name]", name=Known(node.name))

    def _read_local(self, node: t.Name) -> Code:
        facts = self._names.reads[node].facts
        if not facts & (UNBOUND | LAZY):
            return local(node.name)
        template = "x.force() if type(x) is Thunk else x" if facts & LAZY else "x"
        if self.lazy_parameter(node):
            template = "x.force()"
        if facts & UNBOUND:
            self._checked.add(node.name)
            template = f"fail_unbound(name, project) if x is None else {template}"
        return self._out.expression(node, template, x=local(node.name), name=Known(node.name))

    def lazy_parameter(self, node: t.Expression) -> str | None:
        """The local that holds a Thunk, if `node` names a lazy parameter."""
        if type(node) is not t.Name or not self.is_local(node.name):
            return None
        definition = self._names.file_scope.get(node.name)
        return local(node.name) if definition and definition.lazy else None

    def facts(self, node: t.Expression) -> Code:
        """Code for the bits that say whether `node` is an unbound, constant or mutable name."""
        if type(node) is not t.Name:
            return Known(0)
        if self._names.function(node.name):
            return Known(CONSTANT)
        if not self.is_local(node.name):
            return self._out.expression(node, "scope.facts(name)", name=Known(node.name))
        facts = self._names.reads[node].facts & ~LAZY
        if not (facts & UNBOUND and facts & BOUND):
            return Known(facts)
        self._checked.add(node.name)
        holes: dict[str, Code] = {"x": local(node.name), "yes": Known(facts & BOUND)}
        return self._out.expression(node, "no if x is None else yes", no=Known(UNBOUND), **holes)

    def in_place_update(self, node: t.Assignment) -> Update | None:
        """`node` as an update in place, if it is one and its variable needs no check."""
        update = self.owners.updates.get(node)
        if not (update and self.is_local(update.target.name)):
            return None
        return update if self._names.reads[update.target].facts == MUTABLE else None

    def assign(self, name: t.Name, value: Code) -> None:
        """Emit a `let`, a `mutable` or an `update`, with the checks that it needs."""
        definition = self._definitions[name]
        holes: dict[str, Code] = {"name": Known(name.name), "x": local(name.name)}
        if self.is_local(name.name) or self._names.function(name.name):
            if check := self._check(definition):
                value = self._out.atom(name, value)
                self._out.emit(name, check, hint=self._hint(definition), **holes)
            self._out.emit(name, "x = value", value=value, **holes)
            self.owners.release(name, name.name)
        elif definition.kind == "update":
            self._out.emit(name, "scope.update(name, value)", value=value, **holes)
        else:
            holes["mutable"] = Known(definition.kind == "mutable")
            self._out.emit(name, "scope.define(name, value, mutable)", value=value, **holes)

    def each(self, name: t.Name, items: Code, body: list[ast.stmt]) -> None:
        """Emit the loop that binds `name` to each of `items` in turn."""
        holes: dict[str, Code] = {"name": Known(name.name), "x": local(name.name), "items": items}
        if self.is_local(name.name) or self._names.function(name.name):
            definition = self._definitions[name]
            self._out.emit(name, self._check(definition), hint=self._hint(definition), **holes)
            self._out.emit(name, "for x in items: body\nx = None", body=body, **holes)
        else:
            loop = (  # `x` is for the debugger, which still finds the element after an error
                "scope.define(name, 0)\n"
                "try:\n for x in items:\n  scope.values[name] = x\n  body\n"
                "finally: scope.delete(name)\n"
                "x = None"
            )
            self._out.emit(name, loop, body=body, **holes)

    def _hint(self, definition: Definition) -> Known:
        """The hint for an "already defined" error, where its cause is not plain to see."""
        if function := self._names.function(definition.name):
            return Known(f"It stands for `{function.qualified_name}`. Choose another name.")
        if definition in self._names.repeated:
            return Known("A loop opens no scope. Define it before the loop, and `update` it here.")
        return Known("")

    def _check(self, definition: Definition) -> str:
        """A template for what must hold before `definition`, or "" if it is sure to."""
        facts = CONSTANT if self._names.function(definition.name) else definition.previous.facts
        if definition.kind == "update":
            if not facts & UNBOUND:
                return "" if facts & MUTABLE else "fail_constant(name)"
            self._checked.add(definition.name)
            unbound = "if x is None: fail_unbound(name, project)"
            return unbound if facts & MUTABLE else f"{unbound}\nfail_constant(name)"
        if not facts & UNBOUND:
            return "fail_bound(name, hint)"
        if facts & BOUND:
            self._checked.add(definition.name)
            return "if x is not None: fail_bound(name, hint)"
        return ""
