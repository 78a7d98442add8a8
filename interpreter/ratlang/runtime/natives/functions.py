"""Natives that make a Function from others."""

from functools import cache

from ratlang.project.module import Module
from ratlang.runtime.calling import (
    MAX_PLAIN_ARGUMENTS,
    callee,
    constant_thunk,
    taking_values,
    with_first,
)
from ratlang.runtime.errors import RatError
from ratlang.runtime.natives import native
from ratlang.runtime.scope import Host
from ratlang.runtime.values import Function, Value, function_value
from ratlang.syntax.source import Source


@native("sys/bind", needs="host")
def bind(host: Host, value: Value, *arguments: Value) -> Function:
    function = function_value(value, "bind")
    module, bound, last = function.module, _with_bound(function, arguments, "bind"), function.last
    first = _as_arguments(function, arguments, 0)
    run, call = function.run, host.spreader.call
    if not module.signature.rest and function.count <= MAX_PLAIN_ARGUMENTS:
        return Function(module, with_first(run, first, function.count - len(first)), bound, last)
    return Function(module, lambda *rest: call(run, first + rest), bound, last)


@native("sys/bind_last", needs="host")
def bind_last(host: Host, value: Value, *arguments: Value) -> Function:
    function = function_value(value, "bind_last")
    bound = _with_bound(function, arguments, "bind_last")
    run, call = function.run, host.spreader.call

    def run_with_last(*first: Value) -> Value:
        return call(run, first + _as_arguments(function, arguments, len(first)))

    return Function(function.module, run_with_last, bound, function.last + len(arguments))


def _with_bound(function: Function, arguments: tuple[Value, ...], caller: str) -> tuple[Value, ...]:
    """All bound arguments: `arguments` go after those from `bind`, before those of `bind_last`."""
    module, gap = function.module, len(function.bound) - function.last
    signature, bound = module.signature, function.bound[:gap] + arguments + function.bound[gap:]
    if not signature.rest and len(bound) > len(signature.named):
        message = f"`{caller}`: {signature.count_message(module.name, len(bound))}"
        raise RatError(message, signature.count_hint(module.name, len(bound)))
    return bound


def _as_arguments(function: Function, values: tuple[Value, ...], start: int) -> tuple[Value, ...]:
    """`values` as the arguments from index `start` on: in a Thunk where the parameter is lazy."""
    if not function.lazy:
        return values
    return tuple(function.take(i, constant_thunk(value)) for i, value in enumerate(values, start))


@native("sys/compose", needs="host")
def compose(host: Host, outer: Value, inner: Value) -> Function:
    finish, call = taking_values(function_value(outer, "compose"), 1), host.spreader.call
    function_value(inner, "compose")

    def run(*values: Value) -> Value:
        return finish(call(callee(inner, len(values)).run, _as_arguments(inner, values, 0)))

    return Function(_composition(), run, (outer, inner))


@cache
def _composition() -> Module:
    """The Module that gives a composed Function its name and its parameters."""
    module = Module(Source("function (f, g, ...)"))
    module.name, module.printed_name = "compose", "sys/compose"
    return module
