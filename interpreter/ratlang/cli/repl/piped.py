"""The REPL on a pipe or a file: no prompts, and `inp()` reads the lines after its entry."""

from pathlib import Path
from typing import TextIO

from ratlang.cli.repl.shell import Shell
from ratlang.runtime.console import Console
from ratlang.session.entries import still_open


def run_piped(root: Path, console: Console, stderr: TextIO) -> None:
    shell = Shell(root, console, stderr)
    shell.start()
    while not shell.has_quit and (lines := _read_entry(console)):
        shell.enter("\n".join(lines).removeprefix("\ufeff"))


def _read_entry(console: Console) -> list[str]:
    lines, lacking = [], ""
    while (line := console.read_line()) is not None:
        lines.append(line)
        if not (lacking := still_open(line, lacking)):
            break
    return lines
