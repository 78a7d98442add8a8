"""`python -m ratlang.compiler FILE`: prints a function at each stage of the compiler.

The functions that it reaches are optimised along with it, as in a run. A pass that changes nothing
is left out.
"""

import sys
from io import StringIO
from pathlib import Path

from ratlang.compiler.ir import nodes as ir
from ratlang.compiler.ir.printing import as_text
from ratlang.compiler.program import Program
from ratlang.compiler.python.generator import python_source
from ratlang.project.module import Module
from ratlang.project.project import Project, absolute, root_of_file
from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.syntax.source import Source


def stages(module: Module, project: Project) -> dict[str, str]:
    """The text of a function after lowering, after each pass, and as Python. Raises RatError."""
    texts: dict[str, str] = {}

    def observe(stage: str, function: ir.Function) -> None:
        if function.place.module is module:
            texts[stage] = python_source(function) if stage == "python" else as_text(function)

    program = Program(project, Console(StringIO(), StringIO()))
    program.observe = observe
    program.load(Module(Source("")), given={module.name: module})
    return texts


def main() -> int:
    if len(sys.argv) != 2:
        print("usage: python -m ratlang.compiler FILE.rat", file=sys.stderr)
        return 2
    path = absolute(Path(sys.argv[1]))
    project = Project(root_of_file(path))
    try:
        texts = stages(project.files.module(path), project)
    except RatError as error:
        print(error.report(), file=sys.stderr)
        return 1
    previous = ""
    for stage, text in texts.items():
        if text != previous:
            print(f"# {stage}\n{text}\n")
        previous = text
    return 0


if __name__ == "__main__":
    sys.exit(main())
