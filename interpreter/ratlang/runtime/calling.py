"""Calls of a Function that is only known at run time."""

from collections.abc import Callable, Sequence
from functools import cache
from types import FunctionType, MethodType
from typing import NoReturn

from ratlang.base.limits import MAX_WIDE_CALLS
from ratlang.names.call_hints import count_hint
from ratlang.project.module import Module
from ratlang.runtime.errors import RatError
from ratlang.runtime.printing import brief
from ratlang.runtime.values import Function, Thunk, Value

# CPython 3.11 makes a call with more arguments on the C stack.
MAX_PLAIN_ARGUMENTS = 29


def callee(value: Value, count: int) -> Function:
    """`value`, checked to be a Function that can be called with `count` arguments."""
    if type(value) is not Function:
        raise RatError(f"{brief(value)} is not a Function, so it cannot be called")
    if not value.module.signature.accepts(len(value.bound) + count):
        fail_count(value.module, count, len(value.bound))
    return value


def fail_count(module: Module, count: int, bound: int = 0) -> NoReturn:
    """Fail because `module` was called with `count` arguments, after `bound` ones from `bind`."""
    signature, name, total = module.signature, module.name, bound + count
    message = signature.count_message(name, total) + (f", {bound} from `bind`" if bound else "")
    raise RatError(message, count_hint(module, name, total))


def taking_values(value: Value, count: int) -> Callable[..., Value]:
    """A Python callable that calls a rat Function on `count` values, which is 1 or 2."""
    function = callee(value, count)
    if not function.lazy:
        return function.run
    # One lambda for each count, because a call with `*` takes C stack in CPython 3.11.
    run, take = function.run, function.take
    if count == 1:
        return lambda a: run(take(0, constant_thunk(a)))
    return lambda a, b: run(take(0, constant_thunk(a)), take(1, constant_thunk(b)))


def constant_thunk(value: Value) -> Thunk:
    """A Thunk that gives `value`, for a lazy parameter."""
    return Thunk(lambda: value)


def with_first(
    run: Callable[..., Value], first: Sequence[Value], count: int
) -> Callable[..., Value]:
    """A callable that takes `count` arguments, and calls `run` with `first` and then those."""
    if len(first) == 1 and type(run) is FunctionType:
        return MethodType(run, first[0])  # which Python calls without a further frame
    return _binder(len(first), count)(run, *first)


@cache
def _binder(bound: int, count: int) -> Callable[..., Callable[..., Value]]:
    """Generate `with_first` for fixed counts, so that its calls need no `*` and no C stack."""
    names = [f"a{index}" for index in range(bound + count)]
    first, rest = ", ".join(names[:bound]), ", ".join(names[bound:])
    return eval(f"lambda run, {first}: lambda {rest}: run({', '.join(names)})")  # type: ignore[no-any-return]


class Spreader:
    """Calls a function with a sequence of arguments, without overflowing the C stack.

    In CPython 3.11 a call with `*` or with very many arguments takes C stack, whose overflow is a
    crash. So short calls go through generated code with no `*`, and long ones have a depth limit.
    """

    def __init__(self) -> None:
        self._depth = 0

    def call(self, run: Callable[..., Value], arguments: Sequence[Value]) -> Value:
        if len(arguments) <= MAX_PLAIN_ARGUMENTS:
            return _plain_call(len(arguments))(run, arguments)
        if self._depth >= MAX_WIDE_CALLS:
            raise RecursionError
        self._depth += 1
        try:
            return run(*arguments)
        finally:
            self._depth -= 1


@cache
def _plain_call(count: int) -> Callable[[Callable[..., Value], Sequence[Value]], Value]:
    """A function that passes `count` arguments from a sequence one by one, without `*`."""
    arguments = ", ".join(f"arguments[{index}]" for index in range(count))
    return eval(f"lambda run, arguments: run({arguments})")  # type: ignore[no-any-return]
