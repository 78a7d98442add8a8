"""Notices where arithmetic makes `nan` or an infinity out of finite numbers."""

from collections.abc import Callable, Iterable

from ratlang.compiler.emitter import Code, Emitter, Known
from ratlang.compiler.statements import Lowering
from ratlang.compiler.variables import Variables
from ratlang.names.bindings import Names
from ratlang.project.docs import split_type
from ratlang.project.module import Module
from ratlang.runtime.arithmetic import read_number
from ratlang.runtime.values import FINITE, List, NonFinite, Value
from ratlang.syntax import tree as t
from ratlang.syntax.source import Span
from ratlang.tracing.lowering import ProbedLowering
from ratlang.tracing.probes import Probes

# The helpers of compiled code that can divide by zero. Sums and products of finite Rats are finite.
_DIVIDING = ("divide", "floor_divide", "ceil_divide", "power")


class NonFiniteWatch(Probes):
    """Calls `made_non_finite` from the operator or the native function that does so."""

    def made_non_finite(self, value: Value) -> None:
        """Take note of `nan`, `inf` or `-inf`."""

    def covers(self, module: Module) -> bool:
        return True

    def lowering(self, names: Names, out: Emitter, *, all_in_scope: bool) -> Lowering:
        out.globals |= {name: self._operator(out.globals[name]) for name in _DIVIDING}
        return _UnfoldedLowering(names, out, Variables(names, out, all_in_scope=all_in_scope), self)

    def native(self, module: Module, run: Callable[..., Value]) -> Callable[..., Value]:
        declared = module.doc.declared
        if not declared or split_type(declared.result)[1] != "Rat":
            return run
        if "Function" in declared.parameters or module.signature.shape[2]:
            return run  # it runs rat code, which has its own checks

        def checked(*arguments: Value) -> Value:
            result = run(*arguments)
            made = None if type(result) in FINITE else _first_non_finite([result])
            if made and not _first_non_finite(arguments):
                self.made_non_finite(made)
            return result

        return checked

    def _operator(self, run: Callable[[Value, Value], Value]) -> Callable[[Value, Value], Value]:
        def checked(a: Value, b: Value) -> Value:
            result = run(a, b)
            if type(result) is NonFinite and type(a) in FINITE and type(b) in FINITE:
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


def _first_non_finite(values: Iterable[Value]) -> NonFinite | None:
    """The first among some Rats, or in Lists of them, that is not finite."""
    for value in values:
        found = _first_non_finite(value) if type(value) is List else value
        if type(found) is NonFinite:
            return found
    return None
