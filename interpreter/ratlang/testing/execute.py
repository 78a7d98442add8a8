"""Running one test in this process, and judging what it gives."""

import io
import os
import re
from collections.abc import Iterator
from itertools import zip_longest

from ratlang.compiler.program import Program
from ratlang.library.docs import Example
from ratlang.library.module import Module
from ratlang.library.project import Files, Project, root_of_file
from ratlang.limits import deep_recursion
from ratlang.names.examples import example_scope
from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.runtime.printing import printable_text, show
from ratlang.runtime.values import Expression, Value
from ratlang.script import run_script
from ratlang.syntax.source import Span
from ratlang.testing.model import Command, Failure, Section, Test

_MAX_OUTPUT = 10_000_000
_MAX_REPORTED = 100_000
_STREAMS = {"out": "Standard output", "err": "Standard error"}


class _FloodError(Exception):
    """Not a RatError, so that `attempt` cannot catch it."""


class _Capture(io.StringIO):
    def write(self, text: str) -> int:
        if self.tell() + len(text) > _MAX_OUTPUT:
            raise _FloodError
        return super().write(text)


def execute(test: Test, files: Files) -> Failure | None:
    """Tests share only `files`, which never change: each has its own streams and program."""
    root = root_of_file(test.file)
    os.chdir(root)  # messages name files from the working folder
    stdout, stderr = _Capture(), _Capture()
    stdin = test.subject.stdin if isinstance(test.subject, Command) else ""
    console = Console(io.StringIO(stdin), stdout)
    try:
        if isinstance(test.subject, Example):
            project = Project(root, files)
            with deep_recursion():
                return _run_example(test.subject, files.module(test.file), project, console)
        status = run_script(test.subject.words, console, stderr, root, files)
    except _FloodError:
        return Failure(f"Stopped after {_MAX_OUTPUT:,} characters of output")
    output = {"out": stdout.getvalue(), "err": stderr.getvalue()}
    return next(_departures(test.subject, status, output), None)


def _run_example(
    example: Example, module: Module, project: Project, console: Console
) -> Failure | None:
    given = example_scope(module, project)

    def value_of(side: Span) -> Value:
        program = Program(project.seen_from(module), console)
        value = program.load(Module(module.source, side), given=given)()
        if type(value) is not Expression:
            return value
        scope = program.new_scope()  # as an operand of `==`, the tree would be evaluated
        scope.functions |= given
        return scope.evaluate(value)

    try:
        actual, expected = value_of(example.actual), value_of(example.expected)
    except RatError as error:
        return Failure(_cut(error.report()))
    if actual == expected:
        return None
    return Failure("The two sides differ", _readable(expected), _readable(actual))


def _readable(value: Value) -> str:
    text = printable_text(value)
    return _cut(f"'{text}'" if text else show(value))


def _departures(command: Command, status: int, output: dict[str, str]) -> Iterator[Failure]:
    if status != command.status:
        message = f"The exit status is {status}, not {command.status}"
        if command.status == 0:
            wanted = [line for s in command.sections if s.stream == "out" for line in s.lines]
            yield Failure(message, _joined(wanted), _joined(_lines(output["out"] + output["err"])))
        else:
            yield Failure(message, f"exit status {command.status}", _outcome(status, output))
    for section in command.sections:
        actual = _lines(output[section.stream])
        if complaint := _complaint(section, actual):
            message = f"{_STREAMS[section.stream]} {complaint}"
            yield Failure(message, _joined(section.lines), _joined(actual))


def _outcome(status: int, output: dict[str, str]) -> str:
    return _joined([f"exit status {status}", *_lines(output["out"] + output["err"])])


def _complaint(section: Section, actual: list[str]) -> str | None:
    expected = _trimmed(section.lines)
    if section.mode == "exact":
        return _difference(expected, _trimmed(actual))
    for wanted in filter(str.strip, expected):
        if section.mode == "has" and not any(wanted in line for line in actual):
            return f"lacks `{wanted}`"
        if section.mode == "re" and not any(map(re.compile(wanted).search, actual)):
            return f"has no line that matches `{wanted}`"
    return None


def _difference(expected: list[str], actual: list[str]) -> str | None:
    if actual and not expected:
        return "should be empty"
    for number, (wanted, line) in enumerate(zip_longest(expected, actual), 1):
        if wanted != line:
            is_subtle = wanted is not None and line is not None and wanted.split() == line.split()
            return f"differs at line {number}{', only in its spaces' * is_subtle}"
    return None


def _lines(text: str) -> list[str]:
    return text.removesuffix("\n").split("\n") if text else []


def _trimmed(lines: list[str]) -> list[str]:
    end = len(lines)
    while end and not lines[end - 1].strip():
        end -= 1
    return lines[:end]


def _joined(lines: list[str]) -> str:
    return _cut("\n".join(_trimmed(lines)))


def _cut(text: str) -> str:
    return text if len(text) <= _MAX_REPORTED else f"{text[:_MAX_REPORTED]}..."
