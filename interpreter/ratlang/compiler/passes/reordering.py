"""Reordering: reads a List before it is updated, so that the update is its last use.

For `function (L); use sys replace_element; list[replace_element(L, 1, 0), element(L, 1)]`:

    before                              after
    %1 = replace(L, 1, 0)               %1 = element[hoisted](L, 1)
    %2 = element(L, 1)                  %2 = replace(L, 1, 0)
    %3 = list(%1, %2)                   %3 = list(%2, %1)
    return %3                           return %3

A swap needs this too. It is sound because only primitives without effects change places, and only
where neither writes what the other reads or writes. The order of errors is kept: if a hoisted
primitive fails, those that it has skipped are run first.
"""

from ratlang.compiler.ir import nodes as ir
from ratlang.compiler.ir.usage import Usage
from ratlang.compiler.passes.operations import PURE, READS, UPDATES

_REACH = 16  # how many statements ahead of an update a read is looked for


def hoist_reads(function: ir.Function) -> None:
    """Reorder a function in place. One with probes keeps its order, which they would show."""
    if function.has_probes:
        return
    usage = Usage(function)
    for block in ir.blocks_in(function.body):
        for index, statement in enumerate(block):
            if type(statement) is ir.Prim and statement.op in UPDATES and not statement.skipped:
                following = block[index + 1 : index + _REACH]
                reordered = _reordered(statement, following, usage)
                block[index : index + len(reordered)] = reordered


def _reordered(update: ir.Prim, following: ir.Block, usage: Usage) -> ir.Block:
    """`update` and the statements after it, as far as the last that reads its List, reordered."""
    items = update.operands[0]
    hoisted: list[tuple[ir.Prim, int]] = []  # each with how many statements it skips
    delayed = [update]
    needed = 0
    for statement in following:
        if type(statement) is not ir.Prim or statement.op not in PURE or statement.skipped:
            break
        if any(_depends(statement, earlier, usage) for earlier in delayed):
            delayed.append(statement)
            continue
        hoisted.append((statement, len(delayed)))
        if statement.op in READS and statement.operands[0] is items:
            needed = len(hoisted)
    if not needed:
        return []
    del hoisted[needed:], delayed[hoisted[-1][1] :]
    copies = tuple(map(ir.copied, delayed))
    for statement, count in hoisted:
        statement.skipped = copies[:count]
    return [*(statement for statement, _ in hoisted), *delayed]


def _depends(later: ir.Prim, earlier: ir.Prim, usage: Usage) -> bool:
    """Whether two primitives must keep their order. A call stack reads the observed variables."""
    if later.target in usage.observed and not usage.is_temporary(later.target):
        return True
    writes_its_operand = later.target in earlier.operands or later.target is earlier.target
    return writes_its_operand or earlier.target in later.operands
