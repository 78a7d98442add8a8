"""From the paths on the command line to the tests that they pick."""

import os
import re
from pathlib import Path

from ratlang.library.discovery import find_files
from ratlang.library.project import absolute, root_of_file
from ratlang.testing.model import Problem, Test
from ratlang.testing.reader import SUFFIXES, read_tests


def collect(paths: list[str], keyword: str) -> tuple[list[Test], list[Problem]]:
    """Each test and each problem once, however often the paths reach it."""
    tests: dict[tuple[Path, int], Test] = {}
    problems: dict[Problem, None] = {}
    for path in paths:
        for found in _found_at(path):
            if isinstance(found, Problem):
                problems[found] = None
            elif not keyword or _matches(found, keyword):
                tests[found.file, found.line] = found
    return list(tests.values()), list(problems)


def _found_at(path: str) -> list[Test | Problem]:
    with_line = re.fullmatch(r"(.+):([0-9]{1,9})", path)
    if with_line and not os.path.exists(path):
        return _found_on_line(absolute(with_line[1]), int(with_line[2]))
    found: list[Test | Problem] = []

    def unreadable(error: OSError) -> None:
        found.append(Problem(Path(error.filename), None, f"cannot be read: {error.strerror}"))

    for file in find_files([absolute(path)], SUFFIXES, unreadable):
        read = read_tests(file)
        found += [*read.tests, *read.problems]
    return found


def _found_on_line(file: Path, line: int) -> list[Test | Problem]:
    read = read_tests(file)
    return (
        [test for test in read.tests if line in test.lines]
        or [problem for problem in read.problems if line in (problem.test_lines or ())]
        or [*read.problems]
        or [Problem(file, line, "there is no test on this line")]
    )


def _matches(test: Test, keyword: str) -> bool:
    """Only the path within the project counts, so that its place on the disk doesn't matter."""
    path = test.file.relative_to(root_of_file(test.file)).as_posix()
    return any(keyword.casefold() in text.casefold() for text in (path, test.name))
