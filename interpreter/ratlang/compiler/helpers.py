"""The globals that all compiled code gets. Python's builtins are not among them."""

from heapq import heappop, heappush
from typing import Any, NoReturn

from gmpy2 import mpz

from ratlang.project.bundled import TREE_TAKERS
from ratlang.runtime.arithmetic import ceil_divide, divide, floor_divide, grown, power
from ratlang.runtime.calling import callee, fail_count, taking_values
from ratlang.runtime.errors import RatError
from ratlang.runtime.natives.containers import as_heap, is_heap
from ratlang.runtime.natives.lists import checked_slice, int_range
from ratlang.runtime.printing import show
from ratlang.runtime.scope import Scope, fail_bound, fail_constant, fail_unbound
from ratlang.runtime.values import Function, List, Thunk, Value, extend, from_string, listed


def fail(message: str) -> NoReturn:
    """Raise a RatError, where a template needs an expression."""
    raise RatError(message)


def takes_trees(function: Function) -> bool:
    """Whether `function` takes what `parse` makes as code, and not as its value."""
    return function.module.is_builtin(*TREE_TAKERS)


def tree_for(function: Function, made: Value, scope: Scope) -> Value:
    """The argument to pass for `parse(...)`, in a call of `function` through a variable."""
    if not takes_trees(function):
        return scope.evaluate(made)
    return scope.defer(made) if function.lazy else made


def gathered(arguments: tuple[Thunk, ...]) -> Thunk:
    """The Thunk that `args` holds for a `lazy ...` parameter."""
    return Thunk(lambda: List([argument.force() for argument in arguments]))


def printed(value: Value) -> list[Value]:
    """The elements of `as_text(value)`."""
    return from_string(show(value)).items()


def owned_rows(rows: set[int] | tuple[()], position: int, is_owned: bool) -> set[int]:
    """The positions of the rows that a table owns, after the row at `position` is replaced."""
    rows = rows or set()
    if is_owned:
        rows.add(position)
    else:
        rows.discard(position)
    return rows


def checked_position(row: Value, position: Value) -> int:
    """`position` as an `int`. It fails as `replace_element` would, if `row` lacks it."""
    if type(row) is List and type(position) is int and 0 < position <= row.size:
        return position
    return checked_slice(row, position, 1, "replace_element")[1]


HELPERS: dict[str, Any] = {"__builtins__": {}} | {
    helper.__name__: helper
    for helper in (
        *(type, int, list, len, abs, range, reversed, Exception, List, Function, Thunk, Scope),
        *(divide, floor_divide, ceil_divide, power, grown, mpz),
        *(listed, int_range, printed, extend, owned_rows, checked_position),
        *(is_heap, as_heap, heappush, heappop),
        *(callee, taking_values, gathered, takes_trees, tree_for),
        *(fail, fail_bound, fail_constant, fail_count, fail_unbound),
    )
}
