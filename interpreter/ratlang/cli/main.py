"""The entry point of `rat`."""

import gc
import sys
from pathlib import Path

from ratlang.cli.process import run_command
from ratlang.cli.script import run_script
from ratlang.runtime.console import Console


def main() -> None:
    # rat makes many small objects and hardly any cycles, so collecting often only costs time.
    gc.freeze()
    gc.set_threshold(100_000, 20, 20)
    run_command(_dispatch, failure=1)


def _dispatch(words: list[str]) -> int:
    if words[:1] == ["test"]:
        from ratlang.cli.testing.command import run_test_command

        return run_test_command(words[1:])
    return run_script(words, Console(sys.stdin, sys.stdout), sys.stderr, Path())
