"""Compares the exit status and the output of a command with those that its test expects."""

import re
from itertools import zip_longest

from ratlang.testing.model import Command, Failure, Section

MAX_REPORTED = 100_000  # characters in each part of a Failure

_STREAMS = {"out": "Standard output", "err": "Standard error"}


def first_failure(command: Command, status: int, output: dict[str, str]) -> Failure | None:
    """The first expectation that a run does not meet. `output` has the text of `out` and `err`."""
    if status != command.status:
        return _wrong_status(command, status, _lines(output["out"] + output["err"]))
    for section in command.sections:
        actual = _lines(output[section.stream])
        if mismatch := _mismatch(section, actual):
            message = f"{_STREAMS[section.stream]} {mismatch}"
            return Failure(message, _joined(section.lines), _joined(actual))
    return None


def truncated(text: str) -> str:
    """`text`, cut to the length that a Failure may have."""
    return text if len(text) <= MAX_REPORTED else f"{text[:MAX_REPORTED]}..."


def _wrong_status(command: Command, status: int, printed: list[str]) -> Failure:
    message = f"The exit status is {status}, not {command.status}"
    if command.status == 0:
        sections = (section for section in command.sections if section.stream == "out")
        expected = [line for section in sections for line in section.lines]
        return Failure(message, _joined(expected), _joined(printed))
    actual = _joined([f"exit status {status}", *printed])
    return Failure(message, f"exit status {command.status}", actual)


def _mismatch(section: Section, actual: list[str]) -> str | None:
    """How a stream's lines fail a section, as the end of a sentence about that stream."""
    expected = _without_blank_end(section.lines)
    if section.mode == "exact":
        return _difference(expected, _without_blank_end(actual))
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
            same_words = wanted is not None and line is not None and wanted.split() == line.split()
            return f"differs at line {number}{', only in its spaces' if same_words else ''}"
    return None


def _lines(text: str) -> list[str]:
    return text.removesuffix("\n").split("\n") if text else []


def _without_blank_end(lines: list[str]) -> list[str]:
    end = len(lines)
    while end and not lines[end - 1].strip():
        end -= 1
    return lines[:end]


def _joined(lines: list[str]) -> str:
    return truncated("\n".join(_without_blank_end(lines)))
