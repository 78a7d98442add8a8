"""All that compiled code can name. It has none of Python's builtins."""

from heapq import heappop, heappush
from typing import Any, NoReturn

from gmpy2 import mpz

from ratlang.names.bindings import TREE_TAKERS
from ratlang.runtime.arithmetic import ceil_divide, divide, floor_divide, grown, power
from ratlang.runtime.calling import callee, fail_count, taking_values
from ratlang.runtime.errors import RatError
from ratlang.runtime.natives.containers import as_heap, is_heap
from ratlang.runtime.natives.lists import int_range, stretch
from ratlang.runtime.printing import show
from ratlang.runtime.scope import Scope, fail_bound, fail_constant, fail_unbound
from ratlang.runtime.values import (
    Function,
    List,
    Thunk,
    Value,
    extend,
    from_string,
    listed,
)


def fail(message: str) -> NoReturn:
    raise RatError(message)


def takes_trees(function: Function) -> bool:
    return function.module.is_builtin(*TREE_TAKERS)


def tree_for(function: Function, made: Value, scope: Scope) -> Value:
    """What a direct call of `parse` gives as an argument of a call through a variable."""
    if not takes_trees(function):
        return scope.evaluate(made)
    return scope.defer(made) if function.lazy else made


def gathered(arguments: tuple[Thunk, ...]) -> Thunk:
    """`args` for a `lazy ...` parameter."""
    return Thunk(lambda: List([argument.force() for argument in arguments]))


def printed(value: Value) -> list[Value]:
    """The elements of `as_text(value)`."""
    return from_string(show(value)).items()


def noted(rows: set[int] | tuple[()], position: int, is_owned: bool) -> set[int]:
    """The positions of a table's own rows, after it has got a new row at `position`."""
    rows = rows or set()
    if is_owned:
        rows.add(position)
    else:
        rows.discard(position)
    return rows


def checked(row: Value, position: Value) -> int:
    """`position` as an `int`, if `replace_element` takes it for `row`."""
    if type(row) is List and type(position) is int and 0 < position <= row.size:
        return position
    return stretch(row, position, 1, "replace_element")[1]


HELPERS: dict[str, Any] = {"__builtins__": {}} | {
    helper.__name__: helper
    for helper in (
        *(type, int, list, len, abs, range, reversed, Exception, List, Function, Thunk, Scope),
        *(divide, floor_divide, ceil_divide, power, grown, mpz),
        *(listed, int_range, printed, extend, noted, checked),
        *(is_heap, as_heap, heappush, heappop),
        *(callee, taking_values, gathered, takes_trees, tree_for),
        *(fail, fail_bound, fail_constant, fail_count, fail_unbound),
    )
}
