"""A type is the set of kinds that a value may be, as bits. Only disjoint types clash.

An inferred type holds two such sets. The proven one is sure to cover the value, so a clash with
it is an error. The believed one also trusts the project's `@type` lines, which nothing enforces.
"""

from typing import TypeAlias

Kinds: TypeAlias = int
Type: TypeAlias = int

ZERO_OR_ONE = 1  # as a literal, which is as likely a count as a truth value
TRUTH = 2
OTHER_INT = 4
OTHER_RAT = 8
TEXT = 16
NUMBERS = 32  # a List of Rats, which may be Chars
NESTED = 64
FUNCTION = 128

NEVER = 0
BOOL = ZERO_OR_ONE | TRUTH
INT = BOOL | OTHER_INT
RAT = INT | OTHER_RAT
LIST = TEXT | NUMBERS | NESTED
ANY = RAT | LIST | FUNCTION

_GIVEN = {
    "Any": ANY,
    "Rat": RAT,
    "Int": INT,
    "Char": INT,
    "Bool": BOOL,
    "List": LIST,
    "Text": TEXT,
    "Function": FUNCTION,
}


def given(name: str) -> Kinds:
    """What a value of a declared type may be."""
    return _GIVEN[name.partition("[")[0]]


def accepted(name: str) -> Kinds:
    """What may pass for a declared type."""
    return TEXT | NUMBERS if name == "Text" else given(name)


def both(proven: Kinds, believed: Kinds | None = None) -> Type:
    return proven | (proven if believed is None else believed) << 8


def proven(inferred: Type) -> Kinds:
    return inferred & ANY


def believed(inferred: Type) -> Kinds:
    return inferred >> 8


def is_within(kinds: Kinds, wider: Kinds) -> bool:
    return kinds != NEVER and not kinds & ~wider


def clashes(kinds: Kinds, wanted: Kinds) -> bool:
    return kinds != NEVER and not kinds & wanted


def name_of(kinds: Kinds) -> str:
    """As a user would write it: `Int`, `Rat or List`."""
    if kinds in (ANY, NEVER):
        return "Any"
    names = []
    if numbers := kinds & RAT:
        is_bool = numbers & TRUTH and not numbers & ~BOOL
        names.append("Rat" if numbers & OTHER_RAT else "Bool" if is_bool else "Int")
    if lists := kinds & LIST:
        names.append("Text" if lists in (TEXT, TEXT | NUMBERS) else "List")
    if kinds & FUNCTION:
        names.append("Function")
    return " or ".join(names)


def described(kinds: Kinds) -> str:
    """For a sentence: `an Int`, `Text`."""
    if kinds == OTHER_RAT:
        return "a fraction"
    name = name_of(kinds)
    return name if name.startswith("Text") else f"{'an' if name[0] in 'AI' else 'a'} {name}"
