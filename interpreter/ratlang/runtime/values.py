"""rat's values.

A finite Rat is a Python `int`, an `mpz` once it is large, or an `mpq` (whose denominator may be
1). The other values join in through operator methods, so compiled code uses plain operators.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any, NoReturn, TypeAlias

from gmpy2 import mpq, mpz

from ratlang.library.module import Module
from ratlang.limits import MAX_LIST_LENGTH
from ratlang.runtime.errors import RatError
from ratlang.syntax.tree import Node

# Which classes an operator takes is decided when it runs, so no static type would help.
Value: TypeAlias = Any

FINITE = frozenset({int, mpz, mpq})


def not_a(kind: str, value: Value, user: str) -> RatError:
    """The error for giving `value` to the function or operator `user`, which wants a `kind`."""
    from ratlang.runtime.printing import brief

    article = "" if kind == "Text" else "an " if kind == "Int" else "a "
    hint = "`as_text` gives any value's printed form as Text." if kind == "Text" else ""
    return RatError(f"`{user}`: {brief(value)} is not {article}{kind}", hint)


def _refusing(user: str) -> Callable[..., NoReturn]:
    def refuse(self: Value, *_: Value) -> NoReturn:
        raise not_a("Rat", self, user)

    return refuse


class _Ordered:
    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        return self is other or (type(other) is type(self) and compare(self, other) == 0)

    def __lt__(self, other: Value) -> bool:
        return compare(self, other) < 0

    def __le__(self, other: Value) -> bool:
        return compare(self, other) <= 0

    def __gt__(self, other: Value) -> bool:
        return compare(self, other) > 0

    def __ge__(self, other: Value) -> bool:
        return compare(self, other) >= 0

    def __repr__(self) -> str:
        from ratlang.runtime.printing import show

        return show(self)


class NonFinite(_Ordered):
    """`inf`, `-inf` or `nan`: the fractions 1/0, -1/0 and 0/0. There is one object for each."""

    __slots__ = ("numerator",)
    denominator = 0

    def __init__(self, numerator: int) -> None:
        self.numerator = numerator

    def __neg__(self) -> NonFinite:
        return over_zero(-self.numerator)

    def __add__(self, other: Value) -> NonFinite:
        return self if is_finite(other) or rat(other, "+") is self else NAN

    def __sub__(self, other: Value) -> NonFinite:
        return self + -rat(other, "-")  # type: ignore[no-any-return]

    def __rsub__(self, other: Value) -> NonFinite:
        return -self

    def __mul__(self, other: Value) -> NonFinite:
        return over_zero(self.numerator * rat(other, "*").numerator)

    def __mod__(self, other: Value) -> NonFinite:
        return NAN

    __radd__ = __add__
    __rmul__ = __mul__


INF, NEG_INF, NAN = NonFinite(1), NonFinite(-1), NonFinite(0)
_RATS = FINITE | {NonFinite}


def over_zero(numerator: Value) -> NonFinite:
    return INF if numerator > 0 else NEG_INF if numerator < 0 else NAN


class _NoArithmetic(_Ordered):
    __slots__ = ()
    __radd__ = _refusing("+")
    __rsub__ = __neg__ = _refusing("-")
    __mul__ = __rmul__ = _refusing("*")
    __mod__ = _refusing("modulo")


# Python compares its lists quickly, but on the C stack, so only the outer levels are left to it.
_MAX_QUICK_LEVELS = 4
_quick_levels: list[None] = []


def _list_comparison(holds: Callable[[Any, Any], bool]) -> Callable[[List, Value], bool]:
    def method(self: List, other: Value) -> bool:
        if type(other) is not List or len(_quick_levels) >= _MAX_QUICK_LEVELS:
            return holds(compare(self, other), 0)
        if not (self.size and other.size):
            return holds(self.size, other.size)
        _quick_levels.append(None)
        try:
            return holds(self.items(), other.items())
        finally:
            _quick_levels.pop()

    return method


class List(_NoArithmetic):
    """The first `size` items of `buffer`.

    Lists share buffers, and a buffer only grows at its end. So a List that reaches that end can
    be extended in place, and no other List sees it: `L + e` is amortised O(1).
    """

    __slots__ = ("buffer", "size")

    def __init__(self, buffer: list[Value]) -> None:
        self.buffer = buffer
        self.size = len(buffer)

    __lt__ = _list_comparison(operator.lt)
    __le__ = _list_comparison(operator.le)
    __gt__ = _list_comparison(operator.gt)
    __ge__ = _list_comparison(operator.ge)
    _has_same_items = _list_comparison(operator.eq)

    def __eq__(self, other: object) -> bool:
        return type(other) is List and self.size == other.size and self._has_same_items(other)

    def __iter__(self) -> Iterator[Value]:
        return islice(self.buffer, self.size)

    def items(self) -> list[Value]:
        """The elements, to be read at once and not changed."""
        return self.buffer if len(self.buffer) == self.size else self.buffer[: self.size]

    def __add__(self, element: Value) -> List:
        buffer = self.buffer
        if len(buffer) != self.size:
            buffer = buffer[: self.size]
        buffer.append(element)
        longer = _new(List)  # skips a call of `__init__`, which is a third of the time here
        longer.buffer = buffer
        longer.size = len(buffer)
        return longer

    def __sub__(self, element: Value) -> List:
        return self.__add__(-element)


_new = object.__new__


def unshared(value: Value) -> Value:
    """`value`, but a List as a new object, which compiled code may lengthen."""
    if type(value) is not List:
        return value
    twin = _new(List)
    twin.buffer = value.buffer
    twin.size = value.size
    return twin


def catenate(first: Value, second: Value) -> List:
    if not (type(first) is List is type(second)):
        raise not_a("List", second if type(first) is List else first, "catenate")
    check_length(first.size + second.size)
    buffer = first.items()
    buffer += second.items()
    return List(buffer)


def check_length(length: int) -> None:
    if length > MAX_LIST_LENGTH:
        hint = f"A List can have up to {MAX_LIST_LENGTH:,} elements."
        raise RatError("This List would be too large", hint)


class Function(_NoArithmetic):
    """`run` takes a Thunk for each argument whose bit is set in `lazy`."""

    __slots__ = ("count", "lazy", "module", "run")
    __add__ = _refusing("+")
    __sub__ = _refusing("-")

    def __init__(self, module: Module, run: Callable[..., Value]) -> None:
        self.module = module
        self.run = run
        self.count, _, self.lazy = module.signature.shape

    def take(self, index: int, argument: Thunk) -> Value:
        """`argument` in the form that its parameter wants."""
        return argument if self.lazy >> index & 1 else argument.force()


class Thunk:
    """Code that is evaluated at every read. If its `tree` is a name, `facts` is about that name."""

    __slots__ = ("facts", "force", "tree")

    def __init__(
        self, force: Callable[[], Value], tree: Node | None = None, facts: int = 0
    ) -> None:
        self.force = force
        self.tree = tree
        self.facts = facts


class Expression:
    """An unevaluated statement, made by `parse` or `variable`."""

    def __init__(self, module: Module) -> None:
        self.module = module
        self.tree = module.tree.statements[0]

    __repr__ = _Ordered.__repr__


def is_finite(value: Value) -> bool:
    return type(value) in FINITE


def is_rat(value: Value) -> bool:
    return type(value) in _RATS


def is_int(value: Value) -> bool:
    return type(value) in FINITE and value.denominator == 1


def is_char(value: Value) -> bool:
    return is_int(value) and (0 <= value < 0xD800 or 0xDFFF < value <= 0x10FFFF)


def rat(value: Value, user: str) -> Value:
    if type(value) not in _RATS:
        raise not_a("Rat", value, user)
    return value


def integer(value: Value, user: str) -> Value:
    """`value` as an `int` or an `mpz`."""
    if type(value) is not int and not is_int(value):
        raise not_a("Int", value, user)
    return value.numerator


def listed(value: Value, user: str) -> List:
    if type(value) is not List:
        raise not_a("List", value, user)
    return value


def text(value: Value, user: str) -> str:
    string = as_string(value)
    if string is None:
        raise not_a("Text", value, user)
    return string


def as_string(value: Value) -> str | None:
    """The characters of `value`, if it is Text."""
    if type(value) is not List:
        return None
    items = value.items()
    try:
        return bytes(items).decode("latin-1")
    except (TypeError, ValueError):
        return "".join([chr(int(item)) for item in items]) if all(map(is_char, items)) else None


def from_string(string: str) -> List:
    return List(list(string.encode() if string.isascii() else map(ord, string)))


def compare(left: Value, right: Value) -> int:
    """-1, 0 or 1, by rat's total order. It does not recurse, however deep the Lists are."""
    if type(left) is NonFinite and type(right) in FINITE:
        return 1 if left is INF else -1
    pending: list[tuple[Iterable[tuple[Value, Value]], int]] = [(iter([(left, right)]), 0)]
    while pending:
        pairs, by_length = pending[-1]
        for a, b in pairs:
            if a is b:
                continue
            if type(a) is List and type(b) is List:
                pending.append((zip(a, b, strict=False), _order(a.size, b.size)))
                break
            if type(a) not in FINITE or type(b) not in FINITE:
                a, b = _rank(a), _rank(b)
            if a != b:
                return _order(a, b)
        else:
            if by_length:
                return by_length
            pending.pop()
    return 0


def _order(a: Any, b: Any) -> int:
    return -1 if a < b else 1 if a > b else 0


def _rank(value: Value) -> tuple[Any, ...]:
    if type(value) is Function:
        return (0, value.module.folder, value.module.name)
    if type(value) is NonFinite:
        return (1 if value is NAN else 3 + value.numerator,)
    return (5 if type(value) is List else 3,)
