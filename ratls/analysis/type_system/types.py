"""Types, as sets of bits: a union is `|`, and equal types are equal numbers.

`Kinds` is the set of kinds that a value may be. It has a group of `_WIDTH` bits for each level of
nesting: the lowest describes the value itself, the next its elements, and so on. Nothing is known
past `_DEPTH` levels. Two types mismatch only if they have no value in common.

A `Type` holds two `Kinds`. The proven one always includes the value, so a mismatch with it is an
error. The believed one also assumes the project's `@type` lines, which nothing enforces.
"""

from functools import cache
from typing import TypeAlias

from ratlang.project.docs import split_type

Kinds: TypeAlias = int
Type: TypeAlias = int

ZERO_OR_ONE = 1 << 0  # a literal 0 or 1, which may be a count or a truth value
TRUTH = 1 << 1  # a Bool such as the result of a comparison
CHAR = 1 << 2  # an Int that came out of Text
OTHER_INT = 1 << 3
OTHER_RAT = 1 << 4  # a fraction, `inf`, `-inf` and `nan`
FUNCTION = 1 << 5
FLAT = 1 << 6  # Text, or a List literal of numbers
NESTED = 1 << 7  # a List with at least one element that is not a Rat
OTHER_LIST = 1 << 8
EMPTY = 1 << 9  # the List may have no elements
INDIRECT = 1 << 10
"""Not a kind, but a flag: the other kinds were inferred for an element of a List.

Programs that work often mix kinds in a List, so what would be a warning about it is only a note.
"""

_WIDTH = 11
_DEPTH = 4
_KINDS_WIDTH = _WIDTH * _DEPTH
_ALL_GROUPS = (1 << _KINDS_WIDTH) - 1

NEVER = 0
BOOL = ZERO_OR_ONE | TRUTH
INT = BOOL | CHAR | OTHER_INT
RAT = INT | OTHER_RAT
LIST = FLAT | NESTED | OTHER_LIST | EMPTY
OUTER = RAT | LIST | FUNCTION
"""The bits for the value itself, without those for its elements."""
ANY = sum(OUTER << _WIDTH * depth for depth in range(_DEPTH))
ANY_LIST = ANY & ~(RAT | FUNCTION)
TEXT = FLAT | EMPTY | (CHAR | INDIRECT) << _WIDTH

_NAMED = {
    "Any": ANY,
    "Rat": RAT,
    "Int": INT,
    "Char": CHAR,
    "Bool": BOOL,
    "List": ANY_LIST,
    "Text": TEXT,
    "Function": FUNCTION,
}


def list_of(items: Kinds, shape: Kinds = OTHER_LIST | EMPTY) -> Kinds:
    """A List whose elements are `items`. By default it may be empty."""
    return shape | items << _WIDTH & _ALL_GROUPS


def elements(kinds: Kinds) -> Kinds:
    """What the elements may be, if the value is a List."""
    inner, deepest = kinds >> _WIDTH, _KINDS_WIDTH - _WIDTH
    return inner | OUTER << deepest if kinds >> deepest & LIST else inner


def indirect(kinds: Kinds) -> Kinds:
    """`kinds`, marked as `INDIRECT`."""
    return kinds and kinds | INDIRECT


@cache
def given(spelling: str, *, is_bundled: bool = False) -> Kinds:
    """The kinds that a value of the declared type `spelling` may have.

    With `is_bundled`, it is a bundled function's result, and its elements are marked `INDIRECT`.
    """
    depth, name = split_type(spelling)
    kinds = _NAMED[name]
    for _ in range(min(depth, _DEPTH)):
        kinds = list_of(indirect(kinds) if is_bundled else kinds)
    return kinds


@cache
def accepted(spelling: str) -> Kinds:
    """What a declared type accepts. Any Int may be a Char, so Text accepts `list[72]`."""
    depth, name = split_type(spelling)
    if name == "Text":
        depth, name = depth + 1, "Char"
    kinds = {"Char": INT, "Bool": BOOL | CHAR}.get(name, _NAMED[name])
    for _ in range(min(depth, _DEPTH)):
        kinds = accepted_list(kinds)
    return kinds


def accepted_list(items: Kinds) -> Kinds:
    """The Lists whose elements may all be accepted as `items`."""
    return list_of(items, LIST & ~NESTED if is_within(items, RAT) else LIST)


def both(proven: Kinds, believed: Kinds | None = None) -> Type:
    """Pack two `Kinds` into a `Type`. By default `believed` is the same as `proven`."""
    return proven | (proven if believed is None else believed) << _KINDS_WIDTH


def proven(inferred: Type) -> Kinds:
    """The kinds that the value may have, whether or not the `@type` lines are true."""
    return inferred & _ALL_GROUPS


def believed(inferred: Type) -> Kinds:
    """The kinds that the value may have if the project's `@type` lines are true."""
    return inferred >> _KINDS_WIDTH


def is_within(kinds: Kinds, outer: Kinds) -> bool:
    """Whether the value is sure to be one of the `outer` kinds, whatever its elements."""
    return kinds != NEVER and not kinds & OUTER & ~outer


def is_unknown(kinds: Kinds) -> bool:
    """Whether the value may be anything, or is never computed."""
    return kinds & OUTER in (OUTER, NEVER)


def is_char(kinds: Kinds) -> bool:
    """Whether the value came out of Text, or is a 0 or a 1 used as an initial value."""
    return bool(kinds & CHAR) and is_within(kinds, CHAR | ZERO_OR_ONE)


def is_text(kinds: Kinds) -> bool:
    """Whether the value is a List of Chars."""
    return is_within(kinds, LIST) and is_char(elements(kinds))


def is_disjoint(kinds: Kinds, wanted: Kinds) -> bool:
    """Whether no value of `kinds` is `wanted`. An empty List fits every List."""
    shared = kinds & wanted & OUTER
    if kinds == NEVER or shared & (RAT | FUNCTION | EMPTY):
        return False
    return not shared or is_disjoint(elements(kinds), elements(wanted))


def is_directly_disjoint(kinds: Kinds, wanted: Kinds) -> bool:
    """Whether the mismatch can be seen without any inferred element type."""
    return not kinds & INDIRECT and not kinds & wanted & OUTER


def name_of(kinds: Kinds) -> str:
    """A type as a user would write it: `Int`, `Rat or List[Text]`."""
    if is_unknown(kinds):
        return "Any"
    names = [_number_name(kinds), _list_name(kinds), "Function" if kinds & FUNCTION else ""]
    return " or ".join(filter(None, names))


def _number_name(kinds: Kinds) -> str:
    numbers = kinds & RAT
    if numbers & OTHER_RAT:
        return "Rat"
    if numbers & TRUTH and not numbers & OTHER_INT:
        return "Bool"
    return "Char" if is_char(numbers) else "Int" if numbers else ""


def _list_name(kinds: Kinds) -> str:
    if not kinds & LIST:
        return ""
    items = name_of(elements(kinds))
    if items == "Char" or kinds & ANY_LIST == accepted("Text"):
        return "Text"
    return "List" if items == "Any" else f"List[{items}]"


def described(kinds: Kinds) -> str:
    """A type as part of a sentence: `an Int`, `Text`."""
    if kinds & OUTER == OTHER_RAT:
        return "a fraction"
    name = name_of(kinds)
    return name if name.startswith("Text") else f"{'an' if name[0] in 'AI' else 'a'} {name}"
