"""The functions on Ints, against Python's own and against products of known primes."""

import math

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from library.calling import as_list, std
from support import value_of

integers = st.integers(-(10**30), 10**30)
naturals = st.integers(0, 10**60)
PRIMES = [2, 3, 997, 1009, 1013, 7919, 65537, 999983, 1000003, 2**31 - 1, 10**9 + 7, 10**12 + 39]


@given(integers, integers)
def test_gcd_and_lcm(i, n):
    assert (std("gcd", i, n), std("lcm", i, n)) == (str(math.gcd(i, n)), str(math.lcm(i, n)))


def test_factorial():
    assert [std("factorial", n) for n in (0, 1, 200)] == ["1", "1", str(math.factorial(200))]


@given(st.integers(0, 60) | naturals, st.integers(-3, 64))
def test_binomial(n, k):
    expected = str(math.comb(n, k) if k >= 0 else 0)
    assert std("binomial", n, k) == std("binomial", n, n - k) == expected


def test_a_long_binomial():
    script = "use std binomial; use sys modulo; modulo(binomial(10^6, 10001), 2^127 - 1)"
    assert value_of(script) == str(math.comb(10**6, 10001) % (2**127 - 1))


@given(naturals)
def test_isqrt(n):
    assert std("isqrt", n) == str(math.isqrt(n))


@given(integers, integers, integers.filter(bool))
@example(0, 0, 7)
@example(5, -1, 1)
@example(5, 0, -1)
def test_pow_mod(i, n, m):
    n = n if math.gcd(i, m) == 1 else abs(n)
    assert std("pow_mod", i, n, m) == str(pow(i, n, abs(m)))


@given(naturals, st.integers(2, 70) | st.integers(2, 10**25))
@example(0, 100)
@example(100**8, 100)
@example(64**8 - 1, 64)
@example(64**8, 64)
def test_digits(n, base):
    rest, expected = n // base, [n % base]
    while rest:
        rest, expected = rest // base, [rest % base, *expected]
    assert std("digits", n, base) == as_list(expected)


def test_primes():
    script = "use std is_prime; use std range; use sys filter; filter(range(-9, 2000), is_prime)"
    primes = [n for n in range(2, 2001) if all(n % d for d in range(2, n))]
    assert value_of(script) == as_list(primes)
    assert (std("is_prime", "2^521 - 1"), std("is_prime", 3825123056546413051)) == ("1", "0")


@given(st.lists(st.sampled_from(PRIMES), max_size=6))
def test_a_product_of_primes_gives_them_back(primes):
    assert std("factors", math.prod(primes)) == as_list(sorted(primes))


def test_factors_just_beyond_trial_division():
    primes = [n for n in range(990, 1200) if all(n % d for d in range(2, n))]
    pairs = [[p, q] for p in primes for q in primes if p <= q]
    products = as_list(p * q for p, q in pairs)
    assert value_of(f"use std factors; use sys every; every({products}, factors)") == as_list(pairs)


@pytest.mark.parametrize(
    "primes",
    [
        [10**12 + 39, 10**13 - 29],
        [10**12 + 39] * 2,
        [2**61 - 1] * 15,
        [149491, 747451, 34233211],  # passes the Miller-Rabin test to every base up to 23
        [2] * 3000 + [5003, 2**521 - 1],
    ],
    ids=["semiprime", "square", "power", "pseudoprime", "long"],
)
def test_hard_factors(primes):
    assert std("factors", math.prod(primes)) == as_list(primes)
