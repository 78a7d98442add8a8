"""Natives on Lists."""

from ratlang.runtime.calling import taking_values
from ratlang.runtime.errors import RatError
from ratlang.runtime.natives import native
from ratlang.runtime.printing import brief
from ratlang.runtime.values import (
    Function,
    List,
    Value,
    as_string,
    catenate,
    check_length,
    integer,
    listed,
    not_a,
)


def _stretch(items: List, position: Value, count: Value, user: str) -> slice:
    """Where `count` elements from `position` on lie in the buffer."""
    start, count = integer(position, user) - 1, integer(count, user)
    if start < 0 or count < 0 or start + count > items.size:
        what = f"position {brief(position)} is"
        if count != 1:
            what = f"{brief(count)} elements from position {brief(position)} are"
        hint = "Positions count from 1." if start < 0 else ""
        raise RatError(f"`{user}`: {what} out of range for a List of {items.size}", hint)
    return slice(start, start + count)


def _spliced(items: Value, position: Value, count: Value, new: list[Value], user: str) -> List:
    where = _stretch(listed(items, user), position, count, user)
    check_length(items.size + len(new))
    buffer = items.buffer[: items.size]
    buffer[where] = new
    return List(buffer)


def _elements_for(items: Value, function: Value, user: str) -> List:
    if type(function) is not Function:
        raise not_a("Function", function, user)
    return listed(items, user)


@native("auto/length")
def length(items: Value) -> int:
    return listed(items, "length").size


@native("auto/element")
def element(items: Value, position: Value) -> Value:
    where = _stretch(listed(items, "element"), position, 1, "element")
    return items.buffer[where.start]


@native("auto/sublist")
def sublist(items: Value, position: Value, count: Value) -> List:
    where = _stretch(listed(items, "sublist"), position, count, "sublist")
    return List(items.buffer[where])


@native("auto/reverse")
def reverse(items: Value) -> List:
    return List(listed(items, "reverse").items()[::-1])


native("auto/catenate")(catenate)


@native("sys/insert_sublist")
def insert_sublist(items: Value, position: Value, new: Value) -> List:
    user = "insert_sublist"
    position = min(integer(position, user), listed(items, user).size + 1)
    return _spliced(items, position, 0, listed(new, user).items(), user)


@native("sys/replace_element")
def replace_element(items: Value, position: Value, new: Value) -> List:
    return _spliced(items, position, 1, [new], "replace_element")


@native("sys/replace_sublist")
def replace_sublist(items: Value, position: Value, count: Value, new: Value) -> List:
    user = "replace_sublist"
    return _spliced(items, position, count, listed(new, user).items(), user)


@native("sys/without_sublist")
def without_sublist(items: Value, position: Value, count: Value) -> List:
    return _spliced(items, position, count, [], "without_sublist")


@native("std/range")
def range_(first: Value, last: Value) -> List:
    first, last = int(integer(first, "range")), int(integer(last, "range"))
    words_each = max(first.bit_length(), last.bit_length()) // 64 + 1
    check_length((last - first + 1) * words_each)
    return List(list(range(first, last + 1)))


@native("std/sort")
def sort(items: Value) -> List:
    return List(sorted(listed(items, "sort")))


# These call back in Python loops, not through `map`, so that recursion takes no C stack.


@native("sys/every")
def every(items: Value, function: Value) -> List:
    if not _elements_for(items, function, "every").size:
        return List([])
    run = taking_values(function, 1)
    return List([run(item) for item in items])


@native("sys/filter")
def filter_(items: Value, function: Value) -> List:
    if not _elements_for(items, function, "filter").size:
        return List([])
    run = taking_values(function, 1)
    return List([item for item in items if run(item) == 1])


@native("sys/reduce")
def reduce(items: Value, function: Value, result: Value) -> Value:
    if _elements_for(items, function, "reduce").size:
        run = taking_values(function, 2)
        for item in items:
            result = run(result, item)
    return result


@native("sys/is_list")
def is_list(value: Value) -> int:
    return int(type(value) is List)


@native("sys/is_text")
def is_text(value: Value) -> int:
    return int(as_string(value) is not None)


@native("sys/is_function")
def is_function(value: Value) -> int:
    return int(type(value) is Function)
