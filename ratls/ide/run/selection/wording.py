"""Formats a result for display. Every editor shows the text unchanged."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from ratlang.runtime.errors import RatError
from ratlang.runtime.show import charts
from ratlang.runtime.show.display import WIDTH, full_form, one_line, short_form, with_prefix
from ratlang.runtime.show.numerals import printed_within
from ratlang.runtime.show.readings import are_texts, table_rows
from ratlang.runtime.values import List, Thunk, Value, is_finite
from ratls.ide.run.selection.chart_image import svg
from ratls.ide.run.selection.messages import MAX_CHARACTERS, ChartForms, RunResult, ValueText

NOTHING_TO_SHOW = "done"

_BINDINGS_WIDTH = 24  # kept free for them; they also get what the result leaves
_LEAST_WIDTH = 16  # for one value among several
_MOST_IN_FULL = 20  # variables
_CHARTED_LENGTHS = range(3, 200_001)  # a longer List would hold up the result
_SAMPLED_PAIRS = 50
_CHART_SIZE = (64, 10)  # columns and lines
_CHART_GRID = 80  # few enough dots for the image to fit in a hover
_LAZY = "(lazy)"
_HANGING_INDENT = " " * len("expected: ")


@dataclass
class ResultText:
    """What kind of result a run had, and that result on one line and in full."""

    kind: Literal["value", "output", "changes", "error", "timeout", "needs"]
    inline: str
    full: str
    chart: ChartForms | None = None


def width_beside(bindings: Mapping[str, str]) -> int:
    """The room for a result on a line that also names the `bindings`."""
    return WIDTH - len(_bindings_note(bindings))


def brief(value: Value | Thunk, width: int) -> str:
    """The short form of what a variable holds. A lazy value is never evaluated to show it."""
    return _LAZY if type(value) is Thunk else short_form(value, max(width, _LEAST_WIDTH))


def show_value(value: Value, width: int, prefix: str = "") -> ValueText:
    """A value, after a `prefix` such as `x = `."""
    short = with_prefix(prefix, brief(value, width - len(prefix)))
    return ValueText(short, _in_full(value, prefix), _chart(value))


def _in_full(value: Value, prefix: str) -> str:
    return with_prefix(prefix, _LAZY if type(value) is Thunk else full_form(value))


def _chart(value: Value) -> ChartForms | None:
    """The chart of a List of numbers or of pairs, unless it is likely to be Text."""
    if type(value) is not List or value.size not in _CHARTED_LENGTHS:
        return None
    if are_texts([value]) or are_texts(table_rows(value, _SAMPLED_PAIRS)):
        return None
    try:
        found = charts.chart(value, grid=_CHART_GRID)
    except RatError:
        return None
    return ChartForms(charts.as_text(found, *_CHART_SIZE), svg(found)) if found else None


def show_variables(variables: Mapping[str, Value], width: int) -> ValueText:
    """Several variables, which share a line. The long values get what the short ones leave."""
    names = list(variables)[:_MOST_IN_FULL]
    room = width - len(", ".join(f"{name} = " for name in names))
    shorts: dict[str, str] = {}
    for name in sorted(names, key=lambda name: len(brief(variables[name], width))):
        shorts[name] = brief(variables[name], room // (len(names) - len(shorts)))
        room -= len(shorts[name])
    lines = [_in_full(variables[name], f"{name} = ") for name in names]
    more = [f"… and {len(variables) - len(names):,} more"] * (len(variables) > len(names))
    short = ", ".join(with_prefix(f"{name} = ", shorts[name]) for name in names)
    return ValueText(short, "\n".join(lines + more))


def show_mismatch(expected: Value, actual: Value, width: int) -> ValueText:
    """The two sides of an example that failed."""
    template = "Example failed: expected {}, but got {}"
    sides, room = (expected, actual), (width - len(template.format("", ""))) // 2
    # The sides are compared exactly, so the fraction matters more than its decimal.
    shorts = [(is_finite(v) and printed_within(v, room)) or brief(v, room) for v in sides]
    first, second = (full_form(side).replace("\n", "\n" + _HANGING_INDENT) for side in sides)
    return ValueText(
        template.format(*shorts), f"Example failed.\nexpected: {first}\nactual:   {second}"
    )


def output_line(output: str, width: int = WIDTH) -> str:
    """What a program wrote, on one line. The last line break is left out, unless it is all."""
    return one_line(output.removesuffix("\n") or output, width)


def describe(
    outcome: RunResult, output: str, bindings: Mapping[str, str], *, is_example: bool
) -> ResultText:
    """The formatted result of a run with `details`."""
    width = width_beside(bindings)
    words = _describe(outcome, output, width, is_example=is_example)
    given = [f"with {_listed(bindings)}"] if bindings else []
    full = "\n".join(filter(None, [words.full, *given]))
    inline = one_line(words.inline, width)
    inline += _bindings_note(bindings, _BINDINGS_WIDTH + width - len(inline))
    return ResultText(words.kind, inline, full[:MAX_CHARACTERS], words.chart)


def describe_needs(needs: list[str]) -> str:
    """What to tell a user whose code lacks the values of these names."""
    return f"This needs a value for {', '.join(needs)}. An `@example` can give parameters theirs."


def _describe(outcome: RunResult, output: str, width: int, *, is_example: bool) -> ResultText:
    if outcome.error is not None:
        message = f"{'Example failed: ' * is_example}{outcome.error or 'Failed, with no message'}"
        return ResultText("timeout" if outcome.timed_out else "error", message, message)
    if outcome.needs:
        return ResultText("needs", describe_needs(outcome.needs), describe_needs(outcome.needs))
    short, full, chart = outcome.shown
    if not outcome.is_effect:
        has_failed = is_example and not outcome.passed
        return ResultText("error" if has_failed else "value", short, full, chart)
    if not short:
        return ResultText("output", output_line(output, width) or NOTHING_TO_SHOW, "")
    return ResultText(
        "changes", f"{short}, output: {output_line(output)}" if output else short, full
    )


def _bindings_note(bindings: Mapping[str, str], width: int = _BINDINGS_WIDTH) -> str:
    return f"  ({one_line(_listed(bindings), width)})" if bindings else ""


def _listed(bindings: Mapping[str, str]) -> str:
    return ", ".join(f"{name} = {code}" for name, code in sorted(bindings.items()))
