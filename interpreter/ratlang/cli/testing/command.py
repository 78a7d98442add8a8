"""The command line of `rat test`."""

import sys
from argparse import ArgumentParser, ArgumentTypeError
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from ratlang.cli.testing import report
from ratlang.library.files import write_atomically
from ratlang.render import paint, wants_colour
from ratlang.testing.collect import collect
from ratlang.testing.model import Result, Test
from ratlang.testing.runner import run_tests

_MAX_TIMEOUT = 1_000_000


def run_test_command(words: list[str]) -> int:
    options = _parser().parse_intermixed_args(words)
    tests, problems = collect(options.paths or ["."], options.keyword)
    if not options.json:
        for problem in problems:
            _complain(report.problem_text(problem))
    if not (tests or problems):
        _complain(f"No test matches `{options.keyword}`" if options.keyword else "No tests found")
    results: list[Result] = []
    if options.list and options.json:
        print(report.listing_json(tests, problems))
    elif options.list:
        sys.stdout.writelines(f"{report.heading(test)}\n" for test in tests)
    elif options.json:
        results += run_tests(tests, options.timeout)
        print(report.results_json(results, problems))
    else:
        results += _run_aloud(tests, options.timeout)
    if options.junit:
        _save(options.junit, report.junit(results, problems))
    return int(bool(problems or not tests or any(result.failure for result in results)))


def _run_aloud(tests: list[Test], timeout: float) -> list[Result]:
    results = []
    for result in run_tests(tests, timeout):
        results.append(result)
        if result.failure:
            text = report.failure_text(result.test, result.failure, colour=wants_colour(sys.stdout))
            print(text, flush=True)
    print(report.summary(results))
    return results


def _save(path: Path, data: bytes) -> None:
    try:
        if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
            sys.stdout.flush()
            path.write_bytes(data)
        else:
            path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(path, data)
    except OSError as error:
        raise OSError(error.errno, f"cannot be written: {error.strerror}", str(path)) from None


def _complain(message: str) -> None:
    print(f"{paint('error', 'error', wants_colour(sys.stderr))}: {message}", file=sys.stderr)


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(1, f"error: {message}\nhint: `rat test --help` lists the options.\n")


def _parser() -> ArgumentParser:
    parser = _Parser(
        prog="rat test",
        description="Run the tests in .ratu and .rati files, and the @example lines in .rat files.",
        epilog="The exit status is 1 if a test fails, a file is malformed, or no test is found.",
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
        default=10,
        metavar="SECONDS",
        help="for each test (default: 10)",
    )
    add("--json", action="store_true", help="print the results as one JSON object")
    either = parser.add_mutually_exclusive_group()
    either.add_argument("--list", action="store_true", help="list the tests, and run none")
    either.add_argument("--junit", type=Path, metavar="FILE", help="also write JUnit XML to FILE")
    return parser


def _seconds(word: str) -> float:
    with suppress(ValueError):
        if 0 < float(word) <= _MAX_TIMEOUT:
            return float(word)
    raise ArgumentTypeError(f"`{word}` is not a number above 0 and up to {_MAX_TIMEOUT:,}")
