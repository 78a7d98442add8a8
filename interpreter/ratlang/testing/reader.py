"""The tests in one file: a `.ratu` or `.rati` file, or a function's `@example` lines."""

import re
import shlex
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from ratlang.library.files import UnreadableError, read_text
from ratlang.library.module import Module
from ratlang.syntax.source import LINE_BREAK, Source
from ratlang.syntax.tokens import USE_FOLDERS
from ratlang.testing.model import Command, Problem, Section, Test

SUFFIXES = (".ratu", ".rati", ".rat")

_DIRECTIVE = re.compile(r"(--[A-Za-z]\S*)\s*(.*)")
_STARTS = ("--par", "--arg", "--cmd")
_DEFAULT_MODES = {"--out": "exact", "--err": "has"}
_MODES = ("exact", "has", "re")


class _MalformedError(Exception):
    """What is wrong with the line that is being read."""


def read_tests(path: Path) -> Iterator[Test | Problem]:
    try:
        text = read_text(path).text
    except UnreadableError as error:
        yield Problem(path, error.line, error.cause)
        return
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        yield Problem(path, None, "tests are in `.ratu`, `.rati` and `.rat` files")
    elif suffix != ".rat":
        yield from _commands(path, LINE_BREAK.split(text))
    elif "@example" in text:
        yield from _examples(path, Source(text, path))


def _examples(path: Path, source: Source) -> Iterator[Test | Problem]:
    doc = Module(source).doc
    for problem in doc.problems:
        if source[problem.span].startswith("@example"):
            yield Problem(path, source.line_of(problem.span.start) + 1, problem.message)
    for example in doc.examples:
        line = source.line_of(example.start) + 1
        yield Test(path, range(line, line + 1), source[example], example)


def _commands(path: Path, lines: list[str]) -> Iterator[Test | Problem]:
    """A malformed test gives a Problem, and leaves the others as they are."""
    starts = [number for number, line in enumerate(lines, 1) if _split(line)[0] in _STARTS]
    bounds = [*starts, len(lines) + 1]
    for number, line in enumerate(lines[: bounds[0] - 1], 1):
        if line.strip() and not line.startswith("--//"):
            yield Problem(path, number, "a test must start with `--par`, `--arg` or `--cmd`")
            break
    for start, stop in pairwise(bounds):
        number = start
        try:
            name, words = _command_line(path, *_split(lines[start - 1]))
            expected = _Expectations()
            for number in range(start + 1, stop):
                expected.read(lines[number - 1])
        except _MalformedError as error:
            yield Problem(path, number, str(error))
        else:
            command = Command(words, expected.status or 0, expected.sections())
            yield Test(path, range(start, stop), name, command)


def _split(line: str) -> tuple[str, str]:
    """A line's directive and what follows it; the directive is empty if there is none."""
    found = _DIRECTIVE.match(line)
    return (found[1], found[2].strip()) if found else ("", line)


def _command_line(path: Path, directive: str, rest: str) -> tuple[str, list[str]]:
    """A test's name, and the arguments that it gives `rat`."""
    function = path.stem if path.suffix.lower() == ".ratu" else ""
    options = [f"-{path.parent.name}"] if path.parent.name in USE_FOLDERS else []
    if directive != "--cmd":
        script = f"{function}({rest})" if directive == "--par" else function + rest
        return script, [*options, "--", script]
    try:
        words = shlex.split(rest)
    except ValueError as error:
        raise _MalformedError(f"`--cmd` cannot be split into words: {str(error).lower()}") from None
    if function and words and words[0].startswith("("):
        words[0] = function + words[0]
    elif function:
        words.insert(0, function)
    return f"rat {function} {rest}" if function else f"rat {rest}", options + words


class _Expectations:
    """Reads the lines that follow a test's first."""

    def __init__(self) -> None:
        self.status: int | None = None
        self._unheaded = self._open = Section("out", "exact", [])
        self._headed: list[Section] = []

    def read(self, line: str) -> None:
        directive, rest = _split(line)
        if directive == "--rv":
            self._read_status(rest)
        elif directive in _DEFAULT_MODES:
            self._open_section(directive, rest or _DEFAULT_MODES[directive])
        elif directive:
            known = ", ".join((*_STARTS, "--rv", *_DEFAULT_MODES))
            raise _MalformedError(f"unknown directive `{directive}`; there are {known}")
        elif not line.startswith("--//"):
            if self._open.mode == "re":
                _check_pattern(line)
            self._open.lines.append(line)

    def sections(self) -> list[Section]:
        """With an empty one for a stream that the test says nothing about."""
        sections = self._headed
        if any(line.strip() for line in self._unheaded.lines):
            sections = [self._unheaded, *sections]
        silent = [name for name in ("out", "err") if all(s.stream != name for s in sections)]
        return sections + [Section(name, "exact", []) for name in silent]

    def _read_status(self, written: str) -> None:
        if self.status is not None:
            raise _MalformedError("this test has a `--rv` already")
        if not re.fullmatch(r"[0-9]{1,3}", written):
            raise _MalformedError("`--rv` needs an exit status, as in `--rv 1`")
        self.status, self._open = int(written), self._unheaded

    def _open_section(self, directive: str, mode: str) -> None:
        if mode not in _MODES:
            message = f"`{directive}` takes `exact`, `has` or `re`, not `{mode}`"
            raise _MalformedError(f"{message}; what it expects goes on the lines below")
        self._open = Section(directive.removeprefix("--"), mode, [])
        self._headed.append(self._open)


def _check_pattern(line: str) -> None:
    try:
        re.compile(line)
    except (re.error, OverflowError, RecursionError) as error:
        raise _MalformedError(f"not a regular expression: {error}") from None
