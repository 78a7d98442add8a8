"""The REPL on a pipe or a file: no prompts, and `inp()` reads the lines after its entry."""

from pathlib import Path
from typing import TextIO

from ratlang.cli.repl.printer import Printer
from ratlang.run.calculator import Checks
from ratlang.runtime.console import Console
from ratlang.session.entries import missing_brackets
from ratlang.session.session import ReplSession


def run_piped(root: Path, console: Console, stderr: TextIO, checks: Checks) -> None:
    """Run entries until the input ends. An error is reported, and the next entry runs."""
    session = ReplSession(root, console, checks)
    printer = Printer(session, console, stderr)
    printer.print(session.start())
    while not session.has_quit and (lines := _read_entry(console)):
        printer.print(session.enter("\n".join(lines).removeprefix("\ufeff")))


def _read_entry(console: Console) -> list[str]:
    lines, missing = [], ""
    while (line := console.read_line()) is not None:
        lines.append(line)
        if not (missing := missing_brackets(line, missing)):
            break
    return lines
