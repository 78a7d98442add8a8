"""Notices where `nan` is made out of other values, or an infinity out of finite numbers."""

import sys
from collections.abc import Callable, Iterable
from functools import cache

from ratlang.compiler.emitter import Code, Emitter, Known
from ratlang.compiler.statements import Lowering
from ratlang.compiler.variables import Variables
from ratlang.names.bindings import Names
from ratlang.project.docs import split_type
from ratlang.project.module import Module
from ratlang.runtime.arithmetic import read_number
from ratlang.runtime.values import FINITE, NAN, List, NonFinite, Value
from ratlang.syntax import tree as t
from ratlang.syntax.source import Span
from ratlang.tracing.frames import frames_from
from ratlang.tracing.lowering import ProbedLowering
from ratlang.tracing.probes import Probes

# The helpers of compiled code that can divide by zero. Sums and products of finite Rats are finite.
_DIVIDING = ("divide", "floor_divide", "ceil_divide", "power")
# The operator methods that can make `nan`, as in `inf - inf`. Subtraction calls `__add__`.
_NAN_MAKING = ("__add__", "__radd__", "__mul__", "__rmul__", "__mod__", "__rmod__")
_LISTENER = "__made_non_finite__"  # a global of the compiled code that is watched


class NonFiniteWatch(Probes):
    """Calls `made_non_finite` from the operator or the native function that does so."""

    def made_non_finite(self, value: Value) -> None:
        """Take note of `nan`, `inf` or `-inf`."""

    def covers(self, module: Module) -> bool:
        return True

    def lowering(self, names: Names, out: Emitter, *, all_in_scope: bool) -> Lowering:
        _watch_operator_methods()
        out.globals[_LISTENER] = self.made_non_finite
        out.globals |= {name: self._operator(out.globals[name]) for name in _DIVIDING}
        return _UnfoldedLowering(names, out, Variables(names, out, all_in_scope=all_in_scope), self)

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


class _UnfoldedLowering(ProbedLowering):
    """Leaves a constant such as `1/0` to be worked out when it is reached."""

    def value(self, node: t.Expression) -> Code:
        number = t.unwrap(node)
        if type(number) is t.Number and "/" in number.text:
            a, b = map(read_number, number.text.split("/"))
            return self._arithmetic(number, "/", Known(a), Known(b), may_grow=False)
        return super().value(node)

    def _arithmetic(self, span: Span, symbol: str, a: Code, b: Code, *, may_grow: bool) -> Code:
        code = super()._arithmetic(span, symbol, a, b, may_grow=may_grow)
        is_unchecked = type(code.value) is NonFinite if type(code) is Known else not self.inlines
        if is_unchecked and symbol in ("/", "^"):
            template = "divide(a, b)" if symbol == "/" else "power(a, b)"
            return self.out.expression(span, template, a=a, b=b)
        return code


@cache
def _watch_operator_methods() -> None:
    """Make `+`, `-`, `*` and `%` report a new `nan` to the run that they are called from.

    Only an operand that is not finite leads to these methods, so other arithmetic costs no more.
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
