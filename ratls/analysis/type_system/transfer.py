"""Transfer functions: the type that an operator or a bundled function gives, from its operands'.

A `@type` has no type variables, so it cannot say that `sort` gives what it was given. The rules
here do. A function's row in the table of bundled functions names its rule, if it has one.
"""

from collections.abc import Callable
from functools import lru_cache, reduce
from operator import or_

from ratls.analysis.type_system import types as ty
from ratls.analysis.type_system.types import (
    Kinds,
    Type,
    believed,
    both,
    elements,
    indirect,
    list_of,
    proven,
)

_cached = lru_cache(maxsize=4096)


def _number(*operands: Kinds) -> Kinds:
    """An Int if no operand can be a fraction, else a Rat."""
    return ty.RAT if any(operand & ty.OTHER_RAT for operand in operands) else ty.INT


def _non_empty(items: Kinds) -> Kinds:
    """A List of `items` that is not empty."""
    return list_of(items, ty.OTHER_LIST)


def _subset(whole: Kinds, *_: Kinds) -> Kinds:
    return list_of(elements(whole))


def _inner_elements(lists: Kinds) -> Kinds:
    return _subset(elements(lists))


def _reordered(whole: Kinds, *_: Kinds) -> Kinds:
    return _non_empty(elements(whole)) | whole & ty.EMPTY


def _joined(first: Kinds, second: Kinds) -> Kinds:
    return _non_empty(elements(first | second)) | first & second & ty.EMPTY


def _appended(whole: Kinds, item: Kinds) -> Kinds:
    return _non_empty(elements(whole) | indirect(item))


def _any_argument(*arguments: Kinds) -> Kinds:
    return indirect(reduce(or_, arguments))


def _is_plain_text(kinds: Kinds) -> bool:
    return ty.is_within(kinds, ty.FLAT | ty.EMPTY) and ty.is_within(elements(kinds), ty.CHAR)


def _or_text(source: Kinds, otherwise: Kinds) -> Kinds:
    """Text if `source` is Text."""
    return ty.TEXT | source if _is_plain_text(source) else otherwise


_RESULTS: dict[str, Callable[..., Kinds]] = {
    "any argument": _any_argument,
    "concatenation": lambda first, second: _or_text(first | second, _joined(first, second)),
    "copies": lambda item, _: list_of(indirect(item)),
    "element": lambda whole, *_: elements(whole),
    "flattened": _inner_elements,
    "keys": _inner_elements,
    "number": _number,
    "pairs": lambda first, second: list_of(indirect(_non_empty(elements(first | second)))),
    "permutation": _reordered,
    "permutation or Text": lambda whole: _or_text(whole, _reordered(whole)),
    "pieces": lambda *_: _non_empty(indirect(ty.TEXT)),
    "progression": lambda first, _, step: list_of(indirect(_number(first, step))),
    "rounded": _number,
    "rows": lambda rows: list_of(indirect(_inner_elements(rows))),
    "subset": _subset,
    "subset or Text": lambda whole, *_: _or_text(whole, _subset(whole)),
    "subset with last List": lambda whole, *others: _subset(whole | others[-1]),
    "total": lambda whole: _number(elements(whole)),
    "value or default": lambda pairs, _, default: elements(elements(pairs)) | indirect(default),
    "values": _inner_elements,
    "with last argument": lambda whole, *others: _appended(whole, others[-1]),
    "with last List": lambda whole, *others: _joined(whole, others[-1]),
    "with pair": lambda pairs, key, value: _appended(pairs, _non_empty(indirect(key | value))),
}

# These give an Int unless an argument is unusual, as in `floor(inf)` and `modulo(7, 0)`.
_USUAL_RESULTS: dict[str, Callable[..., Kinds]] = {
    "remainder": _number,
    "rounded": lambda _: ty.INT,
    "sign": lambda _: ty.INT,
}


@_cached
def result_of(rule: str, declared: Type, *arguments: Type) -> Type:
    """What `rule` gives for these `arguments`, or else `declared`, the function's `@type`."""
    exact = _RESULTS.get(rule)
    usual = _USUAL_RESULTS.get(rule, exact)
    return both(
        exact(*map(proven, arguments)) if exact else proven(declared),
        usual(*map(believed, arguments)) if usual else believed(declared),
    )


def _lifted(transfer: Callable[..., Kinds]) -> Callable[..., Type]:
    """Lift a function on `Kinds` to one on `Type`s."""

    @_cached
    def lifted(*types: Type) -> Type:
        return both(transfer(*map(proven, types)), transfer(*map(believed, types)))

    return lifted


element_of = _lifted(elements)
number_from = _lifted(_number)
marked_indirect = _lifted(indirect)


@_cached
def number_or_flag(left: Type, right: Type) -> Type:
    """The type of `a * b` or `1 - a`, which serve as logic where all the operands are 0 or 1."""
    number = number_from(left, right)
    is_logic = ty.is_within(believed(left | right), ty.BOOL)
    return both(proven(number), ty.ZERO_OR_ONE) if is_logic else number


@_lifted
def mapped(whole: Kinds, results: Kinds) -> Kinds:
    """What `every` gives for a function with these `results`."""
    return _non_empty(indirect(results)) | whole & ty.EMPTY


@_cached
def list_literal(items: frozenset[Type]) -> Type:
    """The type of a List literal whose items have these types."""
    union = reduce(or_, items, ty.NEVER)
    if not items:
        shape = ty.OTHER_LIST | ty.EMPTY
    elif ty.is_within(proven(union), ty.RAT):
        shape = ty.FLAT | union & ty.INDIRECT
    elif any(ty.is_disjoint(proven(item), ty.RAT) for item in items):
        shape = ty.NESTED | union & ty.INDIRECT
    else:
        shape = ty.OTHER_LIST
    return both(*(list_of(indirect(half(union)), shape) for half in (proven, believed)))


def nests(left: Type, right: Type) -> bool:
    """Whether `left + right` puts a List into Text, or into a List of numbers."""
    whole = believed(left)
    is_flat = ty.is_within(whole, ty.LIST) and ty.is_within(elements(whole), ty.RAT)
    return is_flat and ty.is_within(believed(right), ty.LIST)


@_cached
def added(left: Type, right: Type) -> Type:
    """The type of `left + right`, which adds to a Rat and appends to a List."""
    sure, likely = _added(proven(left), proven(right)), _added(believed(left), believed(right))
    if nests(left, right):  # `list-append` reports it; avoid follow-up findings
        return both(sure | ty.ANY_LIST, believed(left))
    if ty.is_within(sure, ty.LIST) and ty.is_disjoint(proven(right), ty.RAT):
        sure = sure & ~ty.OTHER_LIST | ty.NESTED
    whole, item = believed(left), believed(right)
    is_more_text = ty.is_text(whole) and item & ty.INT
    if is_more_text or (ty.is_within(whole, ty.FLAT | ty.EMPTY) and ty.is_within(item, ty.RAT)):
        likely = whole & ~ty.EMPTY | (0 if is_more_text else list_of(indirect(item), 0))
    return both(sure, likely)


def _added(left: Kinds, right: Kinds) -> Kinds:
    total = _number(left, right) if left & ty.RAT else ty.NEVER
    found = total | _appended(left, right) if left & ty.LIST else total
    return found and found | left & ty.INDIRECT
