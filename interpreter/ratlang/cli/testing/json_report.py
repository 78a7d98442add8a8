"""Tests and their results as one JSON object."""

import json

from ratlang.cli.testing.coverage_report import coverage_json
from ratlang.testing.model import Failure, Problem, Result, Suite, Test, count_failed
from ratlang.tracing.tools.coverage import FileCoverage


def listing_json(suite: Suite) -> str:
    """The tests that were found, none of which has run."""
    return _document([_identity(test) for test in suite.tests], suite.problems, 0, 0)


def results_json(
    results: list[Result], problems: list[Problem], coverage: list[FileCoverage] | None
) -> str:
    """The tests that ran, and their coverage if it was measured."""
    failed = count_failed(results)
    entries = [_entry(result) for result in results]
    more = {} if coverage is None else {"coverage": coverage_json(coverage)}
    return _document(entries, problems, len(results) - failed, failed, **more)


def _document(
    tests: list[dict[str, object]],
    problems: list[Problem],
    passed: int,
    failed: int,
    **more: object,
) -> str:
    errors = [_error(problem) for problem in problems]
    return json.dumps(
        {"tests": tests, "errors": errors, "passed": passed, "failed": failed, **more}
    )


def _identity(test: Test) -> dict[str, object]:
    return {"file": str(test.file), "line": test.line, "name": test.name}


def _entry(result: Result) -> dict[str, object]:
    failure = result.failure or Failure("")
    entry = _identity(result.test) | {
        "status": "failed" if result.failure else "passed",
        "message": failure.message,
        "expected": failure.expected,
        "actual": failure.actual,
        "milliseconds": round(result.seconds * 1000, 3),
    }
    if found := failure.counterexample:
        entry |= {"counterexample": str(found.case), "example": found.example}
    return entry


def _error(problem: Problem) -> dict[str, object]:
    return {
        "file": str(problem.file),
        "line": problem.line or 1,
        "message": problem.message,
        "column": problem.columns.start if problem.columns else None,
        "end_column": problem.columns.stop if problem.columns else None,
        "test_line": problem.test_lines.start if problem.test_lines else None,
    }
