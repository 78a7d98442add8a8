"""The rat language. `evaluate` and `RatError` are the public API; the rest may change."""

from __future__ import annotations

import os
import sys
from io import StringIO
from pathlib import Path
from typing import Any, TextIO

from ratlang.runtime.errors import RatError

__all__ = ["RatError", "evaluate"]


def evaluate(
    source: str,
    *,
    root: str | os.PathLike[str] | None = None,
    stdin: TextIO | str | None = None,
    stdout: TextIO | None = None,
) -> Any:
    """Run a script and return its value, whose `str()` is its printed form.

    `root` is the project's folder; by default it is found from the working folder, as `rat` does.
    The streams default to the process's own. Raises RatError.
    """
    # Imported here, so that the tools can use the parser without loading GMP and the compiler.
    from ratlang.base.garbage import collecting_rarely
    from ratlang.compiler.program import Program
    from ratlang.project.module import Module
    from ratlang.project.project import Project, absolute, root_of_folder
    from ratlang.runtime.arithmetic import simplest
    from ratlang.runtime.console import Console
    from ratlang.runtime.values import is_finite
    from ratlang.syntax.source import Source

    project = Project(root_of_folder(Path()) if root is None else absolute(Path(root)))
    reader = StringIO(stdin) if isinstance(stdin, str) else stdin or sys.stdin or StringIO()
    console = Console(reader, stdout or sys.stdout or StringIO())
    with collecting_rarely():
        value = Program(project, console).load(Module(Source(source)))()
    return simplest(value) if is_finite(value) else value
