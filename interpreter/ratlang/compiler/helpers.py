"""All that compiled code can name. It has none of Python's builtins."""

from collections.abc import Callable
from typing import Any, NoReturn

from ratlang.names.bindings import TREE_TAKERS
from ratlang.runtime.arithmetic import divide, grown, power
from ratlang.runtime.calling import callee, fail_count, taking_values
from ratlang.runtime.errors import RatError
from ratlang.runtime.printing import show
from ratlang.runtime.scope import Scope, fail_bound, fail_constant, fail_unbound
from ratlang.runtime.values import (
    Function,
    List,
    Thunk,
    Value,
    catenate,
    from_string,
    listed,
    unshared,
)

# CPython 3.11 makes a call with more arguments on the C stack, whose overflow is a crash.
MAX_PLAIN_ARGUMENTS = 29
_MAX_WIDE_CALLS = 1000
_wide_calls: list[None] = []


def wide_call(run: Callable[..., Value], arguments: list[Value]) -> Value:
    if len(_wide_calls) >= _MAX_WIDE_CALLS:
        raise RecursionError
    _wide_calls.append(None)
    try:
        return run(*arguments)
    finally:
        _wide_calls.pop()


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
    return Thunk(lambda: List([argument.force() for argument in arguments]))


HELPERS: dict[str, Any] = {"__builtins__": {}} | {
    helper.__name__: helper
    for helper in (
        *(type, int, list, len, List, Function, Thunk, Scope),
        *(divide, power, grown, listed, catenate, unshared, from_string, show),
        *(callee, taking_values, wide_call, gathered, takes_trees, tree_for),
        *(fail, fail_bound, fail_constant, fail_count, fail_unbound),
    )
}
