"""Rounding, notations and collections against Python, and the Functions that are made of others."""

from collections import Counter
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction
from statistics import mean, median

import pytest
from hypothesis import given
from hypothesis import strategies as st

from check.checking import findings_of
from support import command, error_of, value_of

USES = "use sys bind; use sys bind_last; use sys compose; use sys every; use std unique; "


def written(value):
    return f"list[{', '.join(map(written, value))}]" if type(value) is list else str(value)


def call(name, *arguments):
    return value_of(f"use std {name}; {name}({', '.join(map(written, arguments))})")


def as_text(string):
    return written(list(string.encode()))


@given(st.integers(-(10**12), 10**12), st.integers(0, 4))
def test_money_is_rounded_and_grouped(halves, places):
    amount = Decimal(halves) / 2000
    rounded = amount.quantize(Decimal(10) ** -places, ROUND_HALF_UP) + 0
    assert call("round_half_up", amount, places) == str(Fraction(rounded))
    assert call("as_grouped", amount, places) == as_text(f"{rounded:,f}")


@given(st.lists(st.fractions(-9, 9, max_denominator=3), min_size=1))
def test_averages_and_first_occurrences(items):
    assert call("mean", items) == str(mean(items))
    assert call("median", items) == str(median(items))
    assert call("unique", items) == written(list(dict.fromkeys(items)))


@given(st.integers(1, 5000))
def test_divisors(n):
    assert call("divisors", n) == written([d for d in range(1, n + 1) if n % d == 0])


@given(st.text("0bBxXo19z", min_size=1))
def test_no_digits_are_a_prefix(digits):
    assert call("from_base", f"'{digits}'", 36) == str(int(digits, 36))


@pytest.mark.parametrize("count", [0, 3, 20, 300])
@pytest.mark.parametrize("different", [2, 1000])
def test_keys_and_values_leave_out_hidden_pairs(count, different):
    pairs = [[[n % different], n] for n in range(count)]
    assert call("keys", pairs) == written([key for key, _ in pairs[:different]])
    assert call("values", pairs) == written([value for _, value in pairs[:different]])


def test_a_shuffle_is_fair_and_repeatable(monkeypatch):
    monkeypatch.setenv("RAT_SEED", "1")
    script = "use std shuffle; use std range; each n in range(1, 3000) { say(shuffle('abc')) }"
    first, second = (command("rat", "-quiet", script).stdout for _ in range(2))
    assert first == second
    counts = Counter(first.split())
    assert len(counts) == 6
    assert all(420 < count < 580 for count in counts.values())


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("(bind_last(bind_last(sublist, 2), 1))(list[7, 8, 9])", "list[7, 8]"),
        ("(bind(bind_last(sublist, 1), list[7, 8, 9]))(3)", "list[9]"),
        ("(bind_last(bind(sublist, list[7, 8, 9]), 1))(3)", "list[9]"),
        ("use std text; (bind_last(text, 3))(1, 2)", "list[49, 50, 51]"),
        ("every(list[0, 1], bind_last(op_and, 5))", "list[0, 5]"),
        ("use sys attempt; (bind_last(attempt, 5))(length(1))", "5"),
        ("bind_last(op_sub, 1)", "_fn(auto/op_sub)"),
        ("bind_last(op_sub, 1) == bind_last(op_sub, 1)", "1"),
        ("bind_last(op_sub, 1) == bind(op_sub, 1)", "0"),
        ("length(unique(list[bind_last(op_sub, 1), bind(op_sub, 1), bind(op_sub, 1)]))", "2"),
        ("compose(length, as_text)", "_fn(sys/compose)"),
        ("compose(length, as_text) == compose(length, as_text)", "1"),
        ("compose(length, as_text) == compose(as_text, length)", "0"),
        ("(compose(op_not, op_and))(1, 0)", "1"),
        ("(bind(compose(op_neg, op_sub), 1))(3)", "2"),
        ("(bind_last(compose(op_neg, op_sub), 1))(3)", "-2"),
        (
            "use std range; mutable f = op_neg; "
            "each n in range(1, 50000) { update f = compose(op_neg, f) }; f(1)",
            "-1",
        ),
    ],
)
def test_functions_from_functions(script, expected):
    assert value_of(USES + script) == expected


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("bind_last(length, 1, 2)", "`bind_last`: `length` takes 1 argument, but got 2"),
        ("compose(length, 1)", "`compose`: 1 is not a Function"),
        ("compose(op_add, length)", "`op_add` takes 2 arguments, but got 1"),
        ("(compose(op_neg, length))(1, 2)", "`length` takes 1 argument, but got 2"),
    ],
)
def test_functions_that_do_not_fit(script, message):
    assert error_of(USES + script) == message


def test_the_names_of_library_functions_stay_free(tmp_path):
    variables = "let text = 'a'; let keys = list[text]; let values = keys + 2; length(values)"
    assert findings_of(variables) == []
    (tmp_path / "my").mkdir()
    (tmp_path / "my/swap.rat").write_text("function (pair); reverse(pair)")
    (tmp_path / "my/compose.rat").write_text("function (f, g, x); f(g(x))")
    script = "use my compose; use my swap; compose(swap, swap, swap(list[1, 2]))"
    (tmp_path / "main.rat").write_text(script)
    assert command("rat", "main.rat", cwd=tmp_path).stdout == "list[2, 1]\n"
    assert "nothing found" in command("ratls", "check", cwd=tmp_path).stderr
