"""rat's values.

A finite Rat is a Python `int`, an `mpz` once it is large, or an `mpq` (whose denominator may be
1). The other values have operator methods, so compiled code uses plain operators.

A parameter called `caller`, here and in the natives, is the name of the rat function or operator
that an error message starts with.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NoReturn, TypeAlias

from gmpy2 import mpq, mpz

from ratlang.base.limits import MAX_LIST_LENGTH
from ratlang.project.module import Module
from ratlang.runtime.characters import as_string, is_char
from ratlang.runtime.errors import RatError
from ratlang.runtime.persistent import PersistentList
from ratlang.runtime.printing import brief, show
from ratlang.syntax.tree import Node

# Operators check their operands at run time, so a more exact static type would not help.
Value: TypeAlias = Any

NUMBER_AS_TEXT_HINT = (
    "To turn a number into Text, call `as_text`. To mix it with Text, write `text('x = ', x)`,"
    " with `use std text`."
)

FINITE = frozenset({int, mpz, mpq})
# The most elements in the result of `as_tuple`. It is a copy, and comparing it takes C stack.
_TUPLE_ELEMENTS = 256
_SHORT_TEXT = 256  # bytes; shorter Text is quicker to copy than to share
_allocate = object.__new__
_HINT_ELEMENTS = 20  # how many of a List's last elements a hint looks at
_TOO_LARGE = "This List would be too large"
# The order of the kinds of value. `-inf` and `inf` stand on either side of the finite Rats.
_FUNCTION_RANK, _NAN_RANK, _FINITE_RANK, _LIST_RANK = 0, 1, 3, 5


def not_a(kind: str, value: Value, caller: str) -> RatError:
    """The error for an argument `value` that is not of the required `kind`."""
    article = "" if kind == "Text" else "an " if kind == "Int" else "a "
    hint = _text_hint(value) if kind == "Text" else ""
    shown = brief(value, may_be_text=kind != "Text")
    return RatError(f"`{caller}`: {shown} is not {article}{kind}", hint)


def _text_hint(value: Value) -> str:
    """A hint on how to turn `value` into Text."""
    if is_char(value):
        return f"{NUMBER_AS_TEXT_HINT} For the character `c`, write `list[c]`."
    if is_rat(value):
        return NUMBER_AS_TEXT_HINT
    parts = value.items(max(value.size - _HINT_ELEMENTS, 0)) if type(value) is List else []
    texts = [part for part in parts if as_string(part) is not None]
    if texts and len(texts) == len(parts):
        return "This is a List of Texts. `join(items, separator)` from `std` makes one Text of it."
    if texts and any(map(is_char, parts)):
        return "`+` adds one element, so it puts Text inside Text. Join them with `catenate`."
    return "`as_text` gives any value's printed form as Text."


def _refusing(caller: str) -> Callable[..., NoReturn]:
    """An operator method that fails, because its operand is not a Rat."""

    def refuse(self: Value, *_: Value) -> NoReturn:
        raise not_a("Rat", self, caller)

    return refuse


class _Ordered:
    """A value whose comparison operators follow rat's total order."""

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


class NonFinite(_Ordered):
    """`inf`, `-inf` or `nan`: the fractions 1/0, -1/0 and 0/0. There is one object for each."""

    __slots__ = ("numerator",)
    denominator = 0

    def __init__(self, numerator: int) -> None:
        self.numerator = numerator

    def __repr__(self) -> str:
        return "nan" if self is NAN else "inf" if self is INF else "-inf"

    def __neg__(self) -> NonFinite:
        return over_zero(-self.numerator)

    def __abs__(self) -> NonFinite:
        return over_zero(abs(self.numerator))

    def __add__(self, other: Value) -> NonFinite:
        return self if is_finite(other) or rat(other, "+") is self else NAN

    def __sub__(self, other: Value) -> NonFinite:
        return self + -rat(other, "-")  # type: ignore[no-any-return]

    def __rsub__(self, other: Value) -> NonFinite:
        return -self

    def __mul__(self, other: Value) -> NonFinite:
        return over_zero(self.numerator * rat(other, "*").numerator)

    def __mod__(self, other: Value) -> NonFinite:
        rat(other, "modulo")
        return NAN

    __radd__ = __add__
    __rmul__ = __mul__
    __rmod__ = __mod__
    __hash__ = object.__hash__


INF, NEG_INF, NAN = NonFinite(1), NonFinite(-1), NonFinite(0)
_RATS = FINITE | {NonFinite}


def over_zero(numerator: Value) -> NonFinite:
    """`numerator / 0`."""
    return INF if numerator > 0 else NEG_INF if numerator < 0 else NAN


class _NoArithmetic(_Ordered):
    """A value that is not a Rat. Arithmetic on it is an error."""

    __slots__ = ()
    __radd__ = _refusing("+")
    __rsub__ = __neg__ = _refusing("-")
    __mul__ = __rmul__ = _refusing("*")
    __mod__ = __rmod__ = _refusing("modulo")
    __abs__ = _refusing("abs")


class List(PersistentList, _NoArithmetic):
    """A rat List. `is_heap` is set once it is known to be in the order of a binary heap."""

    __slots__ = ("is_heap",)
    is_heap: bool

    __add__ = PersistentList.appended
    __repr__ = show

    def __sub__(self, element: Value) -> List:
        return self.appended(-element)

    def __eq__(self, other: object) -> bool:
        if type(other) is not List or self.size != other.size:
            return False
        if self.key and other.key:
            return self.key == other.key  # type: ignore[no-any-return]
        if type(self.cells) is bytes is type(other.cells):
            return self.cells == other.cells
        if self.size and type(first := self.at(1)) is int and first != other.at(1):
            return False
        key = self.key or self.as_tuple()
        return key == (other.key or other.as_tuple()) if key else compare(self, other) == 0

    # These first try to compare the Lists as tuples. That raises if `other` is not a List, if
    # either has no tuple form, or if a number is compared with a tuple.

    def __lt__(self, other: Value) -> bool:
        try:
            return (self.key or self.as_tuple()) < (other.key or other.as_tuple())  # type: ignore[no-any-return]
        except (AttributeError, TypeError):
            return compare(self, other) < 0

    def __le__(self, other: Value) -> bool:
        try:
            return (self.key or self.as_tuple()) <= (other.key or other.as_tuple())  # type: ignore[no-any-return]
        except (AttributeError, TypeError):
            return compare(self, other) <= 0

    def __gt__(self, other: Value) -> bool:
        try:
            return (self.key or self.as_tuple()) > (other.key or other.as_tuple())  # type: ignore[no-any-return]
        except (AttributeError, TypeError):
            return compare(self, other) > 0

    def __ge__(self, other: Value) -> bool:
        try:
            return (self.key or self.as_tuple()) >= (other.key or other.as_tuple())  # type: ignore[no-any-return]
        except (AttributeError, TypeError):
            return compare(self, other) >= 0

    def as_tuple(self) -> Any:
        """This List as nested tuples, which Python compares and hashes quickly.

        It is None unless the List is small, and holds only Rats and such Lists. `key` caches it.
        """
        key = self.key
        if key is None and self.size <= _TUPLE_ELEMENTS:
            key = tuple((self.cells or self.reroot())[self.offset + 1 :])
            try:
                hash(key)  # the quickest test for Rats, since no other value has a hash
            except TypeError:
                key, _ = _nested_tuple(self, _TUPLE_ELEMENTS)
            self.key = key
        return None if key is False else key


def adopt(cells: list[Value]) -> List:
    """The List of `cells[1:]`, in O(1). The caller must not use `cells` again."""
    items = _allocate(List)
    items.cells, items.size = cells, len(cells) - 1
    items.offset = items.overhead = 0
    items.index = items.key = None
    return items


def _nested_tuple(items: List, room: int) -> tuple[Any, int]:
    """A List as nested tuples (False if it has over `room` elements), and the `room` left."""
    room -= items.size
    if room < 0:
        return False, room
    elements = items.items()
    if not are_rats(elements):
        for index, element in enumerate(elements):
            if type(element) is Function:
                return False, room
            if type(element) is List:
                elements[index], room = _nested_tuple(element, room)
                if elements[index] is False:
                    return False, room
    return tuple(elements), room


def catenate(first: Value, second: Value) -> List:
    """The concatenation of two Lists."""
    if not (type(first) is List is type(second)):
        raise not_a("List", second if type(first) is List else first, "catenate")
    if (size := first.size + second.size) < _SHORT_TEXT:
        if type(first.cells) is bytes is type(second.cells):
            return List(first.cells + second.cells)
    elif size > MAX_LIST_LENGTH:
        check_length(size)
    return first.joined(second)


def check_length(length: int, caller: str = "") -> None:
    """Fail if a List of this `length` would be beyond the limit."""
    if length > MAX_LIST_LENGTH:
        hint = f"A List can have up to {MAX_LIST_LENGTH:,} elements."
        raise RatError(f"`{caller}`: the List would be too large" if caller else _TOO_LARGE, hint)


class Function(_NoArithmetic):
    """A function as a value, with the arguments that `bind` has given it.

    `run` takes the remaining arguments, of which there are `count` named ones. `lazy` is a bit mask
    of those that must be passed as Thunks.
    """

    __slots__ = ("bound", "count", "last", "lazy", "module", "run")
    __add__ = _refusing("+")
    __sub__ = _refusing("-")

    def __init__(
        self,
        module: Module,
        run: Callable[..., Value],
        bound: tuple[Value, ...] = (),
        last: int = 0,
    ) -> None:
        self.module = module
        self.run = run
        self.bound = bound
        self.last = last
        """How many of the `bound` arguments come after the others, from `bind_last`."""
        count, _, lazy = module.signature.shape
        self.count, self.lazy = max(count - len(bound), 0), lazy >> len(bound) - last

    def __repr__(self) -> str:
        return f"_fn({self.module.printed_name})"

    def take(self, index: int, argument: Thunk) -> Value:
        """`argument` itself if the parameter at `index` is lazy, or else its value."""
        return argument if self.lazy >> index & 1 else argument.force()


class Thunk:
    """A `lazy` expression with its variables. `force` evaluates it, anew at every read.

    `tree` is its code, for reflection. If that is a name, `facts` says how the name is bound.
    """

    __slots__ = ("facts", "force", "tree")

    def __init__(
        self, force: Callable[[], Value], tree: Node | None = None, facts: int = 0
    ) -> None:
        self.force = force
        self.tree = tree
        self.facts = facts


def kind_of(value: Value) -> str:
    """Which of rat's kinds of value this is. Anything unevaluated is an Expression."""
    if type(value) in FINITE or type(value) is NonFinite:
        return "Rat"
    return type(value).__name__ if type(value) in (List, Function) else "Expression"


def is_finite(value: Value) -> bool:
    """Whether `value` is a Rat other than `inf`, `-inf` and `nan`."""
    return type(value) in FINITE


def is_rat(value: Value) -> bool:
    """Whether `value` is a Rat, finite or not."""
    return type(value) in _RATS


def are_rats(values: Iterable[Value]) -> bool:
    """Whether all `values` are Rats."""
    return _RATS.issuperset(map(type, values))


def is_int(value: Value) -> bool:
    """Whether `value` is a whole number, be it an `int`, an `mpz` or an `mpq`."""
    return type(value) in FINITE and value.denominator == 1


def rat(value: Value, caller: str) -> Value:
    """`value`, checked to be a Rat."""
    if type(value) not in _RATS:
        raise not_a("Rat", value, caller)
    return value


def integer(value: Value, caller: str) -> Value:
    """`value`, checked to be an Int, as an `int` or an `mpz`."""
    if type(value) is not int and not is_int(value):
        raise not_a("Int", value, caller)
    return value.numerator


def listed(value: Value, caller: str) -> List:
    """`value`, checked to be a List."""
    if type(value) is not List:
        raise not_a("List", value, caller)
    return value


def function_value(value: Value, caller: str) -> Function:
    """`value`, checked to be a Function."""
    if type(value) is not Function:
        raise not_a("Function", value, caller)
    return value


def text(value: Value, caller: str) -> str:
    """`value`, checked to be Text, as a Python string."""
    string = as_string(value)
    if string is None:
        raise not_a("Text", value, caller)
    return string


def from_string(string: str) -> List:
    """A Python string as Text."""
    try:
        return List(string.encode("latin-1"))
    except UnicodeEncodeError:
        return List(list(map(ord, string)))


def compare(left: Value, right: Value) -> int:
    """-1, 0 or 1, by rat's total order. It does not recurse, however deep the Lists are."""
    if type(left) is NonFinite and type(right) in FINITE:
        return 1 if left is INF else -1
    if type(left) is List is type(right) and left.size and right.size:
        a, b = left.at(1), right.at(1)  # these usually decide, as in `list[priority, item]`
        if type(a) in FINITE and type(b) in FINITE and a != b:
            return -1 if a < b else 1
    entered: set[tuple[int, int]] = set()  # a pair that is seen again was equal the first time
    pending: list[tuple[Iterable[tuple[Value, Value]], int]] = [(iter([(left, right)]), 0)]
    while pending:
        pairs, by_length = pending[-1]
        for a, b in pairs:
            if a is b:
                continue
            if type(a) in (List, Function):
                if (id(a), id(b)) in entered:
                    continue
                entered.add((id(a), id(b)))
            if type(a) is List and type(b) is List:
                pending.append((_pairs_to_compare(a, b), _order(a.size, b.size)))
                break
            if type(a) is Function is type(b) and _rank(a) == _rank(b):
                by_count = _order((len(a.bound), a.last), (len(b.bound), b.last))
                pending.append((zip(a.bound, b.bound, strict=False), by_count))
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


def _pairs_to_compare(left: List, right: List) -> Iterator[tuple[Value, Value]]:
    """The pairs of corresponding elements. Equal chunks of Rats are skipped in one comparison."""
    for ours, theirs in zip(left.chunks(), right.chunks(), strict=False):
        if not (are_rats(ours) and ours == theirs):
            yield from zip(ours, theirs, strict=False)


def _order(a: Any, b: Any) -> int:
    return -1 if a < b else 1 if a > b else 0


def _rank(value: Value) -> tuple[Any, ...]:
    """A key that orders values of different kinds, and Functions by their names."""
    if type(value) is Function:
        folder, _, name = value.module.printed_name.rpartition("/")
        # A project's replacement has the name of the bundled function, but is not equal to it.
        return (_FUNCTION_RANK, folder, name, value.module.bundled)
    if type(value) is NonFinite:
        return (_NAN_RANK if value is NAN else _FINITE_RANK + value.numerator,)
    return (_FINITE_RANK if type(value) in FINITE else _LIST_RANK,)
