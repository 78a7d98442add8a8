"""Runs a `@property` for an editor."""

from collections.abc import Callable
from time import perf_counter

from ratlang.project.docs import Property
from ratlang.project.module import Module
from ratlang.syntax.source import Span
from ratlang.testing.model import Failure, Search
from ratlang.testing.properties.checking import check_property
from ratls.ide.run.selection.messages import Run, RunResult, ValueText

_PASSED = "Property passed"


def property_at(module: Module, asked: Span) -> Property | None:
    """The property on whose line a range lies. It is always run whole."""
    source = module.source
    lines = {source.line_of(asked.start + offset) for offset in (0, len(source[asked].rstrip()))}
    return next(
        (each for each in module.doc.properties if {source.line_of(each.start)} == lines), None
    )


def run_property(run: Run, on_case: Callable[[Search], object]) -> RunResult:
    """Search for a counterexample as `rat test` would, in the open buffers."""
    started = perf_counter()
    workspace = run.workspace()
    file = workspace.module(run.key)
    code = property_at(file, run.span)
    if code is None:
        return RunResult(error=file.unreadable or "There is no `@property` on this line")
    outcome = RunResult(value="1", passed=True, shown=ValueText(_PASSED, _PASSED))
    if failure := check_property(code, file, workspace.project(run.key), on_case=on_case):
        outcome = _failed(failure)
    outcome.seconds = perf_counter() - started
    return outcome


def with_last_case(outcome: RunResult, progress: list[Search]) -> RunResult:
    """The outcome of `run_property`. If its worker was ended, this names the last case."""
    if outcome.passed or outcome.is_verdict or not progress:
        return outcome
    named = _failed(progress[-1].stopped(outcome.error or ""))
    named.timed_out, named.seconds = outcome.timed_out, outcome.seconds
    return named


def _failed(failure: Failure) -> RunResult:
    found = failure.counterexample
    return RunResult(
        error=f"Property failed. {failure.message.removeprefix('error: ')}",
        expected=failure.expected,
        actual=failure.actual,
        example=found.example if found else None,
        is_verdict=True,
    )
