"""Compares two values, exactly or within a tolerance, and describes how they differ."""

from typing import NamedTuple

from ratlang.runtime.characters import printable_text
from ratlang.runtime.printing import show_start
from ratlang.runtime.show.display import short_form
from ratlang.runtime.show.numerals import LONG_DECIMAL, equals_decimal
from ratlang.runtime.values import List, Value, is_finite, is_int
from ratlang.testing.comparison.invisible import hidden_difference

_SHOWN_POSITIONS = 8


class Difference(NamedTuple):
    """The parts of two values that differ, and their positions in the Lists around them."""

    expected: Value
    actual: Value
    positions: tuple[int, ...]


def first_difference(expected: Value, actual: Value, tolerance: Value = 0) -> Difference | None:
    """The first parts that differ by more than `tolerance`. Lists are compared by element."""
    open_lists, positions = [enumerate([(expected, actual)])], [0]
    while open_lists:
        for positions[-1], (a, b) in open_lists[-1]:
            if type(a) is List is type(b) and a.size == b.size:
                if a is not b:
                    open_lists.append(enumerate(zip(a, b, strict=True), 1))
                    positions.append(0)
                    break
            elif a != b and not (is_finite(a) and is_finite(b) and abs(a - b) <= tolerance):
                return Difference(a, b, tuple(positions[1:]))
        else:
            del open_lists[-1], positions[-1]
    return None


def explain(expected: Value, actual: Value, tolerance: Value = 0) -> list[str]:
    """Lines that say what the printed forms of two values do not make plain, if anything."""
    texts = printable_text(expected), printable_text(actual)
    if texts[0] and texts[1]:
        cause = hidden_difference(texts[0], texts[1])
        return [f"They look alike, but {cause}"] if cause else []
    found = first_difference(expected, actual, tolerance)
    if not (found and is_finite(found.expected) and is_finite(found.actual)):
        return []
    if is_int(found.expected) and is_int(found.actual) and not tolerance:
        return []
    place = " of ".join(f"element {each}" for each in found.positions[::-1][:_SHOWN_POSITIONS])
    return [
        *([f"First at {place}:"] if place else []),
        f"expected {_decimal(found.expected)}",
        f"actual   {_decimal(found.actual)}",
        f"difference: {short_form(abs(found.actual - found.expected))}",
    ]


def show_side(value: Value, limit: int) -> str:
    """A side's value as a failure shows it: Text in quotes, and cut after `limit` characters."""
    text = printable_text(value)
    shown = f"'{text}'" if text else show_start(value, limit)
    return shown if len(shown) <= limit else f"{shown[:limit]}..."


def _decimal(r: Value) -> str:
    return f"= {short_form(r)}" if is_int(r) else equals_decimal(r, LONG_DECIMAL)
