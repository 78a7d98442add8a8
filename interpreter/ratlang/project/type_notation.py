"""The notation of `@type`: the one parser of it, and the terms that it gives."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import TypeAlias

from ratlang.base.record import Record

TYPE_NAMES = ("Any", "Rat", "Int", "Bool", "Char", "List", "Text", "Function")

_WORD = r"\w+|->|\.\.\.|\S"
_MAX_DEPTH = 100


class NamedType(Record):
    """One of `TYPE_NAMES`."""

    name: str

    def __str__(self) -> str:
        return self.name


class ListType(Record):
    """`List[Int]`: any number of elements, all of one type."""

    element: TypeTerm

    def __str__(self) -> str:
        return f"List[{self.element}]"


class FixedListType(Record):
    """`list[Int, Text]`: a List of exactly these."""

    elements: tuple[TypeTerm, ...]

    def __str__(self) -> str:
        return f"list[{', '.join(map(str, self.elements))}]"


class FunctionType(Record):
    """`(Rat, Int) -> Rat`. With `variadic`, the last parameter is that of further arguments."""

    parameters: tuple[TypeTerm, ...]
    variadic: bool
    result: TypeTerm

    def __str__(self) -> str:
        return f"({', '.join(map(str, self.parameters))}{'...' * self.variadic}) -> {self.result}"


TypeTerm: TypeAlias = NamedType | ListType | FixedListType | FunctionType


@lru_cache(maxsize=1024)
def parse_type(spelling: str) -> TypeTerm:
    """The term for a type, whose `str()` is its usual spelling. Raises ValueError."""
    words = ["", *reversed(re.findall(_WORD, spelling))]

    def skip(word: str) -> bool:
        if found := words[-1] == word:
            words.pop()
        return found

    def expect(word: str) -> None:
        if not skip(word):
            raise ValueError(spelling)

    def terms(depth: int, closer: str) -> tuple[TypeTerm, ...]:
        found: list[TypeTerm] = []
        while skip(",") if found else words[-1] != closer:
            is_bare_rest = closer == ")" and words[-1] == "..."
            found.append(NamedType("Any") if is_bare_rest else term(depth + 1))
        return tuple(found)

    def term(depth: int) -> TypeTerm:
        if depth > _MAX_DEPTH:
            raise ValueError(spelling)
        word = words.pop()
        if word == "(":
            parameters, variadic = terms(depth, ")"), skip("...")
            expect(")")
            expect("->")
            return FunctionType(parameters, variadic, term(depth + 1))
        if word == "list" and skip("["):
            fixed = FixedListType(terms(depth, "]"))
            expect("]")
            return fixed
        if word == "List" and skip("["):
            listed = ListType(term(depth + 1))
            expect("]")
            return listed
        if word not in TYPE_NAMES:
            raise ValueError(spelling)
        return NamedType(word)

    whole = term(0)
    expect("")
    return whole
