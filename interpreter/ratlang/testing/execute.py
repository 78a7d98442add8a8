"""Runs one test in this process."""

import io
import os
from collections.abc import Callable
from pathlib import Path

from ratlang.compiler.mode import Mode
from ratlang.project.docs import Property
from ratlang.project.project import Files, Project, root_of_file
from ratlang.run.script import run_script
from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.testing.capture import Capture, Echo, OutputLimitError
from ratlang.testing.comparison.expectations import first_failure, truncated
from ratlang.testing.examples import mismatch, run_example
from ratlang.testing.model import Command, Failure, Search, Test
from ratlang.testing.properties.checking import check_property


def execute(
    test: Test,
    files: Files,
    mode: Mode | None = None,
    echo: Echo = lambda _: None,
    on_case: Callable[[Search], object] = lambda _: None,
) -> Failure | None:
    """Run a test, and return its failure, if any.

    Tests share only `files`, which never change: each has its own streams and program. What
    it writes is also passed to `echo`, except by a property, which reports to `on_case`.
    """
    root = root_of_file(test.file)
    os.chdir(root)  # paths in messages are relative to the working folder
    subject = test.subject
    if isinstance(subject, Command):
        return _execute_command(subject, root, files, mode, echo)
    module, project = files.module(test.file), Project(root, files)
    # The file was read once to find the test, and again just now.
    if not any(
        (type(now), now.start, module.source[now]) == (type(subject), subject.start, test.name)
        for now in module.doc.tests
    ):
        return Failure("The test was not run, because its file changed after it was found")
    if isinstance(subject, Property):
        return check_property(subject, module, project, mode, on_case)
    try:
        verdict = run_example(subject, module, project, echo, mode)
    except RatError as error:
        return Failure(truncated(error.report()))
    return None if verdict.passed else mismatch(verdict.expected, verdict.actual, verdict.tolerance)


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
