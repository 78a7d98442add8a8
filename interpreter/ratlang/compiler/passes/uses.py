"""Decides what each statement does with each List that it is given: borrow, move or share it."""

from collections import defaultdict
from collections.abc import Sequence
from enum import Enum, auto

from ratlang.compiler.ir import nodes as ir
from ratlang.compiler.ir.nodes import Operand, Var
from ratlang.compiler.passes.liveness import Liveness, field_read_by
from ratlang.compiler.passes.operations import BINDING_TESTS, READS, UPDATES
from ratlang.compiler.passes.webs import Webs

_ROW = 3  # the operand of a CellUpdate


class Use(Enum):
    """What a statement does with the List in one of its operands."""

    BORROW = auto()
    """Reads it, and keeps no reference to it."""
    MOVE = auto()
    """Takes it over, because the variable is not read again."""
    MOVE_FIELD = auto()
    """Takes over one element of a tuple, because that element is not read again."""
    SHARE = auto()
    """May keep it beside the variable, so it must be a shared List by then."""


class Uses:
    """The Use of each operand in some functions. It also sets their `borrowed` parameters.

    `borrowed_rows` has the variables that may hold a row which its table goes on owning.
    """

    def __init__(self, functions: Sequence[ir.Function], webs: Webs, keeps_variables: bool) -> None:
        self._webs = webs
        self.of: dict[ir.Statement, list[Use]] = {}
        self.borrowed_rows: set[Var] = set()
        self._readers: dict[Operand, list[tuple[ir.Statement, int]]] = defaultdict(list)
        self._statements = {function: ir.walk(function.body) for function in functions}
        for function, statements in self._statements.items():
            for statement in statements:
                self.of[statement] = uses = [Use.SHARE] * len(statement.operands)
                for index, operand in enumerate(statement.operands):
                    if type(operand) is Var and not operand.is_pinned and webs.of(operand).kind:
                        self._readers[operand].append((statement, index))
                        uses[index] = self._wanted(statement, index, function)
                if type(statement) is ir.Prim and statement.op in UPDATES and statement.target:
                    is_suited = webs.of(statement.target).kind in UPDATES[statement.op]
                    if is_suited and type(statement.operands[0]) is ir.Const:
                        uses[0] = Use.MOVE
        self._borrow_parameters()
        for function, statements in self._statements.items():
            read = {o for s in statements for o in s.operands if o in self._readers}
            variables = {o for o in read if type(o) is Var}
            variables |= {s.target for s in statements if s.target and self.reads_a_row(s)}
            liveness = Liveness(function, variables, keeps_variables=keeps_variables)
            self._share_what_is_needed(variables, liveness)
            self._borrow_rows(statements, liveness)

    def _wanted(self, statement: ir.Statement, index: int, function: ir.Function) -> Use:
        """The Use that an operand gets if it is not needed afterwards."""
        operand = statement.operands[index]
        web = self._webs.of(operand)
        if statement.operands.count(operand) > 1:
            return Use.SHARE
        match statement:
            case ir.Assign() | ir.Call(callee=ir.Function()):
                return Use.MOVE
            case ir.Return() if function in self._webs.called:
                return Use.MOVE
            case ir.Mark() if index and statement.probe.variables[index - 1].is_borrowed:
                return Use.BORROW if web.kind == "array" and not web.is_table else Use.SHARE
            case ir.CellUpdate() if index == _ROW:
                return Use.BORROW if web.kind == "array" else Use.SHARE
            case ir.Prim(op="list", target=Var() as target):
                is_field = self._webs.of(target).kind == "tuple" and web.updates
                return Use.MOVE if is_field else Use.SHARE
            case ir.Prim() if index == 0:
                return self._wanted_by_prim(statement)
        return Use.SHARE

    def _wanted_by_prim(self, prim: ir.Prim) -> Use:
        """The same, for the first operand of a primitive."""
        items, field = prim.operands[0], field_read_by(prim)
        kind = self._webs.of(items).kind
        if kind in UPDATES.get(prim.op, ()):
            return Use.MOVE
        if kind == "tuple" and field and self._webs.field(items, field).updates:
            return Use.MOVE_FIELD
        if kind == "heap" and prim.op == "element" and field != 1:
            return Use.SHARE
        return (
            Use.BORROW if kind in READS.get(prim.op, ()) or prim.op in BINDING_TESTS else Use.SHARE
        )

    def _borrow_parameters(self) -> None:
        """Find the parameters that are only borrowed, or passed to such parameters."""
        called = self._webs.called
        borrowed = {p for f in called for p in f.parameters if not p.is_pinned}

        def is_lent(statement: ir.Statement, index: int) -> bool:
            callee = statement.callee if type(statement) is ir.Call else None
            is_passed = callee and self.of[statement][index] is Use.MOVE
            return bool(callee and is_passed and callee.parameters[index] in borrowed)

        def is_borrowed(statement: ir.Statement, index: int) -> bool:
            return self.of[statement][index] is Use.BORROW or is_lent(statement, index)

        def is_kept(parameter: Var) -> bool:
            return not all(is_borrowed(*use) for use in self._readers.get(parameter, ()))

        while kept := {*filter(is_kept, borrowed)}:
            borrowed -= kept
        for readers in self._readers.values():
            for statement, index in readers:
                if is_lent(statement, index):
                    self.of[statement][index] = Use.BORROW
        for function in called:
            function.borrowed = {p for p in function.parameters if p in borrowed}

    def _share_what_is_needed(self, variables: set[Var], liveness: Liveness) -> None:
        """Turn each move of a value that is read again into sharing."""
        for variable in variables:
            field_moves = []
            for statement, index in self._readers[variable]:
                use = self.of[statement][index]
                if use is Use.MOVE and liveness.is_needed_after(statement, variable):
                    self.of[statement][index] = Use.SHARE
                elif use is Use.MOVE_FIELD:
                    field_moves.append(statement)
            # Sharing a tuple shares all its fields, so none of them may have been moved out.
            if any(liveness.is_needed_after(s, variable, field_read_by(s)) for s in field_moves):
                for statement in field_moves:
                    self.of[statement][0] = Use.SHARE

    def _borrow_rows(self, statements: list[ir.Statement], liveness: Liveness) -> None:
        """Find the rows that are only read, and only while their table stays as it is."""
        rows_of: dict[Operand, set[Var]] = defaultdict(set)
        for statement in filter(self.reads_a_row, statements):
            assert statement.target
            rows_of[statement.operands[0]].add(statement.target)
        rows = {
            row
            for row in set().union(*rows_of.values())
            if self._webs.of(row).kind == "array" and not row.is_pinned
            if all(
                isinstance(s, ir.Prim) and self.of[s][i] is Use.BORROW
                for s, i in self._readers[row]
            )
        }

        def may_change_table(statement: ir.Statement, index: int) -> bool:
            if self.of[statement][index] is not Use.BORROW or type(statement) is ir.Call:
                return True
            return self.reads_a_row(statement) and statement.target not in rows

        def outliving(table: Operand) -> set[Operand]:
            """The rows that are needed at or after a statement that may change their table."""
            changes = [s for s, index in self._readers[table] if may_change_table(s, index)]
            needed: set[Operand] = {*liveness.needed_after_any(changes, rows_of[table])}
            for change in changes:
                if not (type(change) is ir.CellUpdate and self.of[change][0] is Use.MOVE):
                    needed.update(change.operands)
            return needed & rows_of[table]

        while unsafe := rows & set().union(*map(outliving, rows_of)):
            rows -= unsafe
        self.borrowed_rows |= rows

    def reads_a_row(self, statement: ir.Statement) -> bool:
        """Whether `statement` takes an element of a table that may own it."""
        if not (type(statement) is ir.Prim and statement.op == "element"):
            return False
        return self.of[statement][0] is Use.BORROW and self._webs.of(statement.operands[0]).is_table
