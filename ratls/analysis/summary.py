"""Function summaries: what a caller needs to know about a function."""

from dataclasses import dataclass, field
from typing import TypeAlias

from ratlang.project.docs import DeclaredType
from ratlang.project.module import Module
from ratls.analysis.type_system.demands import Demand
from ratls.analysis.type_system.shapes import (
    ANY_FUNCTION,
    FunctionShape,
    Shape,
    function_of,
    plain,
    stated,
)
from ratls.analysis.type_system.types import (
    ANY,
    NEVER,
    Kinds,
    Type,
    accepted,
    believed,
    both,
    given,
)

_UNKNOWN = both(ANY)

Demands: TypeAlias = list[tuple[bool, Demand | None]]


@dataclass(eq=False)
class Summary:
    """A function as its callers see it. The defaults are those of an unknown function."""

    result: Type = _UNKNOWN
    needs: tuple[Kinds, ...] = ()
    """What each argument must be. If `is_variadic`, the last is for all the rest."""
    is_variadic: bool = False
    enforced: bool = True
    """Whether a call that does not meet the `needs` is sure to fail."""
    returns: bool = True
    quotes: frozenset[int] = frozenset()
    """The arguments that it quotes, or whose errors it catches."""
    has_valueless_ending: bool = False
    """Whether it ends in a loop or an assignment, which gives 0."""
    certain_calls: frozenset[Module] = frozenset()
    """The project's functions that every call of it calls."""
    shape: Shape | None = None
    """The shape of the result, if that says more than its type."""
    wanted: dict[int, Shape] = field(default_factory=dict)
    """The `needs` that are for a fixed List or a Function, by their index."""
    _as_value: Shape | None = field(default=None, init=False)
    _demands: dict[int, Demands | None] = field(default_factory=dict, init=False)

    def need(self, index: int) -> Kinds:
        """What the argument at `index` must be."""
        if index < len(self.needs):
            return self.needs[index]
        return self.needs[-1] if self.is_variadic else ANY

    def wanted_shape(self, index: int) -> Shape:
        """What the argument at `index` must be, as a shape."""
        index = min(index, len(self.needs) - 1) if self.is_variadic else index
        return self.wanted.get(index) or plain(self.need(index))

    def as_value(self, function: Module) -> Shape:
        """The shape of `function`, whose summary this is."""
        signature = function.signature
        if not (signature.known and function.header):
            return ANY_FUNCTION
        if self._as_value is None:
            parameters = tuple(map(self.wanted_shape, range(len(signature.labels))))
            is_variadic = bool(signature.rest)
            shape = FunctionShape(parameters, is_variadic, self._result_shape, function)
            self._as_value = function_of(shape)
        return self._as_value

    @property
    def _result_shape(self) -> Shape:
        return self.shape or plain(believed(self.result))

    def demands(self, function: Module, count: int) -> Demands | None:
        """For each of `count` arguments, whether it is lazy and what it must be.

        None if `function`, whose summary this is, may not take that many.
        """
        if count not in self._demands:
            signature = function.signature
            fits = signature.known and signature.accepts(count)
            demands = (self._demand(function, index) for index in range(count))
            self._demands[count] = [*demands] if fits else None
        return self._demands[count]

    def _demand(self, function: Module, index: int) -> tuple[bool, Demand | None]:
        is_lazy, need = function.signature.is_lazy(index), self.need(index)
        is_enforced = self.enforced and not is_lazy
        demand = Demand(need, f"`{function.name}`", is_enforced, function, index)
        return is_lazy, None if need == ANY else demand

    def __str__(self) -> str:
        needs = tuple(map(self.wanted_shape, range(len(self.needs))))
        return str(FunctionShape(needs, self.is_variadic, self._result_shape))


def declared_type(module: Module) -> DeclaredType | None:
    """The `@type`, unless it does not fit the parameters."""
    declared, signature = module.doc.declared, module.signature
    if declared is None or module.header is None:
        return declared
    count = len(signature.named) + bool(signature.rest)
    fits = len(declared.parameters) == count and declared.variadic == bool(signature.rest)
    return declared if fits else None


def declared_summary(module: Module, *, returns: bool = True) -> Summary:
    """The summary that a function's `@type` gives, without analysing its body."""
    declared = declared_type(module)
    if declared is None:
        return Summary()
    returns = returns and not module.traits.never_returns
    result = given(declared.result, is_bundled=module.bundled)
    wanted = (stated(parameter, is_wanted=True) for parameter in declared.parameters)
    return Summary(
        both(result if module.bundled else ANY, result) if returns else NEVER,
        tuple(map(accepted, declared.parameters)),
        declared.variadic,
        enforced=module.bundled,
        returns=returns,
        shape=stated(declared.result) if returns else None,
        wanted={index: shape for index, shape in enumerate(wanted) if shape},
    )
