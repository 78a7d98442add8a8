"""The command line of `rat test`."""

import os
import re
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import NoReturn

from ratlang.cli.testing import text_report
from ratlang.cli.testing.coverage_report import coverage_table, lcov, percent_text, percentage
from ratlang.cli.testing.json_report import listing_json, results_json
from ratlang.cli.testing.junit_report import junit
from ratlang.cli.testing.watching import watch
from ratlang.project.disk.discovery import expand_wildcards
from ratlang.project.disk.rewriting import write_atomically
from ratlang.render import paint, wants_colour
from ratlang.testing.collect import collect, project_modules
from ratlang.testing.model import Command, Failure, Result, Suite, count_failed
from ratlang.testing.reader import SUFFIXES
from ratlang.testing.runner import DEFAULT_TIMEOUT, run_tests
from ratlang.testing.updating import update_file
from ratlang.tracing.tools.coverage import Counts, FileCoverage

_MAX_TIMEOUT = 1_000_000
_STDOUT = "-"


def run_test_command(words: list[str]) -> int:
    """Run `rat test WORDS`, and return its exit status."""
    options = _parse(words)
    if options.watch:
        watch(options.paths, partial(_run_once, options))
    return _run_once(options)


def _run_once(options: Namespace) -> int:
    suite = collect(options.paths, options.keyword)
    for skipped in suite.skipped:
        _print_message("note", text_report.problem_text(skipped))
    if not options.json:
        for problem in suite.problems:
            _print_message("error", text_report.problem_text(problem))
    if not (suite.tests or suite.problems):
        keyword = options.keyword
        _print_message("error", f"No test matches `{keyword}`" if keyword else "No tests found")
    passed = bool(suite.tests and not suite.problems)
    if not options.list:
        passed &= _run_and_report(suite, options)
    elif options.json:
        print(listing_json(suite))
    else:
        sys.stdout.writelines(f"{text_report.heading(test)}\n" for test in suite.tests)
    return int(not passed)


def _run_and_report(suite: Suite, options: Namespace) -> bool:
    """Run the tests and write the reports. False if one fails, or too little is covered."""
    if options.junit and options.junit != _STDOUT:
        _invalidate_junit(Path(options.junit), suite)
    # Read first, so that an edit during the run cannot shift the covered lines.
    modules = project_modules(options.paths, suite.tests) if options.coverage else []
    counts = Counts()
    results = []
    stream = sys.stderr if _STDOUT in (options.junit, options.lcov) else sys.stdout
    show = partial(print, file=stream, flush=True)
    ran: Iterable[Result] = run_tests(
        suite.tests, options.timeout, counts if options.coverage else None
    )
    if options.update:
        ran = _update(
            list(ran), options.timeout, partial(show, file=sys.stderr) if options.json else show
        )
    for result in ran:
        results.append(result)
        if result.failure and not options.json:
            show(text_report.failure_text(result.test, result.failure, colour=wants_colour(stream)))
    files = [FileCoverage(module, counts) for module in modules]
    if options.json:
        print(results_json(results, suite.problems, files if options.coverage else None))
    else:
        if files:
            show(coverage_table(files))
        show(text_report.summary(results, suite.problems))
    if options.junit:
        _save(options.junit, junit(results, suite.problems))
    if options.lcov:
        _save(options.lcov, lcov(files))
    is_covered = not options.coverage or _check_coverage(files, options.fail_under)
    return is_covered and not count_failed(results)


def _update(results: list[Result], timeout: float, show: Callable[[str], object]) -> list[Result]:
    """Rewrite the failing tests of test files, and give the results as they are afterwards."""
    failed: defaultdict[Path, list[Result]] = defaultdict(list)
    for result in results:
        if result.failure and isinstance(result.test.subject, Command):
            failed[result.test.file].append(result)
    now = {(result.test.file, result.test.line): result for result in results}
    for file, some in failed.items():
        update = update_file(file, some)
        for line, test in update.now.items():
            if (file, line) in now:
                now[file, line] = replace(now[file, line], test=test)
        # Output may vary from run to run, so only another run can pass an updated test.
        again = run_tests([update.now[test.line] for test in update.updated], timeout)
        for old, result in zip(update.updated, again, strict=True):
            show(text_report.update_text(old, result.test))
            now[file, old.line] = result
        for test, cause in update.left:
            heading = text_report.heading(now[file, test.line].test)
            _print_message("note", f"{heading}: not updated, because {cause}")
    return list(now.values())


def _check_coverage(files: list[FileCoverage], least: Decimal | None) -> bool:
    """Whether at least `least` percent is covered. If not, the user is told."""
    if not files:
        _print_message("error" if least else "note", "The project has no `.rat` file to measure")
        return not least
    if least and (percent := percentage(files)) < Fraction(least):
        _print_message("error", f"Coverage is {percent_text(percent)}, which is under {least}%")
        return False
    return True


def _invalidate_junit(path: Path, suite: Suite) -> None:
    """Overwrite an old JUnit report with failures, so that a killed run never looks passed."""
    cause = Failure("The run was stopped before it ended")
    with suppress(OSError):  # the final write reports it
        # `/dev/stdout` is a file too if the output is redirected, and must be written only once.
        if path.is_file() and not os.path.samestat(path.stat(), os.fstat(sys.stdout.fileno())):
            write_atomically(
                path, junit([Result(test, cause, 0) for test in suite.tests], suite.problems)
            )


def _save(destination: str, data: bytes) -> None:
    if destination == _STDOUT:
        sys.stdout.buffer.write(data)
        return
    path = Path(destination)
    try:
        if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
            sys.stdout.flush()
            path.write_bytes(data)
        else:
            path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(path, data)
    except OSError as error:
        raise OSError(error.errno, f"cannot be written: {error.strerror}", str(path)) from None


def _print_message(level: str, message: str) -> None:
    print(f"{paint(level, level, wants_colour(sys.stderr))}: {message}", file=sys.stderr)


class _Parser(ArgumentParser):
    """Reports a wrong option as `rat` does, with the exit status 1."""

    def error(self, message: str) -> NoReturn:
        self.exit(1, f"error: {message}\nhint: `rat test --help` lists the options.\n")


def _parse(words: list[str]) -> Namespace:
    parser = _parser()
    options = parser.parse_intermixed_args(words)
    options.paths = expand_wildcards(options.paths) or ["."]
    options.coverage |= options.lcov is not None or options.fail_under is not None
    if options.list and options.update:
        parser.error("--list runs no test, so it updates none")
    if options.watch and options.update:
        parser.error("--watch with --update would accept the output of every half-made edit")
    if options.list and options.coverage:
        parser.error("--list runs no test, so it measures no coverage")
    if (options.junit == _STDOUT) + (options.lcov == _STDOUT) + options.json > 1:
        parser.error("only one of --json, `--junit -` and `--lcov -` can have standard output")
    return options


def _parser() -> ArgumentParser:
    parser = _Parser(
        prog="rat test",
        description="Run the tests in .ratu and .rati files, and the @example and @property lines"
        " in .rat files.",
        epilog="The exit status is 1 if a test fails, a file is malformed, or no test is found."
        " --lcov and --fail-under imply --coverage. A FILE of - is standard output.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("paths", nargs="*", metavar="PATH", help="a file, a folder or FILE:LINE (default: .)")
    add(
        "-k",
        dest="keyword",
        default="",
        metavar="TEXT",
        help="only tests whose name or path has TEXT",
    )
    add(
        "--timeout",
        type=_seconds,
        default=DEFAULT_TIMEOUT,
        metavar="SECONDS",
        help="for each test (default: %(default)s)",
    )
    add("--watch", action="store_true", help="run again whenever a file changes")
    add("--update", action="store_true", help="write the actual output into failing tests")
    add("--json", action="store_true", help="print the results as one JSON object")
    either = parser.add_mutually_exclusive_group()
    either.add_argument("--list", action="store_true", help="list the tests, and run none")
    either.add_argument(
        "--junit", type=_report_path, metavar="FILE", help="also write JUnit XML to FILE"
    )
    add("--coverage", action="store_true", help="show which statements and branches ran")
    add(
        "--lcov", type=_report_path, metavar="FILE", help="also write the coverage to FILE, as LCOV"
    )
    add("--fail-under", type=_percent, metavar="N", help="exit with 1 if under N%% is covered")
    return parser


def _seconds(word: str) -> float:
    with suppress(ValueError):
        if 0 < float(word) <= _MAX_TIMEOUT:
            return float(word)
    raise ArgumentTypeError(f"`{word}` is not a number above 0 and up to {_MAX_TIMEOUT:,}")


def _report_path(word: str) -> str:
    """The path for a report. A source file is refused: the user may have left the path out."""
    path = Path(word)
    if path.suffix.lower() in SUFFIXES or path.name == "rat.toml":
        raise ArgumentTypeError(f"the report would overwrite `{word}`: give it a file of its own")
    return word if word == _STDOUT else os.path.join(".", word)


def _percent(word: str) -> Decimal:
    if re.fullmatch(r"[0-9]{1,3}(\.[0-9]{1,20})?", word) and Decimal(word) <= 100:
        return Decimal(word)
    raise ArgumentTypeError(f"`{word}` is not a number from 0 to 100")
