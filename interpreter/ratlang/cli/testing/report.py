"""Results as plain text, JSON and JUnit XML."""

import json
import re
from collections import defaultdict
from pathlib import Path
from xml.etree import ElementTree

from ratlang.render import paint, visible
from ratlang.syntax.source import Source
from ratlang.testing.model import Failure, Problem, Result, Test

_SHOWN_LINES, _SHOWN_COLUMNS, _CONTEXT = 30, 300, 3
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def heading(test: Test) -> str:
    return visible(f"{_name(test.file)}:{test.line}: {test.name}")


def problem_text(problem: Problem) -> str:
    line = f":{problem.line}" if problem.line else ""
    return visible(f"{_name(problem.file)}{line}: {problem.message}")


def failure_text(test: Test, failure: Failure, *, colour: bool = False) -> str:
    lines = failure.message.split("\n")
    if failure.expected is not None and failure.actual is not None:
        expected, actual = failure.expected.split("\n"), failure.actual.split("\n")
        start = _first_shown(expected, actual)
        lines += ["expected:", *_excerpt(expected, start), "actual:", *_excerpt(actual, start)]
    body = "".join(f"  {visible(line)}\n" for line in lines)
    return f"{paint('FAIL', 'error', colour)} {heading(test)}\n{body}"


def summary(results: list[Result]) -> str:
    failed = _count_failed(results)
    return f"{len(results) - failed} passed, {failed} failed"


def _first_shown(expected: list[str], actual: list[str]) -> int:
    """Long output is shown from just before its first difference."""
    if max(len(expected), len(actual)) <= _SHOWN_LINES:
        return 0
    pairs = list(zip(expected, actual, strict=False))
    same = next((index for index, (a, b) in enumerate(pairs) if a != b), len(pairs))
    return max(0, same - _CONTEXT)


def _excerpt(lines: list[str], start: int) -> list[str]:
    if lines == [""]:
        return ["  (nothing)"]
    stop = start + _SHOWN_LINES
    shown = [f"... from line {start + 1:,}"] if start else []
    shown += [_shortened(line) for line in lines[start:stop]]
    shown += [f"... and {len(lines) - stop:,} more"] if len(lines) > stop else []
    return [f"  {line}" for line in shown]


def _shortened(line: str) -> str:
    half = _SHOWN_COLUMNS // 2
    return line if len(line) <= _SHOWN_COLUMNS else f"{line[:half]} ... {line[-half:]}"


def listing_json(tests: list[Test], problems: list[Problem]) -> str:
    return _json([_identity(test) for test in tests], problems, 0, 0)


def results_json(results: list[Result], problems: list[Problem]) -> str:
    failed = _count_failed(results)
    return _json([_entry(result) for result in results], problems, len(results) - failed, failed)


def _json(tests: list[dict[str, object]], problems: list[Problem], passed: int, failed: int) -> str:
    errors = [{"file": str(p.file), "line": p.line or 1, "message": p.message} for p in problems]
    return json.dumps({"tests": tests, "errors": errors, "passed": passed, "failed": failed})


def _identity(test: Test) -> dict[str, object]:
    return {"file": str(test.file), "line": test.line, "name": test.name}


def _entry(result: Result) -> dict[str, object]:
    failure = result.failure or Failure("")
    return _identity(result.test) | {
        "status": "failed" if result.failure else "passed",
        "message": failure.message,
        "expected": failure.expected,
        "actual": failure.actual,
        "milliseconds": round(result.seconds * 1000, 3),
    }


def junit(results: list[Result], problems: list[Problem]) -> bytes:
    """One suite for each file. A problem is a case with an `error`."""
    by_file: defaultdict[Path, tuple[list[Result], list[Problem]]] = defaultdict(lambda: ([], []))
    for result in results:
        by_file[result.test.file][0].append(result)
    for problem in problems:
        by_file[problem.file][1].append(problem)
    suites = ElementTree.Element("testsuites", _totals("rat test", results, problems))
    suites.extend(_suite(_name(file), *found) for file, found in by_file.items())
    ElementTree.indent(suites)
    document = _NOT_XML.sub("\ufffd", ElementTree.tostring(suites, encoding="unicode"))
    return f'<?xml version="1.0" encoding="utf-8"?>\n{document}\n'.encode()


def _suite(file: str, results: list[Result], problems: list[Problem]) -> ElementTree.Element:
    suite = ElementTree.Element("testsuite", _totals(file, results, problems))

    def add_case(name: str, line: int, seconds: float) -> ElementTree.Element:
        where = {"classname": file, "file": file, "line": str(line)}
        return ElementTree.SubElement(suite, "testcase", where, name=name, time=f"{seconds:.6f}")

    for result in results:
        case = add_case(result.test.name, result.test.line, result.seconds)
        if failure := result.failure:
            message = failure.message.partition("\n")[0]
            details = ElementTree.SubElement(case, "failure", message=message)
            details.text = failure_text(result.test, failure)
    for problem in problems:
        case = add_case(file, problem.line or 1, 0)
        ElementTree.SubElement(case, "error", message=problem.message).text = problem_text(problem)
    return suite


def _totals(name: str, results: list[Result], problems: list[Problem]) -> dict[str, str]:
    return {
        "name": name,
        "tests": str(len(results) + len(problems)),
        "failures": str(_count_failed(results)),
        "errors": str(len(problems)),
        "time": f"{sum(result.seconds for result in results):.6f}",
    }


def _count_failed(results: list[Result]) -> int:
    return sum(result.failure is not None for result in results)


def _name(file: Path) -> str:
    return Source("", file).name
