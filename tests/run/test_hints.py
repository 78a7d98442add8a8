"""Hints that a run and the checker must both give."""

import re

import pytest

from support import command, value_of, write_files


def hints(script, folder=None):
    ran = command("rat", "-", stdin=script, cwd=folder).stderr
    checked = command("ratls", "check", "-", stdin=script, cwd=folder).stdout
    [hint] = re.findall(r"(?m)^hint: (.*)", ran)
    assert f"hint: {hint}\n" in checked
    return hint


@pytest.mark.parametrize(
    ("script", "advice", "mended", "value"),
    [
        ("round(2.567, 2)", "round_to(", "round_to(2.567, 2)", "257/100"),
        ("catenate('a', 'b', 'c')", "join(", "use std join; join(list['a'], ', ') == 'a'", "1"),
        ("let f = round; f(2.5, 0)", "round_to(", "round_to(2.5, 0)", "2"),
        ("catenate('a', 'b', 'c')", "text(", "text('a', 'b', 'c') == 'abc'", "1"),
        (
            "catenate('a', 'b', 'c', 'd')",
            "flatten(",
            "use std flatten; flatten(list['a', 'b']) == 'ab'",
            "1",
        ),
        ("as_text(1/3, 2)", "as_decimal(", "as_decimal(1/3, 2) == '0.33'", "1"),
        ("use std range; range(1, 5, 2)", "steps(", "steps(1, 5, 2)", "list[1, 3, 5]"),
        ("use std sort; sort(list[], eval)", "sort_by(", "sort_by(list[], eval)", "list[]"),
        ("use std gcd; gcd(4, 6, 8)", "reduce(", "use std gcd; reduce(list[6, 8], gcd, 4)", "2"),
        ("out('a', 'b')", "outm(", "outm('a', 'b')", "0"),
    ],
)
def test_too_many_arguments_point_to_the_function_that_takes_them(script, advice, mended, value):
    hint = hints(script)
    assert f"`{advice}" in hint
    use = re.search(r"`(use \w+ \w+)`", hint)[1]
    assert value_of(f"{use}; {mended}") == value


@pytest.mark.parametrize("script", ["round()", "round(1, 2, 3)", "catenate('a')"])
def test_other_counts_show_the_parameters(script):
    assert hints(script).startswith("Call it as")


def test_a_function_of_the_project_gets_no_such_hint(tmp_path):
    write_files(tmp_path, {"rat.toml": "", "std/range.rat": "function (a, b); a + b"})
    assert hints("use std range; range(1, 2, 3)", tmp_path) == "Call it as `range(a, b)`."


@pytest.mark.parametrize("script", ["2^3/2", "let x = 2; 1 + x^3/2 * 4", "2^-3/2", "2^3/2^3"])
def test_a_ratio_in_an_exponent_is_one_number(script):
    assert hints(script).startswith("`3/2` is one number, so all of it is in the exponent.")


@pytest.mark.parametrize("script", ["2^(3/2)", "2^1.5", "3/2^0.5"])
def test_a_fraction_that_is_meant_as_an_exponent(script):
    assert hints(script).startswith("For a fractional exponent")
