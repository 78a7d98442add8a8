"""The entry point of `rat`. Each mode imports only what it needs, once Ctrl-C is handled."""

import gc
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ratlang.base.garbage import collect_garbage_rarely
from ratlang.cli.process import run_command
from ratlang.project.project import root_of_folder
from ratlang.runtime.console import Console

if TYPE_CHECKING:
    from ratlang.run.calculator import Check, Checks


def main(traps: "Check | None" = None, errors: "Check | None" = None) -> None:
    """Run the `rat` command, and exit. The arguments are the fields of `Checks`."""
    collect_garbage_rarely()
    run_command(partial(_dispatch, traps, errors), failure=1)


def _dispatch(traps: "Check | None", errors: "Check | None", words: list[str]) -> int:
    if words[:1] == ["test"]:
        from ratlang.cli.testing.command import run_test_command

        return run_test_command(words[1:])
    from ratlang.run.calculator import Checks

    checks = Checks(traps if sys.stderr.isatty() else None, errors)
    if not words:
        _run_repl(checks)
        return 0
    from ratlang.run.script import run_script

    gc.freeze()
    return run_script(words, Console(sys.stdin, sys.stdout), sys.stderr, Path(), checks=checks)


def _run_repl(checks: "Checks") -> None:
    root = root_of_folder(Path())
    if sys.stdin.isatty():
        from ratlang.cli.repl.terminal import run_in_terminal

        run_in_terminal(root, checks)
    else:
        from ratlang.cli.repl.piped import run_piped

        run_piped(root, Console(sys.stdin, sys.stdout), sys.stderr, checks)
