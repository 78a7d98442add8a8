"""Ownership: lets a List be a plain Python container while only one variable refers to it.

For `function (L); mutable M = L; loop { if length(M) > 9 { return list[M] }; update M = M + 0 }`:

    before                              after
    M = L                               M = L
    loop:                               loop:
        %1 = length(M)                      %1 = length[array](M)
        %2 = >(%1, 9)                       %2 = >(%1, 9)
        if %2:                              if %2:
            %3 = list(M)                        M = share[array](M)
            return %3                           %3 = list(M)
        M = +(M, 0)                             return %3
    return 0                                M = +[array, may_copy](M, 0)
                                        return 0

An update that is the last use of its List writes in place if the List is owned. If it is not, it
makes a new version as ever, and takes an owned copy once those have paid for one. So a missed proof
costs a constant factor, and never a copy each round. `runtime/owned.py` has the containers.

It is sound because of one invariant: **an owned List has one owner that can still be read**, which
is a variable, a field of an owned tuple, or a row of an owned table. `uses.py` upholds it. A value
goes to a new owner only by a move, after which the old one is dead. A borrower only reads, and is
dead before the owner changes. Any other use is preceded by a `share`, which ends the ownership.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence

from ratlang.compiler.ir import nodes as ir
from ratlang.compiler.ir.nodes import Const, Operand, Var
from ratlang.compiler.passes.liveness import field_read_by
from ratlang.compiler.passes.operations import BINDING_TESTS, UPDATES
from ratlang.compiler.passes.uses import Use, Uses
from ratlang.compiler.passes.webs import Webs
from ratlang.runtime.errors import Place
from ratlang.runtime.values import List

_REACH = 32  # how many statements after an update a share is looked for
_LONGEST_CONSTANT = 16  # that is built anew as an owned List, and not copied when it is updated


def assign_ownership(functions: Sequence[ir.Function], *, keeps_variables: bool) -> None:
    """Change functions that may call each other. With `keeps_variables`, no named one is dead."""
    webs = Webs(functions)
    ownership = _Ownership(functions, webs, Uses(functions, webs, keeps_variables))
    for function in functions:
        ownership.rewrite(function)


class _Ownership:
    """Finds the places that an owned List can reach: variables, results, and fields of tuples."""

    def __init__(self, functions: Sequence[ir.Function], webs: Webs, uses: Uses) -> None:
        self._webs = webs
        self._uses = uses
        self._flows: dict[Hashable, list[Hashable]] = defaultdict(list)
        updates: list[ir.Statement] = []
        literals: list[ir.Statement] = []
        for function in functions:
            for statement in ir.walk(function.body):
                self._add_flows(statement, function)
                if self._items_of_literal(statement) is not None:
                    literals.append(statement)
            updates += self._lasting_updates(function.body, is_loop=False)
        backwards = defaultdict(list)
        for source, targets in self._flows.items():
            for target in targets:
                backwards[target].append(source)
        # Owning a List pays only if it can go on to an update.
        updated = _reachable(backwards, (update.operands[0] for update in updates))
        self._makers = {
            statement
            for statement in (*updates, *literals)
            if statement.target in updated or self._kind(statement.target) == "tuple"
            if not (type(statement) is ir.Prim and statement.op == "keep_start")  # may be short
        }
        self._owners = _reachable(self._flows, (maker.target for maker in self._makers))

    def _kind(self, variable: Operand | None) -> ir.Kind | None:
        return self._webs.of(variable).kind if variable else None

    def _items_of_literal(self, statement: ir.Statement) -> list[Operand] | None:
        """The elements of the List that `statement` makes, if that could be an owned one."""
        match statement:
            case ir.Prim(op="list"):
                items = statement.operands
            case ir.Assign(operands=[Const(value=List(size=size) as constant)]):
                if size > _LONGEST_CONSTANT:
                    return None
                items = [*map(Const, constant)]
            case _:
                return None
        kind = self._kind(statement.target)
        return items if kind in ("array", "queue", "tuple") or (kind and not items) else None

    def _add_flows(self, statement: ir.Statement, function: ir.Function) -> None:
        flows, target = self._flows, statement.target
        callee = statement.callee if type(statement) is ir.Call else None
        if callee:
            flows[callee].append(target)
        for index, use in enumerate(self._uses.of[statement]):
            source = statement.operands[index]
            if use is Use.SHARE:
                continue
            if callee:
                flows[source].append(callee.parameters[index])
            elif use is Use.MOVE_FIELD:
                flows[self._webs.field(source, field_read_by(statement) or 0)].append(target)
            elif use is Use.BORROW:
                if target in self._uses.borrowed_rows and self._uses.reads_a_row(statement):
                    flows[source].append(target)
            elif isinstance(statement, ir.Prim) and statement.op == "list" and target:
                flows[source].append(self._webs.field(target, index + 1))
            else:
                flows[source].append(target or function)

    def _lasting_updates(self, block: ir.Block, *, is_loop: bool) -> Iterator[ir.Statement]:
        """The updates that may write in place, apart from those whose result is shared at once."""
        for index, statement in enumerate(block):
            for inner in statement.blocks():
                yield from self._lasting_updates(inner, is_loop=type(statement) is ir.Loop)
            is_update = isinstance(statement, ir.Prim) and statement.op in UPDATES
            if is_update and self._uses.of[statement][0] is Use.MOVE:
                following = block[index + 1 : index + _REACH]
                if is_loop:  # into the next round
                    following += block[: _REACH - len(following)]
                if not self._is_shared_first(statement.target, following):
                    yield statement

    def _is_shared_first(self, variable: Var | None, statements: ir.Block) -> bool:
        """Whether straight-line code shares a variable's List before it can update it."""
        for statement in statements:
            uses = dict(zip(statement.operands, self._uses.of[statement], strict=True))
            use = uses.get(variable) if variable else None
            if use is Use.SHARE:
                return True
            if use is Use.MOVE or statement.target is variable or statement.blocks():
                break
        return False

    def rewrite(self, function: ir.Function) -> None:
        function.returns_owned = function in self._owners
        function.borrowed = function.borrowed & self._owners
        for block in ir.blocks_in(function.body):
            block[:] = [each for statement in block for each in self._rewritten(statement)]
        for parameter in function.parameters:
            if parameter.is_pinned:
                function.body[:0] = self._share(function.place, parameter)

    def _rewritten(self, statement: ir.Statement) -> ir.Block:
        """`statement`, told which of its Lists may be owned, with the shares that it needs."""
        place, target, operands = statement.place, statement.target, statement.operands
        uses = dict(zip(operands, self._uses.of[statement], strict=True))
        shared = [o for o, use in uses.items() if use is Use.SHARE and not _is_pinned(o)]
        before = [share for operand in shared for share in self._share(place, operand)]
        after = self._share(place, target) if target and target.is_pinned else []
        if statement in self._makers and (items := self._items_of_literal(statement)) is not None:
            statement = ir.Prim(place, target, items, "list", kind=self._kind(target))
        elif type(statement) is ir.Mark:
            statement.viewed = {o for o in operands if o in self._owners and o not in shared}
        elif isinstance(statement, ir.Prim) and operands and statement.op not in BINDING_TESTS:
            self._choose_kind(statement)
        return [*before, statement, *after]

    def _choose_kind(self, prim: ir.Prim) -> None:
        items = prim.operands[0]
        if prim.op == "list" or self._uses.of[prim][0] is Use.SHARE:
            return
        if prim in self._makers or items in self._owners:
            prim.kind = self._kind(prim.target if prim.op in UPDATES else items)
            if prim in self._makers:
                prim.facts = {*prim.facts, "may_copy"}
            if self._uses.reads_a_row(prim) and prim.target not in self._uses.borrowed_rows:
                prim.facts = {*prim.facts, "shares_row"}

    def _share(self, place: Place, variable: Operand) -> ir.Block:
        """The statement that ends a variable's ownership, if it may have any."""
        if not (type(variable) is Var and variable in self._owners):
            return []
        return [ir.Prim(place, variable, [variable], "share", kind=self._kind(variable))]


def _is_pinned(operand: Operand) -> bool:
    return type(operand) is Var and operand.is_pinned


def _reachable(
    edges: Mapping[Hashable, list[Hashable]], starts: Iterable[Hashable]
) -> set[Hashable]:
    reached = set(starts)
    pending = [*reached]
    while pending:
        new = set(edges.get(pending.pop(), ())) - reached
        reached |= new
        pending += new
    return reached
