"""Natives that go through a whole List, and those that take or make a Function.

They call back in Python loops, not through `map`, so that recursion takes no C stack.
"""

from collections.abc import Callable, Sequence

from ratlang.runtime.calling import MAX_PLAIN_ARGUMENTS, constant_thunk, taking_values, with_first
from ratlang.runtime.errors import RatError
from ratlang.runtime.natives import native
from ratlang.runtime.persistent import SHARED_FROM
from ratlang.runtime.scope import Host
from ratlang.runtime.values import Function, List, Value, listed, not_a, rat


def _function(value: Value, user: str) -> Function:
    if type(value) is not Function:
        raise not_a("Function", value, user)
    return value


def _callback(items: Value, function: Value, count: int, user: str) -> Callable[..., Value]:
    """A Python callable for `function`, which must take `count` values unless `items` is empty."""
    checked = _function(function, user)
    return taking_values(checked, count) if listed(items, user).size else checked.run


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


@native("sys/bind", needs="host")
def bind(host: Host, value: Value, *arguments: Value) -> Function:
    function = _function(value, "bind")
    module, bound = function.module, function.bound + arguments
    signature = module.signature
    if not signature.rest and len(bound) > len(signature.named):
        message = f"`bind`: {signature.count_message(module.name, len(bound))}"
        raise RatError(message, signature.count_hint(module.name, len(bound)))
    first = arguments
    if function.lazy:
        first = tuple(function.take(i, constant_thunk(value)) for i, value in enumerate(first))
    run, call = function.run, host.spreader.call
    if not signature.rest and function.count <= MAX_PLAIN_ARGUMENTS:
        return Function(module, with_first(run, first, function.count - len(first)), bound)
    return Function(module, lambda *rest: call(run, first + rest), bound)


@native("std/sum")
def sum_(items: Value) -> Value:
    try:
        return sum(listed(items, "sum").elements())
    except RatError:
        for item in listed(items, "sum"):
            rat(item, "sum")
        raise


def _non_empty(items: Value, user: str) -> Sequence[Value]:
    if not (elements := listed(items, user).elements()):
        raise RatError(f"`{user}`: the List is empty")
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
        except TypeError:  # a number against a tuple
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
