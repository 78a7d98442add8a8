"""Natives that make Lists, read them and change them by position."""

from ratlang.runtime.arithmetic import WORD_BITS
from ratlang.runtime.characters import as_string
from ratlang.runtime.errors import RatError
from ratlang.runtime.natives import native
from ratlang.runtime.printing import brief
from ratlang.runtime.values import (
    Function,
    List,
    Value,
    catenate,
    check_length,
    integer,
    is_finite,
    is_int,
    listed,
    not_a,
)


def checked_slice(items: Value, position: Value, count: Value, caller: str) -> tuple[int, int]:
    """The slice, counted from 0, of `count` elements from `position` on. It must be in range."""
    return checked_range(listed(items, caller).size, position, count, caller)


def checked_range(size: int, position: Value, count: Value, caller: str) -> tuple[int, int]:
    """Like `checked_slice`, for a List of this `size`."""
    if type(position) is int is type(count) and 0 < position <= position + count <= size + 1:
        return position - 1, position - 1 + count
    if is_finite(position) and not is_int(position):
        hint = "To divide and round down, write `floor(a / b)`, with `use std floor`."
        raise RatError(not_a("Int", position, caller).message, hint)
    start, count = integer(position, caller) - 1, integer(count, caller)
    if start < 0 or count < 0 or start + count > size:
        what = f"position {brief(position)} is"
        if count != 1:
            what = f"{brief(count)} elements from position {brief(position)} are"
        hint = "Positions count from 1." if start < 0 else ""
        raise RatError(f"`{caller}`: {what} out of range for a List of {size}", hint)
    return int(start), int(start + count)


def _spliced(items: Value, position: Value, count: Value, new: list[Value], caller: str) -> List:
    start, stop = checked_slice(items, position, count, caller)
    if new:
        check_length(items.size - (stop - start) + len(new))
    return items.spliced(start, stop, new)  # type: ignore[no-any-return]


def _count(value: Value, caller: str) -> int:
    count = value if type(value) is int else integer(value, caller)
    if count < 0:
        raise RatError(f"`{caller}`: the count is negative: {brief(count)}")
    return int(count)


@native("auto/length")
def length(items: Value) -> int:
    return listed(items, "length").size


@native("auto/element")
def element(items: Value, position: Value) -> Value:
    if not (type(items) is List and type(position) is int and 0 < position <= items.size):
        _, position = checked_slice(items, position, 1, "element")
    return items.at(position)


@native("auto/sublist")
def sublist(items: Value, position: Value, count: Value) -> Value:
    start, stop = checked_slice(items, position, count, "sublist")
    return items.sliced(start, stop)


@native("std/take")
def take(items: Value, count: Value) -> List:
    whole = listed(items, "take")
    return whole.sliced(0, min(_count(count, "take"), whole.size))


@native("std/drop")
def drop(items: Value, count: Value) -> List:
    whole = listed(items, "drop")
    return whole.sliced(min(_count(count, "drop"), whole.size), whole.size)


@native("auto/reverse")
def reverse(items: Value) -> List:
    return List(listed(items, "reverse").elements()[::-1])


native("auto/catenate")(catenate)


@native("sys/insert_sublist")
def insert_sublist(items: Value, position: Value, new: Value) -> List:
    caller = "insert_sublist"
    position = min(integer(position, caller), listed(items, caller).size + 1)
    return _spliced(items, position, 0, listed(new, caller).items(), caller)


@native("sys/replace_element")
def replace_element(items: Value, position: Value, new: Value) -> Value:
    if not (type(items) is List and type(position) is int and 0 < position <= items.size):
        _, position = checked_slice(items, position, 1, "replace_element")
    return items.replaced(position, new)


@native("sys/replace_sublist")
def replace_sublist(items: Value, position: Value, count: Value, new: Value) -> List:
    caller = "replace_sublist"
    return _spliced(items, position, count, listed(new, caller).items(), caller)


@native("sys/without_sublist")
def without_sublist(items: Value, position: Value, count: Value) -> List:
    return _spliced(items, position, count, [], "without_sublist")


def int_range(first: Value, last: Value) -> range:
    """The elements of `range(first, last)`, not yet in a List."""
    return range(int(integer(first, "range")), int(integer(last, "range")) + 1)


@native("std/range")
def range_(first: Value, last: Value) -> List:
    ints = int_range(first, last)
    words_each = max(ints.start.bit_length(), (ints.stop - 1).bit_length()) // WORD_BITS + 1
    check_length((ints.stop - ints.start) * words_each)
    return List(list(ints))


@native("std/repeat")
def repeat(value: Value, count: Value) -> List:
    count = _count(count, "repeat")
    check_length(count, "repeat")
    return List([value] * count)


@native("sys/is_list")
def is_list(value: Value) -> int:
    return int(type(value) is List)


@native("sys/is_text")
def is_text(value: Value) -> int:
    return int(as_string(value) is not None)


@native("sys/is_function")
def is_function(value: Value) -> int:
    return int(type(value) is Function)
