"""Cell updates: joins the two replacements that change one cell of a table.

For `function (T); use sys replace_element as set; set(T, 2, set(element(T, 2), 3, 0))`:

    before                              after
    %1 = element(T, 2)                  %1 = element(T, 2)
    %2 = replace(%1, 3, 0)              %2 = replace_cell(T, 2, 2, %1, 3, 0)
    %3 = replace(T, 2, %2)              return %2
    return %3

Apart, the first could not write in place, since the table still holds the row. It is sound because
the new operation does the two in order, and nothing else reads the row that was between them.
"""

from ratlang.compiler.ir import nodes as ir
from ratlang.compiler.ir.usage import Usage
from ratlang.compiler.passes.liveness import Liveness
from ratlang.compiler.passes.rewriter import Rewriter


def fuse_cell_updates(function: ir.Function) -> None:
    """Join the cell updates of a function in place."""
    replacements = [s for s in ir.walk(function.body) if type(s) is ir.Prim and s.op == "replace"]
    stored = {s.operands[2] for s in replacements}
    rows = {s.target for s in replacements if s.target and s.target in stored}
    if rows:
        _Fuser(Liveness(function, rows), Usage(function)).run(function.body)


class _Fuser(Rewriter):
    def __init__(self, liveness: Liveness, usage: Usage) -> None:
        super().__init__()
        self._liveness = liveness
        self._usage = usage
        self._row_reads: dict[ir.Statement, ir.Prim] = {}  # by the replacement of that row

    def rewrite(self, statement: ir.Statement) -> None:
        if type(statement) is ir.Prim and statement.op == "replace" and not statement.skipped:
            if fused := self._fused(statement):
                self.output.pop()
                statement = fused
            elif read := self.prim(statement.operands[0], "element"):
                self._row_reads[statement] = read
        self.emit(statement)

    def _fused(self, outer: ir.Prim) -> ir.CellUpdate | None:
        table, to, new_row = outer.operands
        inner = self.output[-1] if self.output else None
        read = inner and self._row_reads.get(inner)
        if not (inner and read and inner.target is new_row and read.operands[0] is table):
            return None
        assert isinstance(new_row, ir.Var)
        is_shown = new_row in self._usage.observed and not self._usage.is_temporary(new_row)
        if is_shown or new_row in (table, to) or self._liveness.is_needed_after(outer, new_row):
            return None
        operands = [table, to, read.operands[1], *inner.operands]
        update = ir.CellUpdate(outer.place, outer.target, operands, "replace_cell", outer.function)
        update.row_place = inner.place
        return update
