"""Bad arguments get an error that names the function, and results too large to hold are refused."""

import pytest

from support import error_of

BAD_ARGUMENTS = {
    "pow_mod(2, 1/2, 5)": "1/2 is not an Int",
    "pow_mod(2, 3, 0)": "the modulus is 0",
    "pow_mod(2, -1, 4)": "2 has no inverse modulo 4",
    "isqrt(-1)": "-1 is negative",
    "isqrt(inf)": "inf is not an Int",
    "binomial(-1, 2)": "-1 is negative",
    "binomial(3, 'k')": "'k' is not an Int",
    "digits(-5, 10)": "-5 is negative",
    "digits(5, 1)": "the base must be at least 2, but is 1",
    "factors(0)": "0 is not positive",
    "factors(3/2)": "3/2 is not an Int",
    "divisors(0)": "0 is not positive",
    "next_prime(1/2)": "1/2 is not an Int",
    "round_half_up('a', 1)": "r is not a Rat",
    "mean(list[])": "the List is empty",
    "mean(list['a'])": "items is not a List of Rats",
    "median(3)": "items is not a List of Rats",
    "zip(list[], 1)": "1 is not a List",
    "flatten(list[list[], 1])": "1 is not a List",
    "keys(list[list[1, 2], 3])": "an element is not a pair",
    "values(3)": "3 is not a List",
    "swap('ab', 1, 3)": "j is not a position in the List",
    "swap('ab', 1/2, 1)": "i is not a position in the List",
    "replace_cell('ab', 1, 1, 0)": "the row is not a List",
    "replace_cell(list['ab'], 1, 0, 0)": "j is not a position in the row",
    "shuffle(3)": "items is not a List",
    "text(list[1/2])": "list[1/2] is not Text",
    "pad_left('a', 1/2)": "the width is not an Int",
    "as_grouped(1, -1)": "the number of places is not an Int from 0 up",
    "as_base(1, 37)": "the base must be from 2 to 36, but is 37",
    "from_base('12', 2)": "'12' is not an Int in base 2",
    "from_base('0x1f', 16)": "'0x1f' is not an Int in base 16",
    "from_base('1_0', 10)": "'1_0' is not an Int in base 10",
    "from_base('-', 10)": "'-' is not an Int in base 10",
    "from_base('', 10)": "'' is not an Int in base 10",
    "steps(1, 2, 0)": "the step is 0",
    "steps(1, inf, 1)": "inf is not a finite Rat",
    "split('a b', '')": "the separator is empty",
    "split('a b', 32)": "32 is not Text",
    "join(list['a', 1], '')": "1 is not Text",
    "join(1, '')": "1 is not a List",
    "transpose(list[1, 2])": "the row 1 is not a List",
    "transpose(list['ab', 'c'])": "row 2 has length 1, but row 1 has 2",
    "matrix_product(list['ab'], list['ab'])": "cannot multiply a 1 by 2 matrix by a 1 by 2 one",
    "matrix_product(list['a'], list[list[nan]])": "nan is not a finite Rat",
    "determinant(list['ab'])": "a 1 by 2 matrix is not square",
    "inverse(list[list['a']])": "'a' is not a finite Rat",
    "solve(list['a'], list[1, 2])": "a 1 by 1 matrix needs a List of 1, not of 2",
    "solve(list['a'], 1)": "1 is not a List",
}

TOO_LARGE = [
    "binomial(1e12, 1e11)",
    "binomial(1e400, 1e399)",
    "binomial(1e1000000, 1000)",
    "pow_mod(3, 2^100000, 2^10000000 + 1)",
    "digits(2^200000000, 2)",
    "factors(2^200000000)",
    "divisors(30030^100)",
    "next_prime(1e200000)",
    "flatten(repeat(repeat(1, 20000), 20000))",
    "as_base(2^200000000, 2)",
    "steps(0, 1, 1e-12)",
    "steps(0, 1e30, 1)",
    "steps(1e1000000, 1e1000000 + 1e6, 1)",
    "join(repeat(repeat(65, 20000), 20000), '')",
    "transpose(repeat(repeat(1, 20000), 20000))",
    "matrix_product(repeat(list[1], 20000), list[repeat(1, 20000)])",
    "matrix_product(list[list[2^200000000]], list[list[2^200000000]])",
    "determinant(list[list[2^200000000, 1], list[1, 2^200000000]])",
    "inverse(repeat(repeat(1e-1000000, 200), 200))",
    "determinant(repeat(repeat(2^1e7 / 3, 200), 200))",
]


def name_of(call):
    return call.partition("(")[0]


@pytest.mark.parametrize("call", BAD_ARGUMENTS)
def test_bad_arguments(call):
    name = name_of(call)
    assert error_of(f"use std {name}; {call}") == f"`{name}`: {BAD_ARGUMENTS[call]}"


@pytest.mark.parametrize("call", TOO_LARGE)
def test_results_that_are_too_large(call):
    name = name_of(call)
    message = error_of(f"use std repeat; use std {name}; {call}")
    assert message.startswith(f"`{name}`: ")
    assert "too large" in message
