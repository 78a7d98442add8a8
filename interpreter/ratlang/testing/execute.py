"""Runs one test in this process."""

import io
import os
from pathlib import Path

from ratlang.compiler.functions import Mode
from ratlang.project.docs import Example
from ratlang.project.project import Files, Project, root_of_file
from ratlang.run.script import run_script
from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.testing.capture import Capture, Echo, OutputLimitError
from ratlang.testing.examples import run_example, show_side
from ratlang.testing.expectations import MAX_REPORTED, first_failure, truncated
from ratlang.testing.model import Command, Failure, Test


def execute(
    test: Test, files: Files, mode: Mode | None = None, echo: Echo = lambda _: None
) -> Failure | None:
    """Run a test, and return its failure, if any.

    Tests share only `files`, which never change: each has its own streams and program. What
    it writes is also passed to `echo`.
    """
    root = root_of_file(test.file)
    os.chdir(root)  # paths in messages are relative to the working folder
    if isinstance(test.subject, Example):
        return _execute_example(test, test.subject, Project(root, files), mode, echo)
    return _execute_command(test.subject, root, files, mode, echo)


def _execute_command(
    command: Command, root: Path, files: Files, mode: Mode | None, echo: Echo
) -> Failure | None:
    stdout, stderr = Capture(echo), Capture(echo)
    console = Console(io.StringIO(command.stdin), stdout)
    try:
        status = run_script(command.words, console, stderr, root, files, mode)
    except OutputLimitError as error:
        return Failure(str(error))
    return first_failure(command, status, {"out": stdout.getvalue(), "err": stderr.getvalue()})


def _execute_example(
    test: Test, example: Example, project: Project, mode: Mode | None, echo: Echo
) -> Failure | None:
    module = project.files.module(test.file)
    # The file was read once to find the test, and again just now.
    if not any(
        now.start == example.start and module.source[now] == test.name
        for now in module.doc.examples
    ):
        return Failure("The test was not run, because its file changed after it was found")
    try:
        verdict = run_example(example, module, project, echo, mode)
    except RatError as error:
        return Failure(truncated(error.report()))
    if verdict.passed:
        return None
    sides = (show_side(value, MAX_REPORTED) for value in (verdict.expected, verdict.actual))
    return Failure("The two sides differ", *sides)
