"""Puts a tool's probes into the code of a module."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from ratlang.compiler.emitter import Code, Emitter, Known
from ratlang.compiler.statements import ArmBody, Lowering, Target, To
from ratlang.compiler.variables import Variables, local
from ratlang.names.bindings import Names
from ratlang.syntax import tree as t
from ratlang.tracing.sites import Kind, Site

if TYPE_CHECKING:
    from ratlang.tracing.probes import Probe, Probes, Variable


class ProbedLowering(Lowering):
    """The ordinary translation, with a probe at each Site where the tool wants one."""

    def __init__(self, names: Names, out: Emitter, variables: Variables, probes: Probes) -> None:
        super().__init__(names, out, variables)
        self._probes = probes
        definitions = names.module.tree.find_all(t.Assignment)
        self._lazy_values = {node.value for node in definitions if node.lazy}
        self._onward: dict[Target, Target] = {}  # where a value goes once a probe has seen it

    def body(self, node: t.Tree | t.Expression) -> None:
        kind: Kind = "lazy" if node in self._lazy_values else "argument"
        site = self._site("function" if type(node) is t.Tree else kind, node)
        self._emit(site, self._probes.before(site))
        leaving = self._probes.leaving(site)
        if leaving is None:
            super().body(node)
            return
        with self.out.nested() as body:
            super().body(node)
        with self.out.nested() as last:
            self._emit(site, leaving)
        self.out.emit(node, "try: body\nfinally: last", body=body, last=last)

    def step(self, node: t.Statement, target: Target) -> None:
        site = self._site("statement", node)
        self._emit(site, self._probes.before(site))
        after = self._probes.after(site)
        if after is None:
            self.statement(node, target)
        elif type(node) is t.Return and not self.is_lazy:
            value = node.value or t.Block(node.start, node.end, [])
            self.statement(value, self._through(site, after, To.CALLER))
        elif type(node) is t.Break:
            self._emit(site, after, Known(0))
            self.statement(node, target)
        elif type(node) is t.Assignment and node.name:
            self._assignment(node)
            self._emit(site, after, self.variables.peek(node.name))
            self._send(node, Known(0), target)
        else:
            self.statement(node, self._through(site, after, target))

    def _through(self, site: Site, probe: Probe, target: Target) -> Target:
        """A target that shows a value to `probe`, and then sends it on."""

        def show(code: Code) -> None:
            code = self.out.atom(site.node, code)
            self._emit(site, probe, code)
            self._send(site.node, code, target)

        self._onward[show] = self._onward.get(target, target)
        return show

    def _takes_tree(self, target: Target) -> bool:
        return super()._takes_tree(self._onward.get(target, target))

    def _guard(self, test: Callable[[t.Expression], Code], guard: t.Expression) -> Code:
        site = self._site("guard", guard)
        self._emit(site, self._probes.before(site))
        return test(guard)

    def _arm(self, node: t.If | t.Choice, index: int, body: ArmBody, target: Target) -> None:
        site = self._site("arm", node, index)
        self._emit(site, self._probes.before(site))
        super()._arm(node, index, body, target)

    def _round(self, node: t.Loop | t.Each) -> None:
        site = self._site("round", node)
        element = self.variables.peek(node.name) if type(node) is t.Each and node.name else None
        self._emit(site, self._probes.before(site), element)
        super()._round(node)

    def _site(self, kind: Kind, node: t.Node, arm: int = 0) -> Site:
        return Site(self.names.module, kind, node, arm)

    def _emit(self, site: Site, probe: Probe | None, value: Code | None = None) -> None:
        if probe:
            holes = {name: Known(thing) for name, thing in probe.objects.items()}
            variables = [self._variable(site.node, variable) for variable in probe.variables]
            value = value or Known(0)
            self.out.emit(site.node, probe.template, value=value, variables=variables, **holes)

    def _variable(self, node: t.Node, variable: Variable) -> Code:
        """Code for a variable's value, which raises an Exception if it is unbound."""
        name, owners = variable.name, self.variables.owners
        if not self.variables.is_local(name):
            return self.out.expression(node, "scope.values[name]", name=Known(name))
        (owners.release_rows if variable.is_borrowed else owners.release)(node, name)
        template = "fail_unbound(name, project) if x is None else x"
        return self.out.expression(node, template, x=local(name), name=Known(name))
