"""Compares the exit status and the output of a command with those that its test expects."""

import re
from collections.abc import Generator, Iterable
from contextlib import suppress
from itertools import product, zip_longest
from unicodedata import normalize

from ratlang.testing.comparison.invisible import (
    appearance,
    hidden_difference,
    hidden_difference_within,
)
from ratlang.testing.model import Command, Failure, Section

MAX_REPORTED = 100_000  # characters in each part of a Failure

_STREAMS = {"out": "Standard output", "err": "Standard error"}


def first_failure(command: Command, status: int, output: dict[str, str]) -> Failure | None:
    """The first expectation that a run does not meet. `output` has the text of `out` and `err`."""
    if status != command.status:
        return _wrong_status(command, status, output_lines(output["out"] + output["err"]))
    for section in command.sections:
        actual = output_lines(output[section.stream])
        if mismatch := section_mismatch(section, actual):
            message = f"{_STREAMS[section.stream]} {mismatch}"
            return Failure(message, _joined(section.lines), _joined(actual), output=output)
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


def section_mismatch(section: Section, actual: list[str]) -> str | None:
    """Describe how a stream differs from a section, to follow the stream's name in a message."""
    expected = without_blank_end(section.lines)
    if section.mode == "exact":
        return _difference(expected, without_blank_end(actual))
    for wanted in filter(str.strip, expected):
        if section.mode == "has" and not any(wanted in line for line in actual):
            causes = (hidden_difference_within(wanted, line) for line in _start_of(actual))
            return _with_cause(f"lacks `{wanted}`", causes)
        if section.mode == "re" and not any(map(re.compile(wanted).search, actual)):
            causes = _hidden_causes(wanted, _start_of(actual))
            return _with_cause(f"has no line that matches `{wanted}`", causes)
    return None


def _start_of(lines: list[str]) -> list[str]:
    """The first `MAX_REPORTED` characters, which bounds the time spent looking for a cause."""
    return output_lines("\n".join(lines)[:MAX_REPORTED])


def _hidden_causes(pattern: str, actual: list[str]) -> Generator[str | None, None, None]:
    """Descriptions of the invisible differences that keep `pattern` from matching a line."""
    for line in actual:
        for plain_pattern, plain_line in product(_plain_forms(pattern), _plain_forms(line)):
            with suppress(re.error):  # stripping an escaped space leaves a lone backslash
                if re.search(plain_pattern, plain_line):
                    yield hidden_difference_within(pattern, plain_pattern) or (
                        hidden_difference(plain_line, line)
                    )


def _plain_forms(text: str) -> list[str]:
    """`text` unchanged, stripped, and with single spaces and no invisible characters."""
    words = (normalize("NFC", appearance(word)) for word in text.split())
    return [text, text.strip(), " ".join(filter(None, words))]


def _with_cause(mismatch: str, causes: Iterable[str | None]) -> str:
    cause = next(filter(None, causes), None)
    return f"{mismatch}: {cause}" if cause else mismatch


def _difference(expected: list[str], actual: list[str]) -> str | None:
    if actual and not expected:
        return "should be empty"
    for number, (wanted, line) in enumerate(zip_longest(expected, actual), 1):
        if wanted != line:
            if wanted is None or line is None:
                return f"differs at line {number}"
            spaces = ", only in its spaces" if wanted.split() == line.split() else ""
            cause = hidden_difference(truncated(wanted), truncated(line))
            return _with_cause(f"differs at line {number}{spaces}", [cause])
    return None


def output_lines(text: str) -> list[str]:
    """The lines of a stream's text."""
    return text.removesuffix("\n").split("\n") if text else []


def without_blank_end(lines: list[str]) -> list[str]:
    """The lines up to the last that is not blank."""
    end = len(lines)
    while end and not lines[end - 1].strip():
        end -= 1
    return lines[:end]


def _joined(lines: list[str]) -> str:
    return truncated("\n".join(without_blank_end(lines)))
