"""Calling a value, whose parameters are only known when it runs."""

from collections.abc import Callable
from typing import NoReturn

from ratlang.library.module import Module
from ratlang.runtime.errors import RatError
from ratlang.runtime.printing import brief
from ratlang.runtime.values import Function, Thunk, Value


def callee(value: Value, count: int) -> Function:
    """`value`, if it can be called with `count` arguments."""
    if type(value) is not Function:
        raise RatError(f"{brief(value)} is not a Function, so it cannot be called")
    if not value.module.signature.accepts(count):
        fail_count(value.module, count)
    return value


def fail_count(module: Module, count: int) -> NoReturn:
    signature, name = module.signature, module.name
    raise RatError(signature.count_message(name, count), signature.count_hint(name))


def taking_values(value: Value, count: int) -> Callable[..., Value]:
    """A function as something to call with one or two arguments that are evaluated already."""
    function = callee(value, count)
    if not function.lazy:
        return function.run
    # Spelled out, because a call with `*` takes C stack in CPython 3.11.
    run, take = function.run, function.take
    if count == 1:
        return lambda a: run(take(0, settled(a)))
    return lambda a, b: run(take(0, settled(a)), take(1, settled(b)))


def settled(value: Value) -> Thunk:
    return Thunk(lambda: value)
