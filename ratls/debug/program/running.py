"""Runs what a Launch names, as `rat` or `rat test` would."""

import os
from collections.abc import Callable
from contextlib import suppress
from typing import TextIO

from ratlang.compiler.mode import Mode
from ratlang.compiler.program import Program
from ratlang.names.flow import resolve
from ratlang.project.docs import Property
from ratlang.project.module import Module
from ratlang.project.project import Files, Project, root_of_file
from ratlang.render import display_path
from ratlang.run.output import value_line
from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.runtime.values import Value
from ratlang.syntax.source import Source
from ratlang.testing.collect import collect
from ratlang.testing.execute import execute
from ratlang.testing.model import Failure, Result, Test
from ratlang.testing.properties.checking import DiscardedCaseError, Trial
from ratlang.testing.runner import DEFAULT_TIMEOUT, run_tests
from ratls.debug.launch import Launch
from ratls.ide.run.selection.arguments import Arguments
from ratls.ide.run.selection.script import module_of

_SEARCHES: dict[str, Result] = {}


def run_launch(launch: Launch, files: Files, console: Console, stderr: TextIO, mode: Mode) -> int:
    """Run a program, a script or a test, and give its exit status."""
    if launch.test:
        return _run_test(launch.test, launch.user_seed, files, console, stderr, mode)
    script = files.module(launch.program) if launch.program else Module(Source(launch.script or ""))
    try:
        run = _load(script, launch.arguments, Program(Project(launch.root, files), console, mode))
        for chunk in value_line(run()):
            console.write(chunk)
    except RatError as error:
        stderr.write(f"{error.report()}\n")
        return 1
    return 0


def _load(script: Module, arguments: list[str], program: Program) -> Callable[[], Value]:
    """Load a script with its arguments, or without any, the call in its first `@example`."""
    if not (arguments or script.tree.errors) and script.header:
        example = Arguments(resolve(script, program.project), {})
        if call := example.example_call:
            code = module_of(script, script.doc.examples[0].actual, [*example.setup, call])
            return program.load(code, given=example.functions_for(code))
        if not script.signature.accepts(0):
            hint = "Give them as `args` in the launch configuration, or write an `@example`."
            raise RatError(script.signature.count_message(script.name, 0), hint)
    thunks = [
        program.load_argument(Module(Source(text, label=f"<argument {number}>")))
        for number, text in enumerate(arguments, 1)
    ]
    return program.load(script, thunks)


def _run_property(
    test: Test, code: Property, seed: str, files: Files, console: Console, mode: Mode
) -> Failure | None:
    """Search as `rat test` does, and then run one case in `mode`: the counterexample, if any."""
    os.environ["RAT_SEED"] = seed
    result = _search(test)
    found = result.failure and result.failure.counterexample
    case = found.case if found else result.search and result.search.last_passed
    if result.search and not (case or result.failure):
        case = result.search.trying.case  # the only one
    if case:
        if case.arguments:
            console.write(f"Running the case {case}\n")
        project = Project(root_of_file(test.file), files)
        with suppress(RatError, DiscardedCaseError):  # the verdict is that of the search
            Trial(code, files.module(test.file), project, mode).failure(case, console.write)
    return result.failure


def _search(test: Test) -> Result:
    """Run a property in a worker, which can end an endless case. Going back does not repeat it."""
    if test.name not in _SEARCHES:
        [_SEARCHES[test.name]] = run_tests([test], DEFAULT_TIMEOUT)
    return _SEARCHES[test.name]


def _run_test(
    place: str, seed: str, files: Files, console: Console, stderr: TextIO, mode: Mode
) -> int:
    suite = collect([place], "")
    for problem in suite.problems:
        stderr.write(
            f"error: {display_path(problem.file)}:{problem.line or 1}: {problem.message}\n"
        )
    if not suite.tests:
        return 1
    test = suite.tests[0]
    if isinstance(test.subject, Property):
        failure = _run_property(test, test.subject, seed, files, console, mode)
    else:
        failure = execute(test, files, mode, console.write)
    if failure is None:
        console.write(f"PASS {test.name}\n")
        return 0
    stderr.write(f"FAIL {test.name}\n{failure.message}\n")
    if failure.expected is not None:
        stderr.write(f"expected:\n{failure.expected}\nactual:\n{failure.actual}\n")
    return 1
