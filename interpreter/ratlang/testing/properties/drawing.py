"""Draws arguments by their `@type`, and shrinks them. This is the only user of Hypothesis.

Values are small, since ordinary code loops up to an Int, or takes it as a power or a depth.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from random import Random
from tempfile import TemporaryDirectory

import hypothesis
from hypothesis import strategies as st
from hypothesis.configuration import set_hypothesis_home_dir
from hypothesis.errors import NoSuchExample, Unsatisfiable
from hypothesis.internal.conjecture import providers
from hypothesis.internal.constants_ast import Constants

from ratlang.project.type_notation import (
    FixedListType,
    FunctionType,
    ListType,
    NamedType,
    TypeTerm,
    parse_type,
)
from ratlang.runtime.errors import RatError
from ratlang.testing.properties.cases import Case, Drawn, LibraryFunction

CASES = 100

_LONGEST_LISTS = (8, 4, 3)  # by how deep a List lies; 2 below these
_DEEPEST = 6  # below this, a List is empty
_CHARACTERS = "ab ,01zAZ.-_'\né€😀"

_INTS = st.one_of([st.integers(-bound, bound) for bound in (100, 20, 10, 3)])
_RATS = _INTS | st.builds(Fraction, st.integers(-30, 30), st.integers(1, 12)).filter(
    lambda r: r.denominator > 1
)
# With few letters, a Text is likely to have repeats, and to occur in another.
_TEXTS = st.one_of(
    [
        st.lists(st.sampled_from(_CHARACTERS[:count]), max_size=longest).map("".join)
        for count, longest in ((len(_CHARACTERS), 12), (4, 8), (2, 3))
    ]
)
_SIMPLE: dict[str, st.SearchStrategy[Drawn]] = {
    "Int": _INTS,
    "Rat": _RATS,
    "Bool": st.integers(0, 1),
    "Char": st.sampled_from([*map(ord, _CHARACTERS)]),
    "Text": _TEXTS,
}
_ANY_LIST = ListType(NamedType("Any"))

# Functions that give a finite result for all that is drawn of these types, and have no effect.
_FUNCTIONS = {
    "auto/eval": ["(Any) -> Any", *(f"({name}) -> {name}" for name in (*_SIMPLE, "List"))],
    "auto/op_neg": ["(Int) -> Int", "(Rat) -> Rat"],
    "sys/abs": ["(Int) -> Int", "(Rat) -> Rat"],
    "sys/sign": ["(Rat) -> Int"],
    "std/floor": ["(Rat) -> Int"],
    "auto/denominator": ["(Rat) -> Int"],
    "auto/op_not": ["(Any) -> Bool"],
    "sys/is_int": ["(Any) -> Bool"],
    "sys/is_bool": ["(Any) -> Bool"],
    "std/is_prime": ["(Int) -> Bool"],
    "auto/as_text": ["(Any) -> Text"],
    "auto/length": ["(List) -> Int"],
    "std/sum": ["(List[Rat]) -> Rat", "(List[Int]) -> Int"],
    **{
        name: [f"({kind}) -> {kind}" for kind in ("List", "List[Rat]", "List[Int]", "Text")]
        for name in ("auto/reverse", "std/sort")
    },
    **{
        name: ["(Int, Int) -> Int", "(Rat, Rat) -> Rat"]
        for name in ("auto/op_add", "auto/op_sub", "auto/op_mul")
    },
    "std/gcd": ["(Int, Int) -> Int"],
    **{f"auto/op_{name}": ["(Any, Any) -> Bool"] for name in ("eq", "lt", "ge")},
    "auto/catenate": ["(List, List) -> List", "(Text, Text) -> Text"],
}
_WIDER = {
    "Bool": ("Int", "Rat"),
    "Char": ("Int", "Rat"),
    "Int": ("Rat",),
}
_PLAIN_FUNCTION = parse_type("(Any) -> Any")

# Hypothesis mixes in the constants of whichever Python files are loaded from outside
# site-packages. The cases would then depend on the tests that ran before, and on the install.
providers._get_local_constants = Constants


def search(
    types: Mapping[str, TypeTerm],
    holds: Callable[[Case], bool | None],
    seed: str,
    is_available: Callable[[LibraryFunction], bool],
) -> Case | None:
    """The smallest case found for which `holds` is False. None from it turns a case down.

    Raises RatError if nothing of one of the types can be drawn.
    """
    functions = [LibraryFunction(*name.split("/")) for name in _FUNCTIONS]
    strategy = _Strategies([*filter(is_available, functions)]).of
    arguments = [st.tuples(st.just(name), strategy(term)) for name, term in types.items()]

    def fails(case: Case) -> bool:
        verdict = holds(case)
        hypothesis.assume(verdict is not None)
        return not verdict

    settings = hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        max_examples=CASES,
        database=None,
        deadline=None,
        derandomize=False,
        phases=(hypothesis.Phase.generate, hypothesis.Phase.shrink),
        verbosity=hypothesis.Verbosity.quiet,
    )
    # Without a home, Hypothesis would leave a `.hypothesis` folder in the user's project.
    with TemporaryDirectory() as home, suppress(NoSuchExample, Unsatisfiable):
        set_hypothesis_home_dir(home)
        cases = st.tuples(*arguments).map(Case)
        return hypothesis.find(cases, fails, settings=settings, random=Random(seed))
    return None


class _Strategies:
    """Makes the strategy for a type. A Function is one of `functions`."""

    def __init__(self, functions: Sequence[LibraryFunction]) -> None:
        self._functions = functions

    def of(self, term: TypeTerm, depth: int = 0) -> st.SearchStrategy[Drawn]:
        match term:
            case FixedListType():
                return st.tuples(*(self.of(element, depth + 1) for element in term.elements))
            case FunctionType():
                return self._function(term)
            case ListType():
                return self._list(term.element, depth)
            case NamedType(name="List"):  # most code wants elements that are alike
                kinds = ("Int", "Rat", "Any")
                return st.one_of([self._list(NamedType(kind), depth) for kind in kinds])
            case NamedType(name="Function"):
                return self.of(_PLAIN_FUNCTION)
            case NamedType(name="Any"):
                nested = [self.of(_ANY_LIST, depth + 1)] if depth < 2 else []
                return st.one_of(_RATS, _TEXTS, *nested)
        return _SIMPLE[term.name]

    def _list(self, element: TypeTerm, depth: int) -> st.SearchStrategy[Drawn]:
        if depth > _DEEPEST:
            return st.just(())
        longest = _LONGEST_LISTS[depth] if depth < len(_LONGEST_LISTS) else 2
        ragged = st.lists(self.of(element, depth + 1), max_size=longest).map(tuple)
        if isinstance(element, ListType):
            cells = self.of(element.element, depth + 2)
        elif str(element) == "List":
            cells = _RATS
        else:
            return ragged

        def square(size: int) -> st.SearchStrategy[Drawn]:
            return st.tuples(*[st.tuples(*[cells] * size)] * size)

        return ragged | st.integers(1, max(longest // 2, 1)).flatmap(square)

    def _function(self, wanted: FunctionType) -> st.SearchStrategy[Drawn]:
        fitting = [
            function
            for function in self._functions
            for offered in [_FUNCTIONS[f"{function.folder}/{function.name}"]]
            if any(_is_subtype(parse_type(each), wanted) for each in offered)
        ]
        if not fitting:
            hint = "Name a function in the property, in place of the parameter."
            raise RatError(f"There is no bundled function of the type `{wanted}` to draw", hint)
        return st.sampled_from(fitting)


def _is_subtype(narrow: TypeTerm, wide: TypeTerm) -> bool:
    """Whether every value of the type `narrow` is also of the type `wide`."""
    narrow, wide = _spelt_out(narrow), _spelt_out(wide)
    match narrow, wide:
        case _, NamedType(name="Any"):
            return True
        case NamedType(name=name), NamedType(name=other):
            return other == name or other in _WIDER.get(name, ())
        case ListType(element=element), ListType(element=other_element):
            return _is_subtype(element, other_element)
        case FixedListType(elements=elements), ListType(element=element):
            return all(_is_subtype(each, element) for each in elements)
        case FunctionType() as offered, FunctionType(variadic=False) as wanted:
            return (
                len(offered.parameters) == len(wanted.parameters)
                and all(map(_is_subtype, wanted.parameters, offered.parameters))
                and _is_subtype(offered.result, wanted.result)
            )
    return False


def _spelt_out(term: TypeTerm) -> TypeTerm:
    return {"List": _ANY_LIST, "Text": ListType(NamedType("Char"))}.get(str(term), term)
