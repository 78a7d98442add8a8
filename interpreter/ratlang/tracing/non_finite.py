"""Detects the operation that first produces `nan`, or an infinity from finite operands."""

import sys
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from ratlang.compiler.frames import frames_from
from ratlang.project.docs import split_type
from ratlang.project.module import Module
from ratlang.runtime.values import FINITE, NAN, List, NonFinite, Value
from ratlang.tracing.probes import Probes

# The helpers of compiled code that can divide by zero. Sums and products of finite Rats are finite.
_DIVIDING = ("divide", "floor_divide", "ceil_divide", "power")
# The operator methods that can make `nan`, as in `inf - inf`. Subtraction calls `__add__`.
_NAN_MAKING = ("__add__", "__radd__", "__mul__", "__rmul__", "__mod__", "__rmod__")
_LISTENER = "__made_non_finite__"  # a global of the compiled code that is watched


class NonFiniteWatch(Probes):
    """Calls `made_non_finite` from each operator or native that produces such a value."""

    def made_non_finite(self, value: Value) -> None:
        """Called with the new `nan`, `inf` or `-inf`. Subclasses override it."""

    def covers(self, module: Module) -> bool:
        return True

    def helpers(self, helpers: dict[str, Any]) -> dict[str, Any]:
        _watch_operator_methods()
        watched = {name: self._operator(helpers[name]) for name in _DIVIDING}
        return {**helpers, **watched, _LISTENER: self.made_non_finite}

    def native(self, module: Module, run: Callable[..., Value]) -> Callable[..., Value]:
        declared = module.doc.declared
        if not declared or split_type(declared.result)[1] != "Rat":
            return run
        if module.traits.callback_arity or module.signature.shape[2]:
            return run  # it runs rat code, which has its own checks

        def checked(*arguments: Value) -> Value:
            result = run(*arguments)
            if type(result) not in FINITE and (made := _newly_made(result, arguments)):
                self.made_non_finite(made)
            return result

        return checked

    def _operator(self, run: Callable[[Value, Value], Value]) -> Callable[[Value, Value], Value]:
        def checked(a: Value, b: Value) -> Value:
            result = run(a, b)
            if type(result) is NonFinite and _newly_made(result, (a, b)):
                self.made_non_finite(result)
            return result

        return checked


@cache
def _watch_operator_methods() -> None:
    """Make `+`, `-`, `*` and `%` report a new `nan` to the run that they are called from.

    These methods run only if an operand is not finite, so other arithmetic is not slowed.
    """

    def watched(method: Callable[[Value, Value], Value]) -> Callable[[Value, Value], Value]:
        def checked(a: Value, b: Value) -> Value:
            result = method(a, b)
            if result is NAN and a is not NAN and b is not NAN:
                frame = next(frames_from(sys._getframe()), None)
                if frame and (listener := frame.python.f_globals.get(_LISTENER)):
                    listener(result)
            return result

        return checked

    for name in _NAN_MAKING:
        setattr(NonFinite, name, watched(getattr(NonFinite, name)))


def _newly_made(result: Value, operands: Iterable[Value]) -> NonFinite | None:
    """The `nan` in `result` if no operand has one, or its infinity if all operands are finite."""
    if not (made := _non_finite_in([result])):
        return None
    given = _non_finite_in(operands)
    if NAN in made:
        return None if NAN in given else NAN
    return None if given else max(made)


def _non_finite_in(values: Iterable[Value]) -> set[NonFinite]:
    """The values that are not finite, among some Rats and in Lists of them."""
    found = set()
    for value in values:
        if type(value) is NonFinite:
            found.add(value)
        elif type(value) is List:
            found |= _non_finite_in(value)
    return found
