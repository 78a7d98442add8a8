"""Charts of a List of numbers, or of pairs of numbers: where the points lie, and a plot as text.

The work is bounded by the size of the picture, apart from one pass over the List.
"""

from collections.abc import Sequence
from contextlib import suppress
from itertools import groupby, pairwise
from operator import le
from typing import TypeAlias

from ratlang.base.record import Record
from ratlang.runtime.errors import RatError
from ratlang.runtime.printing import brief
from ratlang.runtime.show.numerals import significant
from ratlang.runtime.values import FINITE, List, Value, are_rats, is_finite

Point: TypeAlias = tuple[float, float]

_SLICES = 300  # a longer List of numbers is cut into so many, each drawn by its extremes
_MOST_JOINED = 4 * _SLICES  # points
_GRID = 200
_LABEL_DIGITS = range(6, 16)
_FLOAT_RANGE = 1e300
_FLOAT_RESOLUTION = 1e-9
_STEPS = 2**20  # for numbers that floats cannot hold or tell apart
_HEIGHT = 16  # lines
_LEAST_WIDTH = 20
_BARS = "▁▂▃▄▅▆▇█"
_BLANK_BRAILLE = "\u2800"


class Axis(Record):
    """The labels at the two ends of an axis. They are the same if all its values are."""

    low: str
    high: str


class Chart(Record):
    """Points from 0 to 1 on both axes. Those of one stroke are joined by a line."""

    strokes: list[list[Point]]
    x: Axis
    y: Axis


def chart(value: Value, grid: int = _GRID) -> Chart | None:
    """The chart of `value`, or None if no point is finite. Raises RatError for other values.

    Points are joined if they go from left to right and are not too many. Otherwise they stand
    alone, each at the nearest of `grid` steps along both axes.
    """
    xs, ys = _coordinates(value)
    if all(map(FINITE.issuperset, (map(type, xs), map(type, ys)))):
        runs = [len(xs)]
    else:
        are_finite = [is_finite(x) and is_finite(y) for x, y in zip(xs, ys, strict=True)]
        runs = [len([*run]) for is_drawn, run in groupby(are_finite) if is_drawn]
        ends = [x for x in xs if is_finite(x)]
        xs, ys = ([v for v, kept in zip(vs, are_finite, strict=True) if kept] for vs in (xs, ys))
        if xs:  # a gap at either end shows too
            xs += min(ends), max(ends)
    if not ys:
        return None
    is_line = len(ys) <= _MOST_JOINED and all(map(le, xs, xs[1 : len(ys)]))
    points = zip(scaled(xs), scaled(ys), strict=False)
    if is_line:
        strokes = [[next(points) for _ in range(length)] for length in runs]
    else:
        cells = {(int(x * grid + 0.5), int(y * grid + 0.5)) for x, y in points}
        strokes = [[(x / grid, y / grid)] for x, y in sorted(cells)]
    return Chart(strokes, _axis(xs), _axis(ys))


def _coordinates(value: Value) -> tuple[list[Value], list[Value]]:
    """The x and the y of each point to draw. A number's x is its position."""
    hint = "A List of numbers can, as from `every(range(1, 9), f)`, or a List of pairs of numbers."
    if type(value) is not List:
        raise RatError(f"{brief(value)} cannot be plotted", hint)
    items = value.items()
    if are_rats(items):
        kept = range(len(items)) if len(items) <= _MOST_JOINED else _outline(items)
        return [index + 1 for index in kept], [items[index] for index in kept]
    if all(type(item) is List and item.size == 2 for item in items):
        numbers = [number for item in items for number in item.elements()]
        if are_rats(numbers):
            return numbers[::2], numbers[1::2]
    raise RatError(f"{brief(value)} cannot be plotted", hint)


def _outline(numbers: list[Value]) -> list[int]:
    """The indexes of the numbers that shape the line: each slice's ends, least and greatest."""
    indexes = []
    for start, end in pairwise(len(numbers) * step // _SLICES for step in range(_SLICES + 1)):
        part = numbers[start:end]
        finite = part if FINITE.issuperset(map(type, part)) else [*filter(is_finite, part)]
        extremes = [start + part.index(pick(finite)) for pick in (min, max) if finite]
        indexes += sorted({start, *extremes, end - 1})
    return indexes


def scaled(numbers: Sequence[Value]) -> list[float]:
    """Where each finite Rat lies from the least, 0, to the greatest, 1. Equal ones lie at 1/2."""
    with suppress(OverflowError):
        floats = [*map(float, numbers)]
        least, most = min(floats), max(floats)
        size = max(abs(least), abs(most))
        if 1 / _FLOAT_RANGE < size < _FLOAT_RANGE and most - least > size * _FLOAT_RESOLUTION:
            return [(number - least) / (most - least) for number in floats]
    low = min(numbers)
    span = max(numbers) - low
    if span == 0:
        return [0.5] * len(numbers)
    return [int((number - low) * _STEPS // span) / _STEPS for number in numbers]


def _axis(numbers: Sequence[Value]) -> Axis:
    """Labels with as many digits as tell the ends apart. Failing that, one is their distance."""
    low, high = min(numbers), max(numbers)
    for digits in _LABEL_DIGITS:
        axis = Axis(_label(low, digits), _label(high, digits))
        if axis.low != axis.high or low == high:
            return axis
    shortest = _label(low, _LABEL_DIGITS[0])
    return Axis(shortest, f"{shortest} + {_label(high - low, _LABEL_DIGITS[0])}")


def _label(number: Value, digits: int) -> str:
    return significant(number, digits, whole_digits=_LABEL_DIGITS[-1] - 3)


def plot(value: Value, width: int) -> str:
    """`value` drawn as text, `width` columns wide. Raises RatError if it cannot be plotted."""
    if found := chart(value):
        return as_text(found, width)
    return f"Nothing to plot: {'no point is finite' if value.size else 'the List is empty'}."


def as_text(drawn: Chart, width: int, height: int = _HEIGHT) -> str:
    """A chart in Braille dots, with labelled axes."""
    from plotille import Canvas  # only a plot needs it

    margin = max(len(drawn.y.low), len(drawn.y.high))
    columns = max(width - margin - len(" ┤ "), _LEAST_WIDTH)
    # A character has 2 by 4 dots. Its unit is one dot, so that both ends are on the canvas.
    canvas = Canvas(columns, height, xmax=2 * columns, ymax=4 * height)
    for stroke in drawn.strokes:
        dots = [(round(x * (2 * columns - 1)), round(y * (4 * height - 1))) for x, y in stroke]
        canvas.point(*dots[0])
        for start, end in pairwise(dots):
            canvas.line(*start, *end)
    is_flat = drawn.y.low == drawn.y.high
    labels = {(height - 1) // 2: drawn.y.low} if is_flat else {0: drawn.y.high}
    labels |= {} if is_flat else {height - 1: drawn.y.low}
    lines = [
        f"{labels.get(index, ''):>{margin}} {'┤' if index in labels else '│'}"
        + row.rstrip(_BLANK_BRAILLE)
        for index, row in enumerate(canvas.plot("\n").split("\n"))
    ]
    low, high = drawn.x.low, drawn.x.high
    ends = low.center(columns) if low == high else f"{low} {high:>{columns - len(low) - 1}}"
    return "\n".join([*lines, f"{'':{margin}} └{'─' * columns}", f"{'':{margin}}  {ends}".rstrip()])


def sparkline(numbers: Sequence[Value]) -> str:
    """A bar for each Rat, and a gap for one that is not finite. Empty if none differ."""
    finite = [*filter(is_finite, numbers)]
    if all(number == finite[0] for number in finite):
        return ""
    bars = (_BARS[round(height * (len(_BARS) - 1))] for height in scaled(finite))
    return "".join(next(bars) if is_finite(number) else " " for number in numbers)
