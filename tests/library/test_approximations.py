"""Every approximation against mpmath, which shares no code with MPFR."""

from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import gmpy2
import mpmath
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from support import error_of, value_of


def scaled(lowest, highest):
    """Positive Rats, from about 10^lowest to about 10^highest."""
    digits = st.fractions(min_value=1, max_value=10, max_denominator=10**12)
    return st.builds(lambda r, n: r * Fraction(10) ** n, digits, st.integers(lowest, highest))


def signed(sizes):
    return sizes | sizes.map(lambda r: -r)


epsilons = scaled(-120, 3) | st.integers(-200, 5).map(lambda n: Fraction(2) ** n)
near_one = signed(scaled(-80, -2)).map(lambda r: 1 + r)


def call(name, *arguments, folder="std"):
    return f"use {folder} {name}; {name}({', '.join(map(str, arguments))})"


def precisely(function, *arguments):
    with mpmath.workprec(6000):
        real = function(*(mpmath.mpf(r.numerator) / r.denominator for r in arguments))
        return int(mpmath.sign(real)) * Fraction(int(real.man)) * Fraction(2) ** int(real.exp)


def check(name, function, *arguments):
    *numbers, eps = arguments
    result, true = Fraction(value_of(call(name, *arguments))), precisely(function, *numbers)
    step = Fraction(2) ** (eps.numerator.bit_length() - eps.denominator.bit_length())
    step /= 1 + (step > eps)
    is_exact = abs(result - true) <= abs(true) / 2**5000
    assert is_exact or result == round(true / step) * step


@given(epsilons)
def test_pi(eps):
    check("pi", lambda: +mpmath.pi, eps)


@pytest.mark.parametrize("name", ["sin", "cos", "tan", "atan"])
@given(r=signed(scaled(-60, 200)), eps=epsilons)
@example(r=Fraction(10**22), eps=Fraction(1, 10**60))
@example(r=Fraction(355), eps=Fraction(1, 10**9))
def test_angles(name, r, eps):
    check(name, getattr(mpmath, name), r, eps)


@given(st.integers(-(10**30), 10**30) | st.integers(-3, 3), signed(scaled(-150, -1)), epsilons)
def test_tan_near_a_pole(turns, distance, eps):
    pole = precisely(lambda: mpmath.pi * (2 * turns + 1) / 2)
    check("tan", mpmath.tan, Fraction(round(pole * 10**160), 10**160) + distance, eps)


@pytest.mark.parametrize("name", ["asin", "acos"])
@given(r=signed(scaled(-200, -1) | scaled(-200, -1).map(lambda gap: 1 - gap)), eps=epsilons)
@example(r=Fraction(1), eps=Fraction(1, 10**60))
@example(r=Fraction(-1), eps=Fraction(1, 10**60))
@example(r=Fraction(0), eps=Fraction(1, 10**60))
def test_arcs_up_to_the_ends_of_their_domain(name, r, eps):
    check(name, getattr(mpmath, name), r, eps)


@given(scaled(-300, 300) | near_one, epsilons)
def test_sqrt(r, eps):
    check("sqrt", mpmath.sqrt, r, eps)


@given(
    scaled(-300, 300) | near_one, (scaled(-30, 30) | near_one).filter(lambda r: r != 1), epsilons
)
@example(r=Fraction(10**40 + 1), base=Fraction(10), eps=Fraction(1, 10**60))
def test_log_base(r, base, eps):
    check("log_base", mpmath.log, r, base, eps)


@given((scaled(-3, 3) | near_one).filter(lambda r: r != 1), st.fractions(-9, 9, max_denominator=5))
def test_a_rational_logarithm_is_exact(unit, q):
    assert value_of(call("log_base", unit**q.numerator, unit**q.denominator, 1000)) == str(q)


@given(signed(scaled(-60, 2)), epsilons)
def test_exp(r, eps):
    check("exp", mpmath.exp, r, eps)


@given(scaled(-300, 300) | near_one, epsilons)
def test_log(r, eps):
    check("log", mpmath.log, r, eps)


@given(scaled(-100, 100) | near_one, signed(st.integers(1, 12) | st.just(10**9)), epsilons)
def test_root(r, i, eps):
    check("root", lambda r, i: r ** (1 / i), r, Fraction(i), eps)


@given(scaled(-5, 5) | near_one, st.fractions(-40, 40, max_denominator=10**6), epsilons)
def test_pow(r, q, eps):
    check("pow", mpmath.power, r, q, eps)


@given(signed(scaled(-2, 1)), st.integers(10**8, 10**40), st.sampled_from([1, -1]), epsilons)
@example(rate=Fraction(1, 20), n=31536000, sign=1, eps=Fraction(1, 10**9))
def test_a_rational_power_that_cannot_be_held_is_approximated(rate, n, sign, eps):
    check("pow", mpmath.power, 1 + rate / n, Fraction(sign * n), eps)


def test_so_is_a_power_of_a_rational_root():
    base, eps = 1 + Fraction(1, 10**12), Fraction(1, 10**30)
    check("pow", mpmath.power, base**2, Fraction(10**12 + 1, 2), eps)


def test_settings_of_the_host_and_other_threads_change_nothing():
    calls = ["pi", "sin 100", "atan 3", "exp 50", "log 7", "root 2 3", "pow 1+1e-20 1e21"]
    calls += ["tan 355/226", "asin 1/3", "acos -1/3", "log_base 1e50 3", "log_base 4 8"]
    scripts = [call(*words.split(), "1e-40") for words in calls]

    def with_odd_settings(script):
        with gmpy2.context(precision=2, round=gmpy2.RoundUp, emax=4, emin=-4, trap_inexact=True):
            return value_of(script)

    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(with_odd_settings, scripts)) == list(map(value_of, scripts))


def test_the_example_power_needs_no_exact_value_either():
    result = value_of(call("pow_v1", "-1 - 1e-12", "1e12 + 1", "1e-6", folder="usr"))
    assert abs(Fraction(result) + Fraction("2.718281828")) < 1e-6


@given(signed(scaled(-3, 3)), st.sampled_from([-5, -3, 1, 3, 9]), epsilons)
def test_a_rational_root_is_exact(r, i, eps):
    assert value_of(call("root", r**i, i, eps)) == str(r)


@given(st.fractions(-1, 1, max_denominator=1000), scaled(-3, 3), scaled(-30, -1))
def test_the_examples_in_usr_keep_eps(x, r, eps):
    for name, function, *numbers in [
        ("atan_v1", mpmath.atan, x),
        ("pow_v1", mpmath.power, r, 3 * x),
        ("log_v1", mpmath.log, r, 2 + x / 2),
    ]:
        result = Fraction(value_of(call(name, *numbers, eps, folder="usr")))
        assert abs(result - precisely(function, *numbers)) <= eps, name


@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        ("sin", "inf", "nan"),
        ("cos", "0", "1"),
        ("tan", "0", "0"),
        ("tan", "inf", "nan"),
        ("asin", "nan", "nan"),
        ("sqrt", "inf", "inf"),
        ("log_base", "inf, 1/2", "-inf"),
        ("log_base", "5, inf", "0"),
        ("log_base", "inf, inf", "nan"),
        ("log_base", "2, nan", "nan"),
        ("log_base", "2^100000, 2^99999", "100000/99999"),
        ("atan", "-inf", "-201/128"),
        ("exp", "-inf", "0"),
        ("exp", "-1e22", "0"),
        ("exp", "nan", "nan"),
        ("log", "inf", "inf"),
        ("log", "1", "0"),
        ("root", "0, -2", "inf"),
        ("root", "-inf, 3", "-inf"),
        ("root", "-2, 3", "-645/512"),
        ("pow", "1/2, inf", "0"),
        ("pow", "-8, 2/3", "4"),
        ("pow", "1/2, 1e22", "0"),
        ("pow", "-3, -1e22 - 1", "0"),
        ("pow", "-1, 1e22 + 1", "-1"),
        ("pow", "-1 - 1e-22, 1e22 + 1", "-87/32"),
    ],
)
def test_special_values(name, arguments, expected):
    assert value_of(call(name, arguments, "1/1000")) == expected


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        *(("sin", f"0, {eps}", "eps must be positive") for eps in ("0", "-1", "inf", "nan")),
        ("log", "0, 1", "not positive"),
        ("log_base", "0, 2, 1", "`log_base`: 0 is not positive"),
        ("log_base", "2, -2, 1", "`log_base`: -2 is not positive"),
        ("log_base", "2, 1, 1", "`log_base`: the base is 1"),
        ("asin", "1 + 1e-50, 1", "is not between -1 and 1"),
        ("acos", "-inf, 1", "`acos`: -inf is not between -1 and 1"),
        ("sqrt", "-1e-50, 1", "no even root"),
        ("root", "-4, 2, 1", "no even root"),
        ("root", "4, 0, 1", "no 0th root"),
        ("root", "4, 1/2, 1", "not an Int"),
        ("pow", "3/2, 1e22, 1", "too large"),
        ("exp", "'a', 1", "not a Rat"),
    ],
)
def test_errors(name, arguments, message):
    assert message in error_of(call(name, arguments))
