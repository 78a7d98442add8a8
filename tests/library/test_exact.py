"""The exact functions of `std`, against Python's own."""

import math
import re
from decimal import ROUND_HALF_DOWN, Context
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from library.calling import as_list, std
from support import command, value_of

fractions = st.fractions(-(10**9), 10**9, max_denominator=10**9)


def as_string(printed):
    return "".join(chr(int(code)) for code in re.findall(r"\d+", printed))


@given(fractions, st.integers(-4, 8))
def test_rounding(r, places):
    assert (std("floor", r), std("ceil", r)) == (str(math.floor(r)), str(math.ceil(r)))
    unit = Fraction(10) ** -places
    size = math.ceil(abs(r) / unit - Fraction(1, 2)) * unit
    assert std("round_to", r, places) == str(size if r > 0 else -size)


def test_rounding_to_more_places_than_can_be_held():
    assert (std("round_to", "-1/8", "1e12"), std("round_to", "22/7", "-1e12")) == ("-1/8", "0")


@given(*[st.fractions(-9, 9, max_denominator=6)] * 2, st.fractions(-3, 3, max_denominator=6))
def test_steps(first, last, step):
    step = step or 1
    expected = []
    while (first + len(expected) * step - last) * step <= 0:
        expected.append(first + len(expected) * step)
    assert std("steps", first, last, step) == as_list(expected)


@given(st.text("ab,é🐀"), st.text("a,🐀", min_size=1, max_size=2))
def test_split_and_join(text, separator):
    pieces = [list(map(ord, piece)) for piece in re.split(separator, text)]
    assert std("split", f"'{text}'", f"'{separator}'") == as_list(pieces)
    assert as_string(std("join", pieces, f"'{separator}'")) == text


@given(fractions, st.integers(1, 10**5))
def test_best_approximations(r, most):
    found = Fraction(std("best_approx", r, most))
    assert found.denominator <= most
    assert abs(found - r) == abs(r.limit_denominator(most) - r)


@given(fractions)
def test_a_continued_fraction_has_the_same_value(r):
    *terms, total = map(Fraction, re.findall(r"-?\d+", std("continued_fraction", r)))
    for term in reversed(terms):
        total = term + 1 / total
    assert total == r


@given(fractions)
def test_a_mixed_number_reads_back(r):
    assert value_of(as_string(std("as_mixed", r))) == str(r)


@given(st.fractions(-1000, 1000, max_denominator=1500))
def test_a_repeating_decimal_reads_back(r):
    written = as_string(std("as_repeating", r))
    fixed, places, period = re.fullmatch(r"-?(\d+\.?(\d*))(?:\((\d+)\))?", written).groups()
    tail = Fraction(int(period), (10 ** len(period) - 1) * 10 ** len(places)) if period else 0
    assert (Fraction(fixed) + tail) * (-1 if written[0] == "-" else 1) == r


@given(fractions.filter(bool), st.integers(1, 25))
def test_scientific_form(r, digits):
    rounded = Context(digits, ROUND_HALF_DOWN).divide(r.numerator, r.denominator)
    assert as_string(std("as_scientific", r, digits)) == f"{rounded:.{digits - 1}e}"


@given(st.lists(fractions, min_size=1))
def test_ordering(values):
    results = [std(name, as_list(values)) for name in ("sort", "min", "max")]
    assert results == [as_list(sorted(values)), str(min(values)), str(max(values))]


@given(st.lists(st.tuples(st.integers(0, 5), fractions)), st.integers(0, 5))
def test_dictionaries(pairs, key):
    stored = "list[]"
    for pair in pairs:
        stored = std("store", stored, *pair)
    assert stored == as_list(map(as_list, dict(pairs).items()))
    assert std("lookup", stored, key, "nan") == str(dict(pairs).get(key, "nan"))


def test_random_numbers_cover_both_ends_and_repeat_with_a_seed():
    script = "use std rand; use std range; each i in range(1, 200) { out(as_text(rand(1, 3))) }"
    first, again, other = (
        command("rat", "-quiet", script, env={"RAT_SEED": seed}).stdout for seed in "112"
    )
    assert first == again != other
    assert set(first) == set("123")
