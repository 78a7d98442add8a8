"""Reads the tests in one file: a `.ratu` or `.rati` file, or the doc comment of a function."""

import re
from itertools import pairwise
from pathlib import Path

from ratlang.project.files import UnreadableError, read_text
from ratlang.project.module import Module
from ratlang.syntax.source import Source, Span
from ratlang.testing.command_line import command_line, invocation
from ratlang.testing.model import Command, Directive, Problem, Section, Test, TestFile
from ratlang.testing.words import Piece, SplitError, Word

SUFFIXES = (".ratu", ".rati", ".rat")

_DIRECTIVE = re.compile(r"(--[A-Za-z]\S*)\s*")
_TEST_TAG = re.compile(r"#+[ \t]*(@example|@property)\b")
_BYTE_ORDER_MARK = "\ufeff"
_COMMENT = "--//"
_STARTS = ("--par", "--arg", "--cmd")
_DEFAULT_MODES = {"--out": "exact", "--err": "has"}
_MODES = ("exact", "has", "re")


def read_tests(path: Path) -> TestFile:
    """The tests of a file on the disk."""
    try:
        text = read_text(path).text
    except UnreadableError as error:
        return TestFile(problems=[Problem(path, error.line, error.cause)])
    return parse_tests(Source(text, path))


def parse_tests(source: Source) -> TestFile:
    """The tests of a text, which need not be saved. Its path gives the kind of file."""
    path = source.path
    assert path
    match path.suffix.lower():
        case ".ratu" | ".rati":
            return _parse_commands(path, source)
        case ".rat":
            return _parse_doc(path, source) if _TEST_TAG.search(source.text) else TestFile()
    message = "tests are in `.ratu`, `.rati` and `.rat` files"
    return TestFile(problems=[Problem(path, None, message)])


def _parse_doc(path: Path, source: Source) -> TestFile:
    def lines_of(span: Span) -> range:
        number = source.line_of(span.start) + 1
        return range(number, number + 1)

    module = Module(source)
    tests = [Test(path, lines_of(each), source[each], each) for each in module.doc.tests]
    problems = [
        Problem.at(source, error.span, error.message, lines_of(error.span))
        for error in module.doc.problems
        if source[error.span].startswith(("@example", "@property"))
    ]
    seen = {each.line for each in tests} | {each.line for each in problems}
    cause = "is not run, because it is not in the comment at the top of the file"
    misplaced = [
        Problem.at(source, Span(comment.start, comment.end), f"this `{tag[1]}` {cause}")
        for comment in module.tree.comments
        if (tag := _TEST_TAG.match(comment.text)) and lines_of(comment)[0] not in seen
    ]
    return TestFile(tests, problems, misplaced)


class _Line:
    """A line of a test file. `number` counts from 1."""

    def __init__(self, source: Source, number: int) -> None:
        self.number = number
        span = source.line_span(number - 1)
        if number == 1 and source.text.startswith(_BYTE_ORDER_MARK):  # a buffer may keep it
            span = Span(span.start + 1, span.end)
        self.span = span
        self.text = source[span]
        self.is_comment = self.text.startswith(_COMMENT)
        self.directive = None
        if found := _DIRECTIVE.match(source.text, span.start, span.end):
            end = max(found.end(), span.start + len(self.text.rstrip()))
            self.directive = Directive(found[1], Span(*found.span(1)), Span(found.end(), end))

    @property
    def starts_test(self) -> bool:
        return self.directive is not None and self.directive.name in _STARTS


def _parse_commands(path: Path, source: Source) -> TestFile:
    lines = [_Line(source, number) for number in range(1, len(source.line_starts) + 1)]
    found = TestFile(directives=[line.directive for line in lines if line.directive])
    bounds = [*(index for index, line in enumerate(lines) if line.starts_test), len(lines)]
    for line in lines[: bounds[0]]:
        if line.text.strip() and not line.is_comment:
            message = "a test must start with `--par`, `--arg` or `--cmd`"
            found.problems.append(Problem.at(source, line.span, message))
            break
    for start, stop in pairwise(bounds):
        _add_test(found, path, source, lines[start:stop])
    return found


def _add_test(found: TestFile, path: Path, source: Source, lines: list[_Line]) -> None:
    """Read one test into `found`. A malformed one gives a Problem, for its first error."""
    first = lines[0]
    assert first.directive
    numbers = range(first.number, first.number + len(lines))

    def add_problem(message: str, span: Span) -> None:
        found.problems.append(Problem.at(source, span, message, numbers))

    try:
        name, words = command_line(path, source, first.directive)
    except SplitError as error:
        add_problem(f"`--cmd` cannot be split into words: {error}", error.span)
        return
    body = _Body(source, lines[1:])
    stdin = body.stdin()
    if code := invocation(first.directive, words, stdin):
        found.invocations.append(code)
    if body.errors:
        add_problem(*body.errors[0])
        return
    texts = [word.text for word in words]
    command = Command(texts, stdin.text if stdin else "", body.status or 0, body.sections())
    found.tests.append(Test(path, numbers, name, command))


class _Body:
    """The lines that follow a test's first: its input, and what it expects."""

    def __init__(self, source: Source, lines: list[_Line]) -> None:
        self.status: int | None = None
        self.errors: list[tuple[str, Span]] = []
        self._source = source
        self._input: list[_Line] = []
        self._default_section = Section("out", "exact", [])
        self._named_sections: list[Section] = []
        self._section: Section | None = self._default_section  # None after `--in`
        lines = [line for line in lines if not line.is_comment]
        while lines and not lines[-1].text.strip():  # blank lines between tests
            lines.pop()
        for line in lines:
            if line.directive:
                self._read_directive(line.directive, line.number)
            else:
                self._read_text(line)

    def stdin(self) -> Word | None:
        """The lines under `--in`, each ended by a line feed."""
        pieces = []
        for line in self._input:
            next_start = self._source.line_starts[line.number : line.number + 1] or [line.span.end]
            pieces += [Piece(line.text, line.span), Piece("\n", Span(line.span.end, *next_start))]
        return Word(tuple(pieces)) if pieces else None

    def sections(self) -> list[Section]:
        """What the streams must show. One that the test does not mention must stay empty."""
        sections = self._named_sections
        if any(line.strip() for line in self._default_section.lines):
            sections = [self._default_section, *sections]
        silent = [name for name in ("out", "err") if all(s.stream != name for s in sections)]
        return sections + [Section(name, "exact", []) for name in silent]

    def _read_text(self, line: _Line) -> None:
        if self._section is None:
            self._input.append(line)
            return
        self._section.lines.append(line.text)
        self._section.line_numbers.append(line.number)
        if self._section.mode == "re":
            try:
                re.compile(line.text)
            except (re.error, OverflowError, RecursionError) as error:
                self.errors.append((f"not a regular expression: {error}", line.span))

    def _read_directive(self, directive: Directive, line: int) -> None:
        name, argument = directive.name, self._source[directive.argument]
        if name == "--rv":
            self._read_status(directive, argument)
        elif name == "--in":
            self._section = None
            if argument:
                message = "`--in` stands alone; the input goes on the lines below"
                self.errors.append((message, directive.argument))
        elif name in _DEFAULT_MODES:
            self._open_section(directive, argument or _DEFAULT_MODES[name], line)
        else:
            known = ", ".join((*_STARTS, "--in", "--rv", *_DEFAULT_MODES))
            self.errors.append((f"unknown directive `{name}`; there are {known}", directive.span))

    def _read_status(self, directive: Directive, written: str) -> None:
        self._section = self._default_section
        if self.status is not None:
            self.errors.append(("this test has a `--rv` already", directive.span))
        elif re.fullmatch(r"[0-9]{1,3}", written):
            self.status = int(written)
        else:
            span = directive.argument if written else directive.span
            self.errors.append(("`--rv` needs an exit status, as in `--rv 1`", span))

    def _open_section(self, directive: Directive, mode: str, line: int) -> None:
        if mode not in _MODES:
            message = f"`{directive.name}` takes `exact`, `has` or `re`, not `{mode}`"
            hint = "what it expects goes on the lines below"
            self.errors.append((f"{message}; {hint}", directive.argument))
        self._section = Section(directive.name.removeprefix("--"), mode, [], directive_line=line)
        self._named_sections.append(self._section)
