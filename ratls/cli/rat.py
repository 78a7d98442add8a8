"""The entry point of `rat`: the language's own command, with the checks that it cannot import."""

from __future__ import annotations

import gc
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ratlang.names.bindings import Names
    from ratlang.syntax.diagnostic import Diagnostic

TRAPS = ("ratio-literal", "coarse-eps", "list-append", "non-bool-condition")


def main() -> None:
    """Run the `rat` command, and exit."""
    gc.disable()  # imports make many objects and no garbage
    from ratlang.cli.main import main as run_rat

    gc.freeze()
    gc.enable()
    run_rat(_traps, _errors)


def _traps(names: Names) -> list[Diagnostic]:
    from ratls.cli.trap_filter import may_hold_trap

    if not may_hold_trap(names):
        return []
    from ratls.check.checker import check_resolved  # slower to import than all of `rat`

    return check_resolved(names, TRAPS)


def _errors(names: Names) -> list[Diagnostic]:
    from ratls.check.checker import check_resolved

    return [found for found in check_resolved(names) if found.severity == "error"]
