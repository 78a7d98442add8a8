"""The types that operators, keywords and parameters demand, and mismatches with them."""

from functools import lru_cache
from typing import NamedTuple

from ratlang.project.module import Module
from ratlang.syntax import tree as t
from ratls.analysis.type_system import types as ty
from ratls.analysis.type_system.types import Kinds, Type


class Demand(NamedTuple):
    """The type that `user` needs. That is an operator, a keyword or a function."""

    wanted: Kinds
    user: str
    enforced: bool = True
    """Whether the program is sure to fail on any other value."""
    function: Module | None = None
    argument: int = 0


class Mismatch(NamedTuple):
    """A value that cannot meet a demand. If `is_certain`, the code fails when it is reached."""

    node: t.Node
    actual: Kinds
    demand: Demand
    is_certain: bool


CALLEE = Demand(ty.FUNCTION, "A call")
SWITCH_TEST = Demand(ty.FUNCTION, "`switch`")
EACH_ITEMS = Demand(ty.ANY_LIST, "`each`")
EXPONENT = Demand(ty.INT, "`^`")
NUMBER = {symbol: Demand(ty.RAT, f"`{symbol}`") for symbol in "+-*/^"}
LEFT_OPERAND = NUMBER | {symbol: Demand(ty.RAT | ty.ANY_LIST, f"`{symbol}`") for symbol in "+-"}


@lru_cache(maxsize=4096)
def mismatched_kinds(found: Type, wanted: Kinds) -> Kinds:
    """The believed or else the proven kinds of `found`, if they are not `wanted`; or `NEVER`."""
    halves = (ty.believed(found), ty.proven(found))
    return next((kinds for kinds in halves if ty.is_disjoint(kinds, wanted)), ty.NEVER)
