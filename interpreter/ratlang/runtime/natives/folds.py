"""Natives that go through a whole List.

They call rat Functions from Python loops, not through `map`, so that recursion takes no C stack.
"""

from collections.abc import Callable, Sequence

from ratlang.runtime.calling import taking_values
from ratlang.runtime.errors import RatError
from ratlang.runtime.natives import native
from ratlang.runtime.persistent import SHARED_FROM
from ratlang.runtime.values import List, Value, check_length, function_value, listed, rat


def _callback(items: Value, function: Value, count: int, caller: str) -> Callable[..., Value]:
    """A Python callable for `function`, which must take `count` values unless `items` is empty."""
    checked = function_value(function, caller)
    return taking_values(checked, count) if listed(items, caller).size else checked.run


@native("sys/every")
def every(items: Value, function: Value) -> List:
    run = _callback(items, function, 1, "every")
    return List([run(item) for item in items])


@native("sys/filter")
def filter_(items: Value, function: Value) -> List:
    run = _callback(items, function, 1, "filter")
    return List([item for item in items if run(item) == 1])


@native("sys/reduce")
def reduce(items: Value, function: Value, result: Value) -> Value:
    run = _callback(items, function, 2, "reduce")
    for item in items:
        result = run(result, item)
    return result


@native("std/zip")
def zip_(first: Value, second: Value) -> List:
    pairs = zip(listed(first, "zip"), listed(second, "zip"), strict=False)
    return List(list(map(List, pairs)))


@native("std/flatten")
def flatten(items: Value) -> List:
    parts = [listed(part, "flatten") for part in listed(items, "flatten")]
    check_length(sum(part.size for part in parts), "flatten")
    return List([item for part in parts for item in part.elements()])


@native("std/sum")
def sum_(items: Value) -> Value:
    try:
        return sum(listed(items, "sum").elements())
    except RatError:
        for item in listed(items, "sum"):
            rat(item, "sum")
        raise


def _non_empty(items: Value, caller: str) -> Sequence[Value]:
    if not (elements := listed(items, caller).elements()):
        raise RatError(f"`{caller}`: the List is empty")
    return elements  # type: ignore[no-any-return]


@native("std/min")
def min_(items: Value) -> Value:
    return min(_non_empty(items, "min"))


@native("std/max")
def max_(items: Value) -> Value:
    return max(_non_empty(items, "max"))


@native("std/position")
def position(value: Value, wanted: Value) -> int:
    items, passed = listed(value, "position"), 0
    for chunk in [items.items()] if items.size < SHARED_FROM else items.chunks():
        if wanted in chunk:
            return passed + chunk.index(wanted) + 1
        passed += len(chunk)
    return 0


def _order_of(keys: list[Value]) -> list[int]:
    """The indices that sort `keys`, stably."""
    tuples = [key.as_tuple() if type(key) is List else None for key in keys]
    if None not in tuples:
        try:
            return sorted(range(len(keys)), key=tuples.__getitem__)  # type: ignore[arg-type]
        except TypeError:  # a number was compared with a tuple
            pass
    return sorted(range(len(keys)), key=keys.__getitem__)


@native("std/sort")
def sort(items: Value) -> List:
    elements = listed(items, "sort").items()
    if elements and type(elements[0]) is List:
        return List([elements[index] for index in _order_of(elements)])
    elements.sort()
    return List(elements)


@native("std/sort_by")
def sort_by(items: Value, function: Value) -> List:
    run = _callback(items, function, 1, "sort_by")
    elements = items.items()
    return List([elements[index] for index in _order_of([run(item) for item in elements])])
