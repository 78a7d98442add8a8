"""Runs one test of a `.ratu` or `.rati` file for an editor, inside a worker process."""

from contextlib import chdir
from pathlib import Path
from time import perf_counter

from ratlang.testing.execute import execute
from ratlang.testing.reader import parse_tests
from ratls.ide.core.workspace import TEST_SUFFIXES, Key
from ratls.ide.run.selection.messages import Run, RunResult


def is_test_file(key: Key) -> bool:
    """Whether `key` is the path of a `.ratu` or `.rati` file."""
    return isinstance(key, Path) and key.suffix.lower() in TEST_SUFFIXES


def run_test(run: Run) -> RunResult:
    """Run the test in which `run.span` starts, from the open buffers, as `rat test` would."""
    workspace = run.workspace()
    file = workspace.module(run.key)
    line = file.source.line_of(run.span.start) + 1
    found = parse_tests(file.source)
    test = next((test for test in found.tests if line in test.lines), None)
    if test is None:
        problems = (each.message for each in found.problems if line in (each.test_lines or ()))
        return RunResult(error=file.unreadable or next(problems, "There is no test on this line"))
    started = perf_counter()
    try:
        with chdir("."):  # restores the working directory, which a test changes
            failure = execute(test, workspace)
    except OSError as error:
        return RunResult(error=f"Cannot run in {error.filename}: {error.strerror}")
    outcome = RunResult(passed=failure is None, seconds=perf_counter() - started)
    if failure:
        outcome.error = failure.message
        outcome.expected, outcome.actual = failure.expected, failure.actual
    return outcome
