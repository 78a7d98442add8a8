"""`rat test --update`: writes the actual output into the tests of `.ratu` and `.rati` files."""

from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path

from ratlang.project.disk.rewriting import write_atomically
from ratlang.project.files import UnreadableError, read_text
from ratlang.syntax.diagnostic import Edit, apply_edits
from ratlang.syntax.source import LINE_BREAK, Source
from ratlang.testing.comparison.expectations import (
    first_failure,
    output_lines,
    section_mismatch,
    without_blank_end,
)
from ratlang.testing.model import Command, Result, Section, Test
from ratlang.testing.reader import parse_tests


@dataclass
class Update:
    """What became of one file's tests.

    `now` has each test that has changed or moved as it is now, by its old line. `left` says why
    failing ones were not `updated`.
    """

    updated: list[Test] = field(default_factory=list)
    left: list[tuple[Test, str]] = field(default_factory=list)
    now: dict[int, Test] = field(default_factory=dict)


class _NotUpdatedError(Exception):
    """Why a test must be left as it is."""


def update_file(path: Path, failed: list[Result]) -> Update:
    """Make the `failed` tests of a file expect what they wrote, and keep all its other bytes."""
    update = Update()
    try:
        file = read_text(path)
        source, edits = Source(file.text, path), []
        before = parse_tests(source).tests
        for result in failed:
            try:
                if result.test not in before:
                    raise _NotUpdatedError("its file changed during the run")
                edits += _checked_edits(source, result)
                update.updated.append(result.test)
            except _NotUpdatedError as cause:
                update.left.append((result.test, str(cause)))
        if edits:
            text = apply_edits(source.text, edits)
            write_atomically(path, file.encode(text))
            after = parse_tests(Source(text, path)).tests
            update.now = {old.line: new for old, new in zip(before, after, strict=True)}
    except (UnreadableError, OSError) as error:
        reason = error.cause if isinstance(error, UnreadableError) else error.strerror
        return Update(
            left=[(each.test, f"its file cannot be rewritten: {reason}") for each in failed]
        )
    return update


def _checked_edits(source: Source, result: Result) -> list[Edit]:
    """The edits of one test, which is read again to see that it would now pass."""
    test, output = result.test, result.failure and result.failure.output
    command = test.subject
    assert isinstance(command, Command)
    if not output:
        raise _NotUpdatedError("it did not end with the exit status that it expects")
    if "error: Out of memory" in output["err"]:
        raise _NotUpdatedError("it ran out of memory")
    start, end = source.line_span(test.line - 1).start, source.line_span(test.lines[-1] - 1).end
    edits, added = [], []
    for section in command.sections:
        actual = output_lines(output[section.stream])
        if not section_mismatch(section, actual):
            continue
        actual = without_blank_end(actual)
        if numbers := section.line_numbers[: len(without_blank_end(section.lines))]:
            edits += _replace_lines(source, numbers, _expectation(section, actual))
        elif section.directive_line:
            edits.append(_add_lines(source, section.directive_line, actual))
        else:
            added += _new_section(source, test, section.stream, actual)
    if added:
        edits.append(_add_lines(source, _last_line(source, test), added))
    shifted = [Edit(edit.start - start, edit.end - start, edit.text) for edit in edits]
    again = parse_tests(Source(apply_edits(source.text[start:end], shifted), source.path))
    match again.problems, [each.subject for each in again.tests]:
        case [], [Command(words=command.words, stdin=command.stdin, status=command.status) as new]:
            if not first_failure(new, new.status, output):
                return edits
    raise _NotUpdatedError("its output has a line that a test file cannot hold")


def _expectation(section: Section, actual: list[str]) -> list[str]:
    """The new lines of a section. In mode `has`, those that still match stay."""
    if section.mode == "exact":
        return actual
    if section.mode == "re":
        raise _NotUpdatedError("a regular expression cannot be made from the output")
    if not actual:  # a section without lines would pass any output
        raise _NotUpdatedError(f"nothing came for `--{section.stream} has` to look for")
    lines = without_blank_end(section.lines)
    kept = [wanted for wanted in lines if any(wanted in line for line in actual)]
    first_lost = next(index for index, line in enumerate(lines) if line not in kept)
    looked_for = [*filter(str.strip, kept)]
    telling = _telling_lines(section.stream, actual)
    new = [line for line in telling if not any(wanted in line for wanted in looked_for)]
    return [*kept[:first_lost], *new, *kept[first_lost:]]


def _telling_lines(stream: str, actual: list[str]) -> list[str]:
    """The lines worth looking for. The rest of an error's report changes with any edit."""
    messages = [line for line in actual if stream == "err" and line.startswith("error: ")]
    return messages or actual


def _new_section(source: Source, test: Test, stream: str, actual: list[str]) -> list[str]:
    """The lines to add for a stream that the test does not mention."""
    if stream == "err":
        return ["--err", *_telling_lines(stream, actual)]
    return actual if _last_line(source, test) == test.line else ["--out", *actual]


def _last_line(source: Source, test: Test) -> int:
    """The last line of a test, without the blank lines and comments before the next one."""
    lines = ((number, source[source.line_span(number - 1)]) for number in reversed(test.lines))
    return next(number for number, text in lines if text.strip() and not text.startswith("--//"))


def _replace_lines(source: Source, numbers: list[int], texts: list[str]) -> list[Edit]:
    """Put `texts` in the place of some lines, which may have comments between them."""
    edits = []
    for number, text in zip_longest(numbers, texts[: len(numbers)]):
        line = source.line_span(number - 1)
        start = source.line_span(number - 2).end if text is None else line.start
        edits.append(Edit(start, line.end, text or ""))
    if more := texts[len(numbers) :]:
        edits.append(_add_lines(source, numbers[-1], more))
    return edits


def _add_lines(source: Source, after: int, texts: list[str]) -> Edit:
    end = source.line_span(after - 1).end
    return Edit(end, end, "".join(_line_break(source) + text for text in texts))


def _line_break(source: Source) -> str:
    found = LINE_BREAK.search(source.text)
    return found[0] if found else "\n"
