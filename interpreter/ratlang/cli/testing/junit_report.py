"""Results as JUnit XML."""

import re
from collections import Counter, defaultdict
from pathlib import Path
from xml.etree import ElementTree

from ratlang.cli.testing.text_report import failure_text, problem_text
from ratlang.render import display_path
from ratlang.testing.model import Problem, Result, count_failed

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def junit(results: list[Result], problems: list[Problem]) -> bytes:
    """A document with one suite for each file. A problem is a case with an `error`."""
    by_file: defaultdict[Path, tuple[list[Result], list[Problem]]] = defaultdict(lambda: ([], []))
    for result in results:
        by_file[result.test.file][0].append(result)
    for problem in problems:
        by_file[problem.file][1].append(problem)
    suites = ElementTree.Element("testsuites", _totals("rat test", results, problems))
    suites.extend(_suite(display_path(file), *found) for file, found in by_file.items())
    ElementTree.indent(suites)
    document = _legal(ElementTree.tostring(suites, encoding="unicode"))
    return f'<?xml version="1.0" encoding="utf-8"?>\n{document}\n'.encode()


def _suite(file: str, results: list[Result], problems: list[Problem]) -> ElementTree.Element:
    suite = ElementTree.Element("testsuite", _totals(file, results, problems))
    names = iter(_distinct([result.test.name for result in results] + [file] * len(problems)))

    def add_case(line: int, seconds: float) -> ElementTree.Element:
        where = {"classname": file, "file": file, "line": str(line)}
        time = f"{seconds:.6f}"
        return ElementTree.SubElement(suite, "testcase", where, name=next(names), time=time)

    for result in results:
        case = add_case(result.test.line, result.seconds)
        if failure := result.failure:
            message = failure.message.partition("\n")[0]
            details = ElementTree.SubElement(case, "failure", message=message)
            details.text = failure_text(result.test, failure)
    for problem in problems:
        case = add_case(problem.line or 1, 0)
        ElementTree.SubElement(case, "error", message=problem.message).text = problem_text(problem)
    return suite


def _distinct(names: list[str]) -> list[str]:
    """The names, with ` #2`, ` #3`... after repeats, since CI services keep one case of a name.

    Unlike a line number, the count stays the same when other tests are added above.
    """
    names = [_legal(name) for name in names]
    taken = set(names)
    counts: Counter[str] = Counter()
    distinct = []
    for name in names:
        counts[name] += 1
        while counts[name] > 1 and f"{name} #{counts[name]}" in taken:
            counts[name] += 1
        distinct.append(f"{name} #{counts[name]}" if counts[name] > 1 else name)
    return distinct


def _totals(name: str, results: list[Result], problems: list[Problem]) -> dict[str, str]:
    return {
        "name": name,
        "tests": str(len(results) + len(problems)),
        "failures": str(count_failed(results)),
        "errors": str(len(problems)),
        "time": f"{sum(result.seconds for result in results):.6f}",
    }


def _legal(text: str) -> str:
    """`text` with the characters that XML cannot hold replaced."""
    return _NOT_XML.sub("\ufffd", text)
