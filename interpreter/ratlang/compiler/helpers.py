"""All that compiled code can name. It has none of Python's builtins."""

from typing import Any, NoReturn

from ratlang.names.bindings import TREE_TAKERS
from ratlang.runtime.arithmetic import ceil_divide, divide, floor_divide, grown, power
from ratlang.runtime.calling import callee, fail_count, taking_values
from ratlang.runtime.errors import RatError
from ratlang.runtime.natives.lists import int_range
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


def claim(items: List) -> list[Value]:
    """The cells of a List that nothing else refers to, for writes that keep up no key index."""
    items.index = None
    return items.cells  # type: ignore[no-any-return]


def claim_array(items: List) -> list[Value]:
    """`claim`, with the cells moved so that each position is its own index."""
    cells: list[Value] = items.cells
    cells[: items.offset + 1] = (None,)
    items.offset, items.index = 0, None
    return cells


def claim_row(rows: set[int] | tuple[()], position: int, row: List) -> set[int]:
    """The positions of a table's own rows, after it has got a new `row`."""
    rows = rows or set()
    if row.debt:
        rows.discard(position)
    else:
        claim(row)
        rows.add(position)
    return rows


HELPERS: dict[str, Any] = {"__builtins__": {}} | {
    helper.__name__: helper
    for helper in (
        *(type, int, list, len, abs, range, reversed, Exception, List, Function, Thunk, Scope),
        *(divide, floor_divide, ceil_divide, power, grown),
        *(listed, int_range, printed, extend, claim, claim_array, claim_row),
        *(callee, taking_values, gathered, takes_trees, tree_for),
        *(fail, fail_bound, fail_constant, fail_count, fail_unbound),
    )
}
