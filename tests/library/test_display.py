"""The short form, the full form and the annotation of every kind of value."""

import re
from fractions import Fraction
from unicodedata import category

import gmpy2
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import ratlang
from ratlang.runtime.show.display import annotation, full_form, one_line, short_form
from ratlang.runtime.values import INF, List, from_string

USES = "".join(f"use std {name}; " for name in ("factorial", "pi", "range", "repeat", "split"))


def value(source):
    return ratlang.evaluate(f"{USES}use sys parse; {source}")


@pytest.mark.parametrize(
    ("source", "short", "added"),
    [
        ("42", "42", None),
        ("1/2 + 1/2", "1", None),
        ("-inf", "-inf", None),
        ("say", "_fn(auto/say)", None),
        ("parse('x + 1e99999999')", "op_add(x, 1e99999999)", None),
        ("1/64", "1/64 = 0.015625", "= 0.015625"),
        ("7/12", "7/12 ≈ 0.58333", "≈ 0.58333"),
        ("-8/3", "-8/3 ≈ -2.66667", "≈ -2.66667"),
        ("1/7000", "1/7000 ≈ 0.00014286", "≈ 0.00014286"),
        ("1e12/3", "1000000000000/3 ≈ 3.3333e+11", "≈ 3.3333e+11"),
        ("1 - 1/3000000", "2999999/3000000 ≈ 1.00000", "≈ 1.00000"),
        ("1e-90", "1e-90 = 1/10000000…00000000", "= 1e-90"),
        (
            "pi(1e-40)",
            "3.1415926535897932385 ≈ 34208914…65065621/10889035…82766592",
            "≈ 3.1415926535897932385",
        ),
        ("factorial(100)", *["93326215443944152681…00000000000000000000 (158 digits)"] * 2),
        ("list[]", "list[]", None),
        ("list[1, 1/2, list[nan]]", "list[1, 1/2, list[nan]]", None),
        ("list[pi(1e-40), 1e50]", *["list[≈3.14159, 1e+50]"] * 2),
        ("'hé'", "'hé' = list[104, 233]", "'hé'"),
        ("'to be or not to be'", *["'to be or not to be'"] * 2),
        ("'to be or not' + 10 + 98", *["'to be or not↵b'"] * 2),
        ("repeat(100, 20)", f"'{'d' * 20}' = list[100, 100, 100, …]", f"'{'d' * 20}'"),
        (
            "repeat(25000, 90)",
            f"'{'憨' * 40}…' (length 90) = list[25000, 25000, …]",
            f"'{'憨' * 65}…' (length 90)",
        ),
        ("'3.14159265358979323846'", *["'3.14159265358979323846'"] * 2),
        ("split('a  b', ' ')", *["list['a', '', 'b']"] * 2),
        ("list['rat', list[1, 2]]", *["list['rat', list[1, 2]]"] * 2),
        ("list[70, 80, 90]", "list[70, 80, 90] = 'FPZ'", "'FPZ'"),
        ("list[1000, 2000, 3000]", "list[1000, 2000, 3000]", None),
        ("list[9, 10]", "list[9, 10]", None),
        ("list[27, 91, 109]", "list[27, 91, 109]", None),
        (
            "list[list[70, 80], list[90, 100]]",
            "list[list[70, 80], list[90, 100]] = list['FP', 'Zd']",
            "list['FP', 'Zd']",
        ),
        ("list[list[1], list[2], list[100]]", "list[list[1], list[2], list[100]]", None),
        (
            "range(1, 1000)",
            *["list[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, …] (length 1,000)"] * 2,
        ),
    ],
)
def test_short_forms(source, short, added):
    assert (short_form(value(source)), annotation(value(source))) == (short, added)


@pytest.mark.parametrize(
    ("source", "lines"),
    [
        ("1/8", ["1/8 = 0.125"]),
        ("10^85", ["1" + "0" * 79, "000000", "(86 digits)"]),
        ("list[1, 2]", ["list[1, 2]"]),
        ("'a' + 10 + 98", ["'a", "b'", "= list[97, 10, 98]"]),
        (
            "list[list[1, -1/2], list[100, 3]]",
            ["list[", "    list[  1, -1/2],", "    list[100,    3]", "]"],
        ),
        (
            "list['de', 'ad']",
            ["list['de', 'ad']", "= list[", "    list[100, 101],", "    list[ 97, 100]", "]"],
        ),
    ],
)
def test_full_forms(source, lines):
    assert full_form(value(source)).split("\n") == lines


def test_a_large_matrix_is_cut_both_ways():
    matrix = List([List(list(range(-row, 500 - row))) for row in range(1000)])
    _, *rows, more, last = full_form(matrix).split("\n")
    assert (more, last) == ("    …", "] (1,000 rows of 500)")
    assert len({tuple(comma.start() for comma in re.finditer(",", row)) for row in rows}) == 1


def test_wide_characters_keep_columns_aligned():
    lines = full_form(value("list[list['日本', 1], list['rat', 20]]")).split("\n")
    assert lines[1:3] == ["    list['日本',  1],", "    list[ 'rat', 20]"]


def test_any_text_can_be_put_on_one_line():
    assert one_line("a\r\nb\x1b[0m\u2028") == "a↵b\ufffd[0m\ufffd"
    assert one_line("\r\n" * 100, 5) == "↵↵↵↵…"


@given(st.fractions(), st.integers(-40, 40))
def test_a_decimal_is_exact_or_rightly_rounded(r, scale):
    r *= Fraction(10) ** scale
    if r.denominator == 1:
        return
    sign, written = annotation(gmpy2.mpq(r)).split()
    digits, _, exponent = written.partition("e")
    last_place = Fraction(10) ** (int(exponent or 0) - len(digits.partition(".")[2]))
    assert (sign == "=") == (Fraction(written) == r)
    assert abs(Fraction(written) - r) <= last_place / 2


@given(st.integers(1, 10**30), st.integers(81, 400), st.integers(-2, 2))
@example(1, 81, -1)
def test_the_ends_of_a_long_int(start, zeros, offset):
    digits = str(start * 10**zeros + offset)
    assert short_form(-int(digits)) == f"-{digits[:20]}…{digits[-20:]} ({len(digits)} digits)"


@pytest.mark.parametrize("source", ["10^2000000", "10^2000000 - 1", "-7^2000000", "2^5000000"])
def test_the_ends_of_a_huge_int(source):
    number = value(source)
    sign, digits = "-" * (number < 0), str(abs(number))
    assert short_form(number) == f"{sign}{digits[:20]}…{digits[-20:]} ({len(digits):,} digits)"


def test_a_huge_int_whose_first_digits_are_in_doubt_is_rounded():
    assert short_form(value("10^2000000 - 10^1000")) == "≈1.0000e+2000000"


def test_settings_of_the_host_change_nothing():
    with gmpy2.context(precision=2, round=gmpy2.RoundUp, trap_inexact=True):
        assert short_form(gmpy2.mpq(1, 3)) == "1/3 ≈ 0.33333"


def assert_bounded(shown):
    short, full = short_form(shown), full_form(shown)
    assert 0 < len(short) <= 80
    assert short.isprintable()
    assert len(annotation(shown) or "") <= 80
    assert len(full.split("\n")) <= 90
    assert max(map(len, full.split("\n"))) <= 120
    assert not any(category(char)[0] == "C" for char in full.replace("\n", ""))


atoms = st.one_of(
    st.integers(0, 130),
    st.integers(-(10**90), 10**90),
    st.fractions().map(gmpy2.mpq),
    st.just(INF),
    st.text(max_size=120).map(from_string),
    st.text("ab A#\n\t", max_size=120).map(from_string),
)


values = st.recursive(atoms, lambda inner: st.lists(inner, max_size=8).map(List), max_leaves=20)


@given(values, st.integers(1, 80))
def test_every_form_is_bounded_and_harmless(shown, width):
    assert_bounded(shown)
    assert len(short_form(shown, width)) <= width


@pytest.mark.parametrize(
    "source",
    [
        "mutable L = list[]; each i in range(1, 100000) { update L = list[L] }; L",
        "mutable L = 'ab'; each i in range(1, 200) { update L = list[L, L] }; L",
        "mutable L = list[]; each i in range(1, 100000) { update L = list[i, L] }; L",
        "mutable L = 'ab' + 10; each i in range(1, 18) { update L = catenate(L, L) }; L",
        "repeat(2^3e8 / 3, 999)",
        "-(2^330000000)",
        "1 / (2^330000000 + 1)",
    ],
    ids=["deep", "shared", "linked", "text", "huge elements", "huge", "tiny"],
)
def test_values_that_are_too_large_to_print(source):
    assert_bounded(value(source))
