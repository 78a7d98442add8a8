"""Shapes: types that also describe a fixed List, as `list[Int, Text]`, or a Function.

A shape refines the believed `Kinds` of a value. It never makes an error: a mismatch with it is a
note, or a warning if a `@type` states the shape.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache, reduce
from operator import or_
from typing import NamedTuple

from ratlang.project.module import Module
from ratlang.project.type_notation import FixedListType, ListType, NamedType, TypeTerm, parse_type
from ratls.analysis.type_system import types as ty
from ratls.analysis.type_system.types import Kinds

MAX_ITEMS = 12  # a longer List is not inferred to be fixed
_MAX_DEPTH = 3  # of an inferred shape, so that a loop reaches a fixed point


class FunctionShape(NamedTuple):
    """What a Function takes and gives. If `is_variadic`, the last parameter is for all the rest."""

    parameters: tuple[Shape, ...]
    is_variadic: bool
    result: Shape
    origin: Module | None = None
    """The function that it is, with the arguments that are bound `first` and `last`."""
    first: tuple[Shape, ...] = ()
    last: tuple[Shape, ...] = ()

    @property
    def count(self) -> int:  # type: ignore[override]
        """How many arguments it needs."""
        return len(self.parameters) - self.is_variadic

    def accepts(self, count: int) -> bool:
        """Whether a call may have `count` arguments."""
        return count >= self.count if self.is_variadic else count == self.count

    def parameter(self, index: int) -> Shape:
        """What the argument at `index` must be."""
        return self.parameters[min(index, len(self.parameters) - 1)]

    def __str__(self) -> str:
        parameters = ", ".join(map(str, self.parameters)) + "..." * self.is_variadic
        return f"({parameters}) -> {self.result}"


class Shape(NamedTuple):
    """The `kinds` of a value, and what more is known if it is a List or a Function.

    A union is `|`, and `str()` gives the notation of `@type`.
    """

    kinds: Kinds
    depth: int = 0
    """How deep the shapes inside it go. At 0 the kinds say all."""
    items: tuple[Shape, ...] | None = None
    """The elements of a fixed List."""
    element: Shape | None = None
    """What each element of any other List is, if the kinds do not say it."""
    function: FunctionShape | None = None
    nested: Kinds = ty.NEVER
    """The Lists that `catenate` has put among elements that may be Chars."""
    is_open: bool = False
    """Whether more elements may follow the `items`. Only a shape that is wanted can be open."""
    is_stated: bool = False
    """Whether it is part of a fixed List or a Function in a `@type`."""
    value: int | None = None
    """The Int that an argument is sure to be."""

    def __or__(self, other: Shape) -> Shape:
        if not other.kinds or self == other:
            return self
        return _either(self, other) if self.kinds else other

    def __str__(self) -> str:
        kinds = self.kinds
        if not self.depth or ty.is_unknown(kinds):
            return ty.name_of(kinds)
        names = [ty.name_of(kinds & ty.RAT)] if kinds & ty.RAT else []
        names += [_list_name(self)] if kinds & ty.LIST else []
        names += [str(self.function or "Function")] if kinds & ty.FUNCTION else []
        return " or ".join(names)


@lru_cache(maxsize=4096)
def plain(kinds: Kinds) -> Shape:
    """The shape that says no more than `kinds`."""
    return Shape(kinds)


NEVER, ANY, ANY_FUNCTION = plain(ty.NEVER), plain(ty.ANY), plain(ty.FUNCTION)


def union(shapes: Iterable[Shape]) -> Shape:
    """The shape of a value that has one of `shapes`."""
    return reduce(or_, shapes, NEVER)


@lru_cache(maxsize=4096)
def fixed_list(*items: Shape) -> Shape:
    """A List of exactly these `items`."""
    if len(items) > MAX_ITEMS:
        return list_of(union(items), ty.OTHER_LIST)
    inner = reduce(or_, (item.kinds for item in items), ty.NEVER)
    kinds = ty.list_of(inner, ty.OTHER_LIST if items else ty.OTHER_LIST | ty.EMPTY)
    return _built(kinds, items=tuple(map(_limited, items)))


@lru_cache(maxsize=4096)
def list_of(element: Shape, outer: Kinds = ty.OTHER_LIST | ty.EMPTY) -> Shape:
    """A List of any length, whose elements all have one shape."""
    return _built(ty.list_of(element.kinds, outer), element=_limited(element))


def function_of(function: FunctionShape) -> Shape:
    """The shape of a Function."""
    parameters, first, last = (
        tuple(map(_limited, shapes))
        for shapes in (function.parameters, function.first, function.last)
    )
    result = _limited(function.result)
    limited = function._replace(parameters=parameters, result=result, first=first, last=last)
    return _built(ty.FUNCTION, function=limited)


def element_of(whole: Shape, position: int | None = None) -> Shape:
    """What the element at `position` may be, or any element, if the value is a List."""
    if whole.items is None:
        return whole.element or plain(ty.elements(whole.kinds))
    if position is None:
        return union(whole.items)
    return whole.items[position - 1] if 1 <= position <= len(whole.items) else NEVER


def _limited(inner: Shape) -> Shape:
    return inner if inner.depth < _MAX_DEPTH else plain(inner.kinds)


def _built(
    kinds: Kinds,
    items: tuple[Shape, ...] | None = None,
    element: Shape | None = None,
    function: FunctionShape | None = None,
) -> Shape:
    """A shape with its depth. An `element` that says no more than its kinds is left out."""
    if element and not (element.depth or element.nested):
        element = None
    if items is None and element is None and function is None:
        return plain(kinds)
    inner = [*(items or ()), element or NEVER]
    if function:
        inner += [*function.parameters, function.result, *function.first, *function.last]
    return Shape(kinds, 1 + max(shape.depth for shape in inner), items, element, function)


@lru_cache(maxsize=4096)
def _either(a: Shape, b: Shape) -> Shape:
    shape = _built(a.kinds | b.kinds, *_either_list(a, b), _either_function(a, b))
    return shape._replace(nested=a.nested | b.nested, is_stated=a.is_stated and b.is_stated)


def _either_list(a: Shape, b: Shape) -> tuple[tuple[Shape, ...] | None, Shape | None]:
    """The items and the element of `a | b`."""
    if not (a.kinds & ty.LIST and b.kinds & ty.LIST):
        return (a.items, a.element) if a.kinds & ty.LIST else (b.items, b.element)
    if a.items is not None and b.items is not None and len(a.items) == len(b.items):
        return tuple(map(or_, a.items, b.items)), None
    return None, element_of(a) | element_of(b) if a.depth or b.depth else None


def _either_function(a: Shape, b: Shape) -> FunctionShape | None:
    """The Function of `a | b`. It takes whatever one of the two takes."""
    f, g = a.function, b.function
    if not a.kinds & b.kinds & ty.FUNCTION or f == g:
        return f or g
    if not (f and g) or (f.count, f.is_variadic) != (g.count, g.is_variadic):
        return None
    parameters = tuple(
        p if p == q else plain(p.kinds | q.kinds)
        for p, q in zip(f.parameters, g.parameters, strict=True)
    )
    return FunctionShape(parameters, f.is_variadic, f.result | g.result)


def _list_name(shape: Shape) -> str:
    """A List's name. Unless it is stated or a pair, one of like elements is not shown as fixed."""
    flat = ty.name_of(shape.kinds & ty.ANY_LIST)
    if shape.is_open or (flat == "Text" and not shape.is_stated):
        return flat
    names = [str(item) for item in shape.items or ()]
    if shape.items is not None and (shape.is_stated or len(names) == 2 or len({*names}) > 1):
        return f"list[{', '.join(names)}]"
    element = element_of(shape)
    return f"List[{element}]" if element.depth and str(element) != "Any" else flat


@lru_cache(maxsize=1024)
def stated(spelling: str, *, is_wanted: bool = False) -> Shape | None:
    """The shape of a type in a `@type`, if it has a fixed List or a Function in it."""
    shape = _of_term(parse_type(spelling), is_wanted)
    return shape if shape.depth else None


def _of_term(term: TypeTerm, is_wanted: bool) -> Shape:
    kinds = (ty.accepted if is_wanted else ty.given)(str(term))
    if isinstance(term, NamedType):
        shape = plain(kinds)
    elif isinstance(term, ListType):
        shape = _built(kinds, element=_of_term(term.element, is_wanted))
    elif isinstance(term, FixedListType):
        items = tuple(_of_term(element, is_wanted) for element in term.elements)
        shape = _built(kinds, items=items)
    else:
        parameters = tuple(_of_term(parameter, not is_wanted) for parameter in term.parameters)
        result = _of_term(term.result, is_wanted)
        shape = _built(kinds, function=FunctionShape(parameters, term.variadic, result))
    return shape._replace(is_stated=True)


def narrowed(shape: Shape, declared: Kinds) -> Shape:
    """An inferred `shape`, as far as it agrees with the `declared` kinds."""
    if ty.is_unknown(declared):
        return shape
    if not ty.is_within(shape.kinds, declared) or ty.is_text(declared):
        return plain(declared)
    if declared in (ty.ANY_LIST, ty.FUNCTION):
        return shape
    if shape.items:
        return fixed_list(*[narrowed(item, ty.elements(declared)) for item in shape.items])
    if shape.element:
        return list_of(narrowed(shape.element, ty.elements(declared)))
    return plain(declared)


@lru_cache(maxsize=4096)
def fits(actual: Shape, wanted: Shape) -> bool:
    """Whether some value of the `actual` shape is `wanted`, and not only by being empty."""
    shared = actual.kinds & wanted.kinds
    if not actual.kinds or shared & ty.RAT:
        return True
    if actual.kinds & ty.LIST and wanted.kinds & ty.LIST and _list_fits(actual, wanted):
        return True
    f, g = actual.function, wanted.function
    return bool(shared & ty.FUNCTION) and not (f and g and not _function_fits(f, g))


def _list_fits(actual: Shape, wanted: Shape) -> bool:
    if wanted.items is not None:
        excess = 0 if actual.items is None else len(actual.items) - len(wanted.items)
        pairs = ((element_of(actual, p), item) for p, item in enumerate(wanted.items, 1))
        return (excess >= 0 if wanted.is_open else excess == 0) and all(fits(*p) for p in pairs)
    element = element_of(wanted)
    if not element.depth and ty.is_unknown(element.kinds):
        return True
    found = [element_of(actual)] if actual.items is None else actual.items
    return all(fits(each, element) for each in (*found, plain(actual.nested)))


def _function_fits(actual: FunctionShape, wanted: FunctionShape) -> bool:
    return (
        takes_count(actual, wanted)
        and unfit_parameter(actual, wanted) is None
        and fits(actual.result, wanted.result)
    )


def takes_count(actual: FunctionShape, wanted: FunctionShape) -> bool:
    """Whether `actual` takes as many arguments as some call of `wanted` has."""
    return actual.accepts(wanted.count) or wanted.accepts(actual.count)


def unfit_parameter(actual: FunctionShape, wanted: FunctionShape) -> int | None:
    """The index of the first argument in a call of `wanted` that `actual` cannot take."""
    indexes = range(max(actual.count, wanted.count))
    return next((i for i in indexes if not fits(wanted.parameter(i), actual.parameter(i))), None)


def described(shape: Shape) -> str:
    """A shape as part of a sentence: `an Int`, `a list[Int, Text]`."""
    if shape.is_open and shape.items:
        wanted = [(p, item) for p, item in enumerate(shape.items, 1) if item != ANY]
        parts = [f"{described(item)} at position {position}" for position, item in wanted]
        if shape.items[-1] == ANY:
            parts.append(f"a position {len(shape.items)}")
        return f"a List with {' and '.join(parts)}"
    if (
        shape.items is not None
        and ty.is_within(shape.kinds, ty.LIST)
        and not ty.is_text(shape.kinds)
    ):
        return f"a list[{', '.join(map(str, shape.items))}]"
    if shape.nested:
        return f"a List with {ty.described(shape.nested)} among its elements"
    if not shape.depth or ty.is_text(shape.kinds):
        return ty.described(shape.kinds)
    name = str(shape)
    return f"a Function {name}" if name[0] == "(" else f"{'an' if name[0] in 'AI' else 'a'} {name}"
