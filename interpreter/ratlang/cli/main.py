"""The entry point of `rat`. Each mode imports only what it needs, once Ctrl-C is handled."""

import gc
import sys
from pathlib import Path

from ratlang.base.garbage import collect_garbage_rarely
from ratlang.cli.process import run_command
from ratlang.project.project import root_of_folder
from ratlang.runtime.console import Console


def main() -> None:
    """Run the `rat` command, and exit."""
    collect_garbage_rarely()
    run_command(_dispatch, failure=1)


def _dispatch(words: list[str]) -> int:
    if not words:
        _run_repl()
        return 0
    if words[0] == "test":
        from ratlang.cli.testing.command import run_test_command

        return run_test_command(words[1:])
    from ratlang.run.script import run_script

    gc.freeze()
    return run_script(words, Console(sys.stdin, sys.stdout), sys.stderr, Path())


def _run_repl() -> None:
    root = root_of_folder(Path())
    if sys.stdin.isatty():
        from ratlang.cli.repl.terminal import run_in_terminal

        run_in_terminal(root)
    else:
        from ratlang.cli.repl.piped import run_piped

        run_piped(root, Console(sys.stdin, sys.stdout), sys.stderr)
