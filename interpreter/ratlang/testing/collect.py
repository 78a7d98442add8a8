"""Finds the tests at the paths given on the command line, and the code that they test."""

import os
import re
from pathlib import Path

from ratlang.project.disk.discovery import find_files
from ratlang.project.disk.exclusions import exclusions_in, is_excluded
from ratlang.project.module import Module
from ratlang.project.project import absolute, read_module, real_path, root_of_file, root_of_files_in
from ratlang.testing.model import Problem, Suite, Test
from ratlang.testing.reader import SUFFIXES, read_tests


def collect(paths: list[str], keyword: str) -> Suite:
    """The tests at `paths` that match `keyword`, each once. Problems are never filtered out."""
    suites = [suite for path in paths for suite in _suites_at(path)]
    tests = {(test.file, test.line): test for suite in suites for test in suite.tests}
    return Suite(
        [test for test in tests.values() if _matches(test, keyword)],
        list(dict.fromkeys(problem for suite in suites for problem in suite.problems)),
        list(dict.fromkeys(note for suite in suites for note in suite.skipped)),
    )


def project_modules(paths: list[str], tests: list[Test]) -> list[Module]:
    """The code whose coverage is measured: all of the projects that `paths` and `tests` are in.

    Native functions are left out, and a file with several links is listed once.
    """
    roots = {root_of_file(file) for file in {test.file for test in tests}}
    roots |= {root_of_files_in(absolute(path)) for path in paths if os.path.isdir(path)}
    files: dict[Path, Path] = {}
    for file in find_files(sorted(roots), (".rat",)):
        real = real_path(file)
        if real not in files or file == real:
            files[real] = file
    modules = map(read_module, sorted(files.values()))
    return [module for module in modules if not module.doc.native]


def _suites_at(argument: str) -> list[Suite]:
    with_line = re.fullmatch(r"(.+):([0-9]{1,9})", argument)
    if with_line and not os.path.exists(argument):
        return [_suite_on_line(absolute(with_line[1]), int(with_line[2]))]
    path = absolute(argument)
    unread = Suite()

    def on_error(error: OSError) -> None:
        cause = f"cannot be read: {error.strerror}"
        unread.problems.append(Problem(Path(error.filename), None, cause))

    def on_excluded(excluded: Path) -> None:
        cause = "`rat.toml` excludes it, so any tests in it run only if you name it"
        unread.skipped.append(Problem(excluded, None, cause))

    asked_for_excluded = is_excluded(path, exclusions_in(path, seen_from=path))
    files = find_files(
        [path], SUFFIXES, on_error, on_excluded=on_excluded, skip_excluded=not asked_for_excluded
    )
    return [unread, *map(read_tests, files)]


def _suite_on_line(file: Path, line: int) -> Suite:
    """The test that contains `line`, or a problem that says why there is none."""
    found = read_tests(file)
    if tests := [test for test in found.tests if line in test.lines]:
        return Suite(tests)
    own = [problem for problem in found.problems if line in (problem.test_lines or ())]
    missing = Problem(file, line, "there is no test on this line")
    return Suite(problems=own or found.problems or [missing])


def _matches(test: Test, keyword: str) -> bool:
    """Whether the test's name, or its path within its project, has `keyword` in it."""
    if not keyword:
        return True
    path = test.file.relative_to(root_of_file(test.file)).as_posix()
    return any(keyword.casefold() in text.casefold() for text in (path, test.name))
