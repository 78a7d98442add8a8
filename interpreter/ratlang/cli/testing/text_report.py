"""Results as plain text."""

from difflib import unified_diff

from ratlang.render import display_path, paint, visible
from ratlang.testing.model import Command, Failure, Problem, Result, Test, count_failed

_SHOWN_LINES = 30
_SHOWN_COLUMNS = 300
_LINES_BEFORE_DIFFERENCE = 3


def heading(test: Test) -> str:
    """A test's location and name."""
    return visible(f"{display_path(test.file)}:{test.line}: {test.name}")


def problem_text(problem: Problem) -> str:
    """A problem's location and message."""
    line = f":{problem.line}" if problem.line else ""
    return visible(f"{display_path(problem.file)}{line}: {problem.message}")


def failure_text(test: Test, failure: Failure, *, colour: bool = False) -> str:
    """A failed test's heading and message, with the expected and the actual text."""
    lines = failure.message.split("\n")
    if failure.expected is not None and failure.actual is not None:
        expected, actual = failure.expected.split("\n"), failure.actual.split("\n")
        start = _first_shown(expected, actual)
        lines += ["expected:", *_excerpt(expected, start), "actual:", *_excerpt(actual, start)]
    if failure.counterexample and failure.counterexample.case.arguments:
        lines.append(f"To keep it: # {failure.counterexample.example}")
    body = "".join(f"  {visible(line)}\n" for line in lines)
    return f"{paint('FAIL', 'error', colour)} {heading(test)}\n{body}"


def update_text(old: Test, new: Test) -> str:
    """An updated test's heading, and the expected lines that went and came."""
    changes = [*unified_diff(_expected_lines(old), _expected_lines(new), n=0)][2:]
    lines = _excerpt([line for line in changes if not line.startswith("@@")], 0)
    return f"UPDATED {heading(new)}\n" + "".join(f"{visible(line)}\n" for line in lines)


def _expected_lines(test: Test) -> list[str]:
    sections = test.subject.sections if isinstance(test.subject, Command) else []
    return [f" {line}" for section in sections for line in section.lines]


def summary(results: list[Result], problems: list[Problem]) -> str:
    """The last line. It counts the problems too, so that such a run does not look passed."""
    failed = count_failed(results)
    unread = f", {len(problems)} could not be read" if problems else ""
    return f"{len(results) - failed} passed, {failed} failed{unread}"


def _first_shown(expected: list[str], actual: list[str]) -> int:
    """The index of the first line to show. Long output starts just before its first difference."""
    if max(len(expected), len(actual)) <= _SHOWN_LINES:
        return 0
    pairs = list(zip(expected, actual, strict=False))
    same = next((index for index, (a, b) in enumerate(pairs) if a != b), len(pairs))
    return max(0, same - _LINES_BEFORE_DIFFERENCE)


def _excerpt(lines: list[str], start: int) -> list[str]:
    if lines == [""]:
        return ["  (nothing)"]
    stop = start + _SHOWN_LINES
    shown = [f"... from line {start + 1:,}"] if start else []
    shown += [_shortened(line) for line in lines[start:stop]]
    shown += [f"... and {len(lines) - stop:,} more"] if len(lines) > stop else []
    return [f"  {line}" for line in shown]


def _shortened(line: str) -> str:
    half = _SHOWN_COLUMNS // 2
    return line if len(line) <= _SHOWN_COLUMNS else f"{line[:half]} ... {line[-half:]}"
