"""The shape that `+`, a bundled function or a Function gives, from those of its arguments.

The rules for Lists have the names of those in `transfer.py`, which they refine.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache

from ratlang.project.module import Module
from ratls.analysis.type_system import transfer
from ratls.analysis.type_system import types as ty
from ratls.analysis.type_system.shapes import (
    ANY,
    ANY_FUNCTION,
    NEVER,
    FunctionShape,
    Shape,
    element_of,
    fits,
    fixed_list,
    function_of,
    list_of,
    plain,
    union,
)


@lru_cache(maxsize=4096)
def added(left: Shape, right: Shape) -> Shape:
    """The shape of `left + right`, which adds to a Rat and appends to a List."""
    types = ty.both(left.kinds), ty.both(right.kinds)
    kinds = ty.believed(transfer.added(*types))
    if transfer.nests(*types):  # `list-append` reports it; avoid follow-up findings
        return plain(kinds | ty.ANY_LIST)
    if not left.kinds & ty.LIST:
        return plain(kinds)
    if left.items is not None and not ty.is_text(kinds):
        longer = fixed_list(*left.items, right)
    else:
        longer = list_of(element_of(left) | right, ty.OTHER_LIST)
    return longer._replace(kinds=kinds, nested=left.nested)


def _concatenation(first: Shape, second: Shape) -> Shape:
    a, b = element_of(first), element_of(second)
    nested = first.nested | second.nested
    for own, other in ((a, second), (b, first)):
        if ty.is_within(own.kinds, ty.LIST) and ty.elements(other.kinds) & ty.CHAR:
            nested |= own.kinds
    if first.items and second.items:
        return fixed_list(*first.items, *second.items)
    return list_of(a | b)._replace(nested=nested)


def _any_argument(*arguments: Shape) -> Shape:
    return union(arguments)


def _element(whole: Shape, position: Shape = ANY) -> Shape:
    return element_of(whole, position.value)


def _subset(whole: Shape, *_: Shape) -> Shape:
    return list_of(element_of(whole))


def _reordered(whole: Shape, *_: Shape) -> Shape:
    return fixed_list(*[element_of(whole)] * len(whole.items)) if whole.items else _subset(whole)


def _with_last(whole: Shape, *others: Shape) -> Shape:
    return list_of(element_of(whole) | others[-1])


def _with_last_list(whole: Shape, *others: Shape) -> Shape:
    return _with_last(whole, element_of(others[-1]))


def _replaced(whole: Shape, position: Shape, new: Shape) -> Shape:
    if not whole.items:
        return _with_last(whole, new)
    if position.value is None:
        return fixed_list(*[item | new for item in whole.items])
    return fixed_list(
        *[new if p == position.value else old for p, old in enumerate(whole.items, 1)]
    )


def _bound(value: Shape, first: Sequence[Shape], last: Sequence[Shape]) -> Shape:
    """What is left of a Function once these arguments are bound. Unknown if they do not fit."""
    function = value.function
    count = len(first) + len(last)
    if not function or not (function.is_variadic or count <= function.count):
        return ANY_FUNCTION
    wanted = bound_parameters(function, count, are_last=bool(last))
    if not all(map(fits, (*first, *last), wanted)):
        return ANY_FUNCTION
    named = function.parameters[: function.count][len(first) :]
    rest = function.parameters[function.count :]
    if last and rest:  # which parameters the other arguments fill depends on their number
        named, rest = (ANY,) * len(named), (ANY,)
    parameters = named[: max(len(named) - len(last), 0)] + rest
    bound = function._replace(
        parameters=parameters, first=(*function.first, *first), last=(*last, *function.last)
    )
    return function_of(bound)._replace(is_stated=value.is_stated)


def bound_parameters(function: FunctionShape, count: int, *, are_last: bool) -> list[Shape]:
    """What each of `count` arguments must be that `bind`, or `bind_last`, gives to `function`."""
    if are_last and function.is_variadic:
        return [ANY] * count
    start = function.count - count if are_last else 0
    return [function.parameter(start + index) for index in range(count)]


def _composed(outer: Shape, inner: Shape) -> Shape:
    if not (function := inner.function):
        return ANY_FUNCTION
    result = applied(outer, [function.result])
    return function_of(FunctionShape(function.parameters, function.is_variadic, result))


def _mapped(whole: Shape, function: Shape) -> Shape:
    result = applied(function, [element_of(whole)])
    return fixed_list(*[result] * len(whole.items)) if whole.items else list_of(result)


_BY_RULE: dict[str, Callable[..., Shape]] = {
    "any argument": _any_argument,
    "concatenation": _concatenation,
    "copies": lambda item, _: list_of(item),
    "element": _element,
    "flattened": lambda lists: _subset(element_of(lists)),
    "keys": lambda pairs: list_of(element_of(element_of(pairs), 1)),
    "pairs": lambda first, second: list_of(fixed_list(element_of(first), element_of(second))),
    "permutation": _reordered,
    "permutation or Text": lambda whole: (
        fixed_list(*whole.items[::-1]) if whole.items else _subset(whole)
    ),
    "subset": _subset,
    "subset or Text": _subset,
    "subset with last List": _with_last_list,
    "value or default": lambda pairs, _, default: element_of(element_of(pairs), 2) | default,
    "values": lambda pairs: list_of(element_of(element_of(pairs), 2)),
    "with last argument": _with_last,
    "with last List": _with_last_list,
    "with pair": lambda pairs, key, value: _with_last(pairs, fixed_list(key, value)),
}
_BY_NAME: dict[str, Callable[..., Shape]] = {
    "bind": lambda function, *first: _bound(function, first, ()),
    "bind_last": lambda function, *last: _bound(function, (), last),
    "compose": _composed,
    "every": _mapped,
    "reduce": lambda whole, function, start: start | applied(function, [ANY, element_of(whole)]),
    "replace_element": _replaced,
}


def has_rule(function: Module) -> bool:
    """Whether the shape that a bundled `function` gives depends on its arguments."""
    return bool(function.traits.result) or function.name in _BY_NAME


def result_of(function: Module, declared: ty.Kinds, arguments: Sequence[Shape]) -> Shape:
    """What a bundled `function` gives for `arguments`. Its `@type` gives `declared`."""
    name = function.traits.result
    if rule := _BY_NAME.get(function.name) or _BY_RULE.get(name):
        return rule(*arguments)
    types = (ty.both(argument.kinds) for argument in arguments)
    return plain(ty.believed(transfer.result_of(name, ty.both(declared), *types)))


def applied(callee: Shape, arguments: Sequence[Shape]) -> Shape:
    """What a call of `callee` gives."""
    function = callee.function
    if not (function and function.accepts(len(arguments))):
        return ANY if callee.kinds else NEVER
    if function.origin and function.origin.bundled:
        every = (*function.first, *arguments, *function.last)
        return result_of(function.origin, function.result.kinds, every)
    return function.result
