"""Values as people read them, in editors, the debugger and the REPL.

The printed form (see `printing`) is exact and of any length. These forms are bounded: they read
only the start of a List and never convert a long number whole. `=` stands before an exact decimal,
`≈` before a rounded one, and `…` for whatever is left out.
"""

from ratlang.base.limits import deep_recursion
from ratlang.render import display_width, visible
from ratlang.runtime.code import Expression
from ratlang.runtime.printing import show
from ratlang.runtime.show import numerals
from ratlang.runtime.show.numerals import equals_decimal, printed_within, short_fraction, short_int
from ratlang.runtime.show.readings import (
    LEAST_ROOM,
    LINE_BREAKS,
    SHORT_INT,
    Reading,
    is_matrix,
    readings,
    table_rows,
    text_start,
)
from ratlang.runtime.values import List, Value, is_finite, is_int, is_rat
from ratlang.syntax.tree import Number
from ratlang.syntax.unparse import unparse

WIDTH = 80
MAX_LINES = 40  # for each reading in a full form

_FULL_DECIMAL = 40  # digits
_FULL_END_DIGITS = 18  # so that the ends of a fraction fill one line
_FULL_NUMBER = WIDTH * MAX_LINES // 2  # characters
_TABLE_WIDTH = 120
_CELL_WIDTH = 30
_NUMBERS_WIDTH = len("list[100, 100, 100, …]")
_INDENT = "    "


def short_form(value: Value, width: int = WIDTH) -> str:
    """`value` on one line of at most `width` characters, such as `7/12 ≈ 0.58333`."""
    if type(value) is List:
        return one_line(_short_list(value, width), width)
    if is_int(value):
        return one_line(short_int(value, width), width)
    return one_line(short_fraction(value, width) if is_finite(value) else _other(value), width)


def annotation(value: Value) -> str | None:
    """What the short form adds to the printed form, to stand beside it. None if it adds nothing.

    It is a fraction's decimal, the Text in a List, or the length of a long Int or List.
    """
    if is_finite(value):
        return numerals.number_annotation(value, WIDTH)
    if type(value) is not List:
        return None
    shown = readings(value)[-1].line(value, WIDTH)
    return None if shown == Reading(exact=True).whole(value, WIDTH) else shown


def full_form(value: Value) -> str:
    """`value` on as many lines as help, up to a screenful or two. A matrix has aligned columns."""
    if type(value) is List:
        return "\n".join(_full_list(value))
    if not is_finite(value):
        return "\n".join(_wrapped(one_line(_other(value), _FULL_NUMBER)))
    printed = printed_within(value, _FULL_NUMBER)
    if is_int(value):
        if printed is None or len(printed) <= WIDTH:
            return short_int(value, WIDTH)
        return "\n".join([*_wrapped(printed), f"({len(printed.lstrip('-')):,} digits)"])
    fraction = printed or numerals.fraction_ends(value, _FULL_END_DIGITS)
    decimal = equals_decimal(value, _FULL_DECIMAL)
    separator = " " if len(f"{fraction} {decimal}") <= WIDTH else "\n"
    return "\n".join(_wrapped(fraction)) + separator + decimal


def with_prefix(prefix: str, shown: str) -> str:
    """A shown value after a prefix such as `x = `, whose `=` gives way to a rounded value's `≈`."""
    if prefix.endswith("= ") and shown.startswith("≈"):
        return f"{prefix.removesuffix('= ')}≈ {shown.removeprefix('≈')}"
    return prefix + shown


def one_line(text: str, width: int = WIDTH) -> str:
    """Any text on one line of at most `width` characters, with no control characters left."""
    line = visible(text[: 2 * width + 2].replace("\r\n", "\n").translate(LINE_BREAKS))
    return line if len(line) <= width else f"{line[: max(width - 1, 0)]}…"


def _other(value: Value) -> str:
    """A value that is no List or finite Rat. An Expression keeps its literals as typed."""
    if type(value) is not Expression:
        return show(value)
    with deep_recursion():
        return unparse(
            value.tree, lambda node: node.text if isinstance(node, Number) else f"'{node.value}'"
        )


def _short_list(value: List, width: int) -> str:
    """Each likely reading of a List."""
    first, *others = readings(value)
    if first.is_text(value):
        return _short_text(value, first, width)
    if not others or width < 3 * LEAST_ROOM:
        return first.line(value, width)
    # The two readings share the line, and the first takes whatever the second leaves.
    room = width // 2 - len(" = ")
    if whole := first.whole(value, width - len(" = ") - LEAST_ROOM):
        room = max(room, width - len(f"{whole} = "))
    second = others[0].whole(value, room) or others[0].start(value, room)
    return f"{first.line(value, width - len(f' = {second}'))} = {second}"


def _short_text(value: List, reading: Reading, width: int) -> str:
    """Text, and its numbers if they all fit.

    With no space or full stop it may well be numbers, as `repeat(100, 50)` is, so it then leaves
    room for the first few.
    """
    text = reading.line(value, width)
    if numbers := Reading().whole(value, width - len(f"{text} = ")):
        return f"{text} = {numbers}"
    start = text_start(value, width) or ""
    if " " in start or "." in start or width < 2 * _NUMBERS_WIDTH:
        return text
    text = reading.line(value, width - _NUMBERS_WIDTH - len(" = "))
    return f"{text} = {Reading().start(value, _NUMBERS_WIDTH)}"


def _full_list(value: List) -> list[str]:
    """The lines for each likely reading of a List. Text is always followed by its numbers."""
    first, *others = readings(value)
    lines = _block(value, first)
    if others or is_matrix(value):
        second = _block(value, others[0] if others else Reading())
        return lines if second == lines else [*lines, f"= {second[0]}", *second[1:]]
    room = WIDTH - len("= ")
    numbers = Reading().line(value, room)
    return lines if first.line(value, room) == numbers else [*lines, f"= {numbers}"]


def _block(value: List, reading: Reading) -> list[str]:
    """One reading of a List, in at most about `MAX_LINES` lines."""
    length = f"(length {value.size:,})"
    if reading.is_text(value) and (string := text_start(value, WIDTH * MAX_LINES)):
        lines = _wrapped(f"'{string}'".replace("\r\n", "\n").replace("\r", "␍").expandtabs(4))
        if len(string) == value.size and len(lines) <= MAX_LINES:
            return lines
        return [*lines[:-1][:MAX_LINES], f"…' {length}"]
    rows = table_rows(value, MAX_LINES)
    if rows and not any(map(reading.is_text, rows)):
        body, count = _table(rows, reading), len(rows)
        length = f"({value.size:,} rows of {rows[0].size:,})"
        is_cut = count < value.size or body[0].endswith("…],")
    elif whole := reading.whole(value, WIDTH):
        return [whole]
    else:
        body, count = _filled_lines(value, reading)
        is_cut = count < value.size
    body = [*body, "…"] if count < value.size else [*body[:-1], body[-1].removesuffix(",")]
    return ["list[", *(_INDENT + line for line in body), f"] {length}" if is_cut else "]"]


def _table(rows: list[List], reading: Reading) -> list[str]:
    """A line for each row, with as many columns as fit. Cells are aligned on the right."""
    columns: list[list[str]] = []
    room = _TABLE_WIDTH - len(f"{_INDENT}list[…],")
    for items in zip(*rows, strict=True):
        cell_room = SHORT_INT if all(map(is_rat, items)) else _CELL_WIDTH
        cells = [reading.whole(item, cell_room) or reading.start(item, cell_room) for item in items]
        width = max(map(display_width, cells))
        room -= width + len(", ")
        if room < 0:
            columns.append(["…"] * len(rows))
            break
        columns.append([" " * (width - display_width(cell)) + cell for cell in cells])
    return [f"list[{', '.join(cells)}]," for cells in zip(*columns, strict=True)]


def _filled_lines(value: List, reading: Reading) -> tuple[list[str], int]:
    """Lines for the first elements, and how many those are. Only Rats share a line."""
    room = WIDTH - len(f"{_INDENT},")
    lines: list[str] = []
    count, after_rat = 0, False
    for item in value:
        part = reading.whole(item, room) or reading.line(item, room)
        if after_rat and is_rat(item) and len(f"{lines[-1]} {part}") <= room:
            lines[-1] += f" {part},"
        elif len(lines) < MAX_LINES:
            lines.append(f"{part},")
        else:
            break
        count, after_rat = count + 1, is_rat(item)
    return lines, count


def _wrapped(text: str) -> list[str]:
    """The lines of `text`, with long ones cut into several."""
    return [
        line[start : start + WIDTH]
        for line in text.split("\n")
        for start in range(0, len(line) or 1, WIDTH)
    ]
