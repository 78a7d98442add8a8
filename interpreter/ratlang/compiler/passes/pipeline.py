"""Runs the passes, in order, over the functions that are loaded together."""

from collections.abc import Callable, Mapping

from ratlang.compiler.ir import nodes as ir
from ratlang.compiler.mode import Mode
from ratlang.compiler.passes.cell_updates import fuse_cell_updates
from ratlang.compiler.passes.growth import place_size_tests
from ratlang.compiler.passes.inlining import Inliner
from ratlang.compiler.passes.ownership import assign_ownership
from ratlang.compiler.passes.ranges import infer_ranges
from ratlang.compiler.passes.reordering import hoist_reads
from ratlang.compiler.passes.simplification import simplify
from ratlang.project.module import Module

# A longer function skips the passes: optimising it would take more time than it saves.
_MOST_STATEMENTS = 20_000


class Optimiser:
    """The passes of one program. `observe` is told of each function after each pass."""

    def __init__(self, mode: Mode, observe: Callable[[str, ir.Function], None]) -> None:
        self._mode = mode
        self._observe = observe
        self._inliner = Inliner()

    def optimise(self, functions: Mapping[Module, ir.Function], script: ir.Function | None) -> None:
        """Change `functions`, which may call each other, and a `script` that may call them."""
        batch = [f for f in (*functions.values(), script) if f and _is_small_enough(f)]
        # A tool that reads frames would see a variable that a callee has changed in place.
        optimises_calls = self._mode.optimises_calls and not self._mode.reads_frames
        direct_callees = {  # the functions that may be inlined or called directly
            function.place.module: function
            for function in batch
            if optimises_calls
            and not (function is script or function.has_probes or function.has_rest)
        }
        for function in _callees_first(batch, direct_callees):
            self._apply("inlining", self._inliner.inline_calls, function)
            self._apply("simplification", simplify, function)
            if direct_callees.get(function.place.module) is function:
                self._inliner.offer(function)
        for function in batch:
            self._apply("reordering", hoist_reads, function)
            self._apply("cell_updates", fuse_cell_updates, function)
        bodies = [body for function in batch for body in ir.with_closures(function)]
        for body in bodies:
            for statement in ir.walk(body.body):
                if type(statement) is ir.Call:
                    statement.callee = direct_callees.get(statement.function)
        assign_ownership(bodies, keeps_variables=self._mode.reads_frames)
        for function in batch:
            self._observe("ownership", function)
            self._apply("ranges", infer_ranges, function)
            self._apply("growth", place_size_tests, function)

    def _apply(self, name: str, run: Callable[[ir.Function], None], function: ir.Function) -> None:
        for body in ir.with_closures(function):
            run(body)
        self._observe(name, function)


def _is_small_enough(function: ir.Function) -> bool:
    return len(ir.walk(function.body)) <= _MOST_STATEMENTS


def _callees_first(
    functions: list[ir.Function], callees: Mapping[Module, ir.Function]
) -> list[ir.Function]:
    """The functions, each after those that it calls, except where calls form a cycle."""
    order, seen = [], set()

    def visit(function: ir.Function) -> None:
        if function not in seen:
            seen.add(function)
            for module in ir.functions_reached(function):
                if module in callees:
                    visit(callees[module])
            order.append(function)

    for function in functions:
        visit(function)
    return order
