"""Decides where rat variables live, and lowers their reads, writes and run-time checks.

A variable is an IR variable, holding None while unbound. It goes into a run-time Scope instead if
reflection can reach it, if lazy code assigns to it, or if it is a constant on one path and mutable
on another. A check that the resolver has proved needless is left out.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from ratlang.compiler.ir.builder import NOTHING, ZERO, Builder
from ratlang.compiler.ir.nodes import Block, Const, Finally, Loop, Operand, Var
from ratlang.names.bindings import BOUND, CONSTANT, LAZY, MUTABLE, UNBOUND, Definition, Names
from ratlang.syntax import tree as t
from ratlang.syntax.source import Span


class Variables:
    """Lowers the reads and writes of one module's variables. With `all_in_scope`, none is local."""

    def __init__(self, names: Names, out: Builder, *, all_in_scope: bool) -> None:
        self._names = names
        self._out = out
        self._all_in_scope = all_in_scope
        self._definitions = {definition.place: definition for definition in names.definitions}
        kinds = defaultdict(set)
        for definition in (*names.definitions, *names.file_scope.values()):
            if definition.kind != "update":
                kinds[definition.name].add(definition.kind == "mutable")
        self._in_scope = names.volatile | {name for name in kinds if len(kinds[name]) > 1}
        self._assigned_at = defaultdict(list)
        for assignment in names.module.tree.find_all(t.Assignment):
            self._assigned_at[assignment.name and assignment.name.name].append(assignment.start)
        self._may_be_unbound: set[str] = set()
        # The variables of the function, and then those that each open closure mentions.
        self._levels: list[dict[str, Var]] = [{}]
        self.needs_scope = all_in_scope or bool(self._in_scope)

    def is_local(self, name: str) -> bool:
        """Whether `name` is a variable that does not live in the Scope."""
        return not (self._all_in_scope or name in self._in_scope or self._names.function(name))

    def local(self, name: str) -> Var:
        """The IR variable for `name`, in the function or closure that is being lowered."""
        level = self._levels[-1]
        return level.get(name) or level.setdefault(name, Var(name))

    def is_assigned_in(self, name: str, span: Span) -> bool:
        starts = self._assigned_at.get(name, ())
        return bisect_left(starts, span.start) < bisect_left(starts, span.end)

    @contextmanager
    def closure(self, lifetime: Span) -> Iterator[list[Operand]]:
        """Lower a closure that may run during `lifetime`, and collect the variables it captures."""
        captured: list[Operand] = []
        self._levels.append({})
        yield captured
        inner = self._levels.pop()
        for name in filter(self.is_local, inner):
            variable = self.local(name)
            # A closure that this one makes may outlive it.
            variable.is_pinned |= inner[name].is_pinned or self.is_assigned_in(name, lifetime)
            captured.append(variable)

    def declare(self, span: Span) -> None:
        """Unbind the variables that are tested for that. Call it last, for the function's top."""
        for name in sorted(self._may_be_unbound - self._names.file_scope.keys()):
            self._out.assign(span, self.local(name), NOTHING)

    def bind_parameter(self, span: Span, name: str) -> None:
        """Move a parameter into the Scope, if that is where it lives."""
        if not self.is_local(name):
            self._out.effect(span, "scope_define", Const(name), self.local(name), Const(False))

    def read(self, node: t.Name) -> Operand:
        """A variable's value. It forces a Thunk, and fails if the name is unbound."""
        if not self.is_local(node.name):
            return self._out.prim(node, "scope_read", Const(node.name))
        variable, facts = self.local(node.name), self._names.reads[node].facts
        if facts & UNBOUND:
            self._check_bound(node)
        if self.lazy_parameter(node):
            return self._out.prim(node, "force", variable)
        return self._out.prim(node, "force_if_lazy", variable) if facts & LAZY else variable

    def peek(self, node: t.Name) -> Operand:
        """What a variable that was just bound holds, without forcing a Thunk."""
        if self.is_local(node.name) or self._names.function(node.name):
            return self.local(node.name)
        return self._out.prim(node, "scope_peek", Const(node.name))

    def for_probe(self, name: str) -> Operand:
        """A variable, bound or not, as an operand of a Mark."""
        return self._tested(name) if self.is_local(name) else Const(name)

    def lazy_parameter(self, node: t.Expression) -> Var | None:
        """The variable that holds a Thunk, if `node` names a lazy parameter."""
        if type(node) is not t.Name or not self.is_local(node.name):
            return None
        definition = self._names.file_scope.get(node.name)
        return self.local(node.name) if definition and definition.lazy else None

    def facts(self, node: t.Expression) -> Operand:
        """The bits that say whether `node` is an unbound, constant or mutable name."""
        if type(node) is not t.Name:
            return ZERO
        if self._names.function(node.name):
            return Const(CONSTANT)
        if not self.is_local(node.name):
            return self._out.prim(node, "scope_facts", Const(node.name))
        facts = self._names.reads[node].facts & ~LAZY
        if not (facts & UNBOUND and facts & BOUND):
            return Const(facts)
        either = Const(facts & BOUND), Const(UNBOUND)
        return self._out.prim(node, "if_bound", self._tested(node.name), *either)

    def assign(self, name: t.Name, value: Operand) -> None:
        """Lower a `let`, a `mutable` or an `update`, with the checks that it needs."""
        definition = self._definitions[name]
        if self.is_local(name.name) or self._names.function(name.name):
            self._check(name)
            self._out.assign(name, self.local(name.name), value)
        elif definition.kind == "update":
            self._out.effect(name, "scope_update", Const(name.name), value)
        else:
            is_mutable = Const(definition.kind == "mutable")
            self._out.effect(name, "scope_define", Const(name.name), value, is_mutable)

    def each(self, name: t.Name, items: Operand, body: Block) -> None:
        """Add the loop that binds `name` to each of `items` in turn."""
        out, variable = self._out, self.local(name.name)
        loop = Loop(out.place(name), variable, [items], body)
        if self.is_local(name.name) or self._names.function(name.name):
            self._check(name)
            out.add(loop)
        else:  # `variable` is for the debugger, which still finds the element after an error
            out.effect(name, "scope_define", Const(name.name), ZERO, Const(False))
            with out.nested() as binding:
                out.effect(name, "scope_set", Const(name.name), variable)
            with out.nested() as cleanup:
                out.effect(name, "scope_delete", Const(name.name))
            body[:0] = binding
            out.add(Finally(loop.place, None, [], [loop], cleanup))
        out.assign(name, variable, NOTHING)

    def _tested(self, name: str) -> Var:
        """The variable for `name`, which is to hold None while it is unbound."""
        self._may_be_unbound.add(name)
        return self.local(name)

    def _check_bound(self, name: t.Name) -> None:
        project = Const(self._names.project)
        self._out.effect(name, "check_bound", self._tested(name.name), Const(name.name), project)

    def _check(self, name: t.Name) -> None:
        """Add the tests of what must hold before `name` is defined or updated."""
        out, definition, text = self._out, self._definitions[name], Const(name.name)
        facts = CONSTANT if self._names.function(name.name) else definition.previous.facts
        if definition.kind == "update":
            if facts & UNBOUND:
                self._check_bound(name)
            if not facts & MUTABLE:
                out.effect(name, "fail_constant", text)
        elif not facts & UNBOUND:
            out.effect(name, "fail_bound", text, self._hint(definition))
        elif facts & BOUND:
            out.effect(name, "check_unbound", self._tested(name.name), text, self._hint(definition))

    def _hint(self, definition: Definition) -> Const:
        """The hint for an "already defined" error, where its cause is not plain to see."""
        if function := self._names.function(definition.name):
            return Const(f"It stands for `{function.printed_name}`. Choose another name.")
        if definition in self._names.repeated:
            return Const("A loop opens no scope. Define it before the loop, and `update` it here.")
        return Const("")
