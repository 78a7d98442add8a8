"""The globals that all compiled code gets. Python's builtins are not among them."""

from collections import deque
from collections.abc import Sequence
from typing import Any, NoReturn

from gmpy2 import mpz

from ratlang.runtime.arithmetic import ceil_divide, divide, floor_divide, grown, multiply, power
from ratlang.runtime.calling import callee, fail_count, taking_values
from ratlang.runtime.errors import RatError
from ratlang.runtime.printing import show
from ratlang.runtime.scope import Scope, fail_bound, fail_constant, fail_unbound
from ratlang.runtime.values import Function, List, Thunk, Value, adopt, from_string, listed


def fail(message: str) -> NoReturn:
    """Raise a RatError, where a template needs an expression."""
    raise RatError(message)


def tree_for(function: Function, tree: Value, scope: Scope) -> Value:
    """The argument to pass for `parse(...)`, in a call of `function` through a variable."""
    if not function.module.traits.takes_tree:
        return scope.evaluate(tree)
    return scope.defer(tree) if function.lazy else tree


def gathered(arguments: tuple[Thunk, ...]) -> Thunk:
    """The Thunk that `args` holds for a `lazy ...` parameter."""
    return Thunk(lambda: List([argument.force() for argument in arguments]))


def printed(value: Value) -> Sequence[Value]:
    """The elements of `as_text(value)`."""
    return from_string(show(value)).elements()  # type: ignore[no-any-return]


def _by_name(*helpers: Any) -> dict[str, Any]:
    return {helper.__name__: helper for helper in helpers}


HELPERS: dict[str, Any] = {"__builtins__": {}} | _by_name(
    *(type, int, bytes, list, tuple, dict, len, abs, min, max, range, reversed, Exception),
    *(List, Function, Thunk, Scope, RatError, listed, printed),
    *(multiply, divide, floor_divide, ceil_divide, power, grown, mpz),
    *(callee, taking_values, gathered, tree_for),
    *(fail, fail_bound, fail_constant, fail_count, fail_unbound),
)


def list_helpers() -> dict[str, Any]:
    """The further globals of functions and of loops. A calculation need not import these."""
    from heapq import heappop, heappush

    from ratlang.runtime import dictionary, owned
    from ratlang.runtime.keys import hashable
    from ratlang.runtime.natives.lists import int_range

    return _by_name(
        *(int_range, adopt, deque, heappush, heappop),
        *(hashable, dictionary.from_dict, dictionary.lookup_key, dictionary.store_key),
        *(owned.own_array, owned.own_queue, owned.own_dictionary, owned.own_heap, owned.Heap),
        *(owned.shared, owned.snapshot, owned.element_of, owned.index_in),
        *(owned.shared_row, owned.changed_row, owned.with_row, owned.key_of_array),
    )
