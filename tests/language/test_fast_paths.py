"""The compiler's fast paths, its general paths and a plain model agree on random programs."""

import re

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from language import model
from ratlang.runtime.errors import LoadError, RatError
from support import value_of

PRELUDE = "use sys modulo; use sys attempt; use sys is_int; mutable a = 3; mutable b = 1/2;"
LISTS = "mutable L = list[1, 2]; mutable M = '';"
RATS = ["0", "1", "1", "2", "3", "7", "1/2", "2/3", "4/2", "1e9", "1e30", "9e250", "inf", "nan"]

# In each template, a capital word stands for one of its own alternatives.
TEMPLATES = {
    "RAT": [
        *RATS,
        *["a", "b"] * 5,
        *(f"(RAT {symbol} RAT)" for symbol in "+-*/+-*/"),
        "(RAT / 2)",
        "(RAT + RAT - RAT * RAT)",
        "(RAT ^ SMALL)",
        "(-RAT)",
        "(TEST)",
        "(RAT && ANY)",
        "modulo(RAT, RAT)",
        "modulo(RAT, 3)",
        "length(LIST)",
        "is_int(ANY)",
        "element(LIST, SMALL)",
        "attempt(ANY + ANY, RAT)",
        "eval(RAT)",
        "if TEST { BODY; RAT } else { RAT }",
        "case RAT { RAT => RAT; RAT => { BODY } } else { RAT }",
        "switch < RAT { RAT => RAT; RAT => RAT }",
    ],
    "LIST": [
        "list[]",
        "'ab'",
        *["L", "M"] * 5,
        "list[ANY, ANY]",
        "(LIST + ANY)",
        "(LIST - RAT)",
        "catenate(LIST, LIST)",
        "reverse(LIST)",
        "as_text(ANY)",
        "if TEST { BODY; LIST } else { LIST }",
    ],
    "SMALL": ["1", "2", "0", "(-1)", "3", "(4/3 + 2/3)", "length(L)", "if 1 { BODY; 3 }"],
    "ANY": ["RAT", "RAT", "LIST", "attempt(NAME, 5)"],
    "TEST": [
        "1",
        *(f"ANY {symbol} ANY" for symbol in model.COMPARISONS),
        "!(TEST)",
        "(TEST) && (TEST)",
        "(TEST) || (TEST) || RAT",
        "RAT",
    ],
    "NAME": ["x", "y", "z"],
    "BODY": ["STEP", "STEP; STEP", "STEP; STEP; STEP"],
    "STEP": [
        "update a = RAT",
        "update b = RAT",
        "update b = lazy a * RAT",
        *(f"update {v} = {value}" for v in "LM" for value in ("LIST", f"{v} + ANY", f"{v} + ANY")),
        "update L = catenate(L, LIST)",
        "update M = catenate(M, as_text(ANY))",
        "let NAME = ANY",
        "mutable NAME = ANY",
        "let NAME = lazy ANY",
        "attempt(if 1 { update NAME = ANY }, 0)",
        "if TEST { BODY }",
        "when { TEST => STEP; TEST => { BODY } } else { BODY }",
        "each NAME in LIST { BODY }",
        "each i in list[1, 2, 3] { BODY; a + if TEST { break }; update L = L + i }",
        "loop { BODY; update a = a + 1; if a > 5 || !(a > 0) { break } }",
        "if ANY == ANY { return list[a, L, M] }",
    ],
}


def expand(random, text, depth):
    def alternative(word):
        choices = TEMPLATES[word[0]]
        if depth <= 0:
            choices = [c for c in choices if not re.search("[A-Z]{2}", c)] or choices[:1]
        return expand(random, random.choice(choices), depth - 1)

    return re.sub("[A-Z]{2,}", alternative, text)


def random_program(random):
    return (
        PRELUDE + LISTS + expand(random, "BODY; BODY; list[a, b, L, M, ANY]", random.randint(1, 4))
    )


def outcome(source):
    try:
        return value_of(source)
    except LoadError:
        raise
    except RatError:
        return None


@settings(max_examples=250)
@given(st.randoms(use_true_random=True).map(random_program))
def test_every_path_agrees_with_the_model(source):
    try:
        expected = model.run(source)
    except (model.TooBigError, RecursionError):
        assume(False)
    assert outcome(source) == expected
    # Reflection moves every variable from a Python local to a Scope, and stops growth in place.
    assert outcome(f"use sys show_vars; if 0 {{ show_vars() }}; {source}") == expected
    # A call through a value runs the native itself, and not its inlined form.
    indirect = re.sub(
        r"\b(is_int|modulo|length|element|catenate|attempt)\(", r"(eval(\1))(", source
    )
    assert outcome(indirect) == expected


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("mutable L = list[]; let M = L; update L = L + 1; list[L, M]", "list[list[1], list[]]"),
        ("mutable L = list[1]; update L = L + L; L", "list[1, list[1]]"),
        ("mutable L = ''; each i in 'ab' { update L = L + L }; L", "list[list[], list[list[]]]"),
        ("mutable L = list[1]; update L = catenate(L, L); L", "list[1, 1]"),
        ("mutable L = list[1, 2]; each x in L { update L = L + x }; L", "list[1, 2, 1, 2]"),
        ("mutable L = list[]; update L = 5; update L = L + 1; L", "6"),
        ("mutable L = list[1]; list[L, if 1 { update L = L + 2 }]", "list[list[1], 0]"),
    ],
)
def test_a_list_that_grows_in_place_is_still_a_value(script, expected):
    assert value_of(script) == expected
