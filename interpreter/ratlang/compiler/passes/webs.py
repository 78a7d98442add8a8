"""Webs: groups of variables that one List can pass through, and the representation for each.

Two variables are in one web if one is assigned the other or an update of it, also as an argument
or a result of a direct call. The operations on a web's Lists decide its `kind`. A poor choice is
slower but still correct, since an operation that does not suit the kind gets a shared List.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from ratlang.compiler.ir import nodes as ir
from ratlang.compiler.passes.liveness import field_read_by
from ratlang.compiler.passes.operations import BINDING_TESTS, READS, UPDATES
from ratlang.runtime.values import List

# Besides the names of primitives, a web's `uses` may have these.
_MADE = "is made a List"
_FIELD = "element at a constant position"
_ESCAPES = "escapes"
_TUPLE_USES = {_MADE, _FIELD, "list", "length"}


class Web:
    """What is done to the values of some variables. `fields` has the webs of their elements."""

    def __init__(self) -> None:
        self.merged_into: Web | None = None
        self.uses: set[str] = set()
        self.fields: dict[int, Web] = {}

    @property
    def is_table(self) -> bool:
        """Whether its Lists are Lists of rows, whose cells are updated."""
        return "replace_cell" in self.uses

    @cached_property
    def updates(self) -> set[str]:
        return self.uses & UPDATES.keys()

    @cached_property
    def kind(self) -> ir.Kind | None:
        """The representation of its owned Lists. None if it has none, or none is quicker."""
        if self.uses <= {"+", "key", _ESCAPES}:
            return None
        if "list" in self.uses and self.uses <= _TUPLE_USES:
            return "tuple"
        kinds_per_update = [UPDATES[op] for op in self.updates]
        for kind in ("dictionary", "heap"):
            if {kind} in kinds_per_update:
                return kind if all(kind in kinds for kinds in kinds_per_update) else None
        if "lookup" in self.uses:  # an array would lose its hash index at each update
            return None
        is_indexed = {"array"} in kinds_per_update or "element" in self.uses
        return "queue" if {"queue"} in kinds_per_update and not is_indexed else "array"


class Webs:
    """The web of each variable of some functions. A function stands for its own result."""

    def __init__(self, functions: Iterable[ir.Function]) -> None:
        self._webs: dict[ir.Operand | ir.Function, Web] = {}
        self.called: set[ir.Function] = set()
        """The functions that have a direct caller."""
        for function in functions:
            for statement in ir.walk(function.body):
                self._add(statement, function)
        for function in set(functions) - self.called:
            self.of(function).uses.add(_ESCAPES)

    def of(self, holder: ir.Operand | ir.Function) -> Web:
        if type(holder) is ir.Const:  # a new web each time, so that it does not link its users
            web = Web()
            web.uses |= {_MADE} if type(holder.value) is List else set()
            return web
        web = self._webs[holder] = _representative(self._webs.get(holder) or Web())
        return web

    def field(self, holder: ir.Operand, position: int) -> Web:
        """The web of the elements at one position."""
        return _representative(self.of(holder).fields.setdefault(position, Web()))

    def _add(self, statement: ir.Statement, function: ir.Function) -> None:
        target, operands = statement.target, statement.operands
        if type(statement) in (ir.Assign, ir.Return):
            _merge(self.of(target or function), self.of(operands[0]))
            return
        if type(statement) is ir.Call and statement.callee and target:
            self.called.add(statement.callee)
            _merge(self.of(target), self.of(statement.callee))
            for parameter, argument in zip(statement.callee.parameters, operands, strict=True):
                _merge(self.of(parameter), self.of(argument))
            return
        if isinstance(statement, ir.Call | ir.Prim) and target and _gives_a_list(statement):
            self.of(target).uses.add(_MADE)
        if isinstance(statement, ir.Prim):
            operands = self._add_prim(statement)
        for operand in operands:
            if type(operand) is ir.Var:
                self.of(operand).uses.add(_ESCAPES)

    def _add_prim(self, prim: ir.Prim) -> list[ir.Operand]:
        """Note what a primitive does with a List, and give its other operands."""
        op, target, operands = prim.op, prim.target, prim.operands
        if op == "list" and target:
            self.of(target).uses.add(op)
            for position, item in enumerate(operands, 1):
                _merge(self.field(target, position), self.of(item))
            return operands
        if op in BINDING_TESTS:
            return []
        if op not in UPDATES and op not in READS:
            return operands
        assert target
        field = field_read_by(prim)
        (web := self.of(operands[0])).uses.add(_FIELD if field else op)
        if field:
            _merge(self.field(operands[0], field), self.of(target))
        elif op in UPDATES:
            _merge(web, self.of(target))
        if op == "replace_cell":
            self.of(operands[3]).uses.add("element")
        return operands[1:]


def _gives_a_list(call: ir.Call | ir.Prim) -> bool:
    """Whether the doc comment of the function that is called promises a List."""
    declared = call.function and call.function.doc.declared
    is_called = type(call) is ir.Call or (isinstance(call, ir.Prim) and call.op != "function")
    return bool(is_called and declared and declared.result.startswith(("List", "Text")))


def _representative(web: Web) -> Web:
    """The web that `web` has been merged into: the `find` of union-find."""
    while web.merged_into:
        web.merged_into = web = web.merged_into.merged_into or web.merged_into
    return web


def _merge(first: Web, second: Web) -> None:
    """Make two webs one, and so their fields."""
    pending = [(first, second)]
    while pending:
        survivor, merged = map(_representative, pending.pop())
        if survivor is not merged:
            merged.merged_into = survivor
            survivor.uses |= merged.uses
            for position, field in merged.fields.items():
                pending.append((survivor.fields.setdefault(position, field), field))
