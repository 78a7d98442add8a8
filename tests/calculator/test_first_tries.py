"""What a pupil, an accountant and a puzzle solver type first, and the hints that they get."""

import pytest

from support import command

# What is typed, a part of its hint, what the hint leads to, and the answer.
MENDED = [
    ("2^0.5", "`pow`", "pow(2, 0.5)", "1.4142135623730950488"),
    ("5!", "`factorial`", "factorial(5)", "120"),
    ("e^2", "`exp(1)`", "exp(1)^2", "7.3890560989306502272"),
    ("PI", "`pi()`", "pi()", "3.1415926535897932385"),
    ("sqrt 9", "`sqrt(9)`", "sqrt(9)", "3"),
    ("√9", "`sqrt`", "sqrt(9)", "3"),
    ("cbrt(27)", "`root(r, 3)`", "root(27, 3)", "3"),
    ("log10(1000)", "`log_base(r, 10)`", "log_base(1000, 10)", "3"),
    ("sin(30°)", "pi / 180", "sin(30 * pi() / 180)", "0.5"),
    ("3 x 4", "`*`", "3 * 4", "12"),
    ("1 1/2 * 2", "`(1 + 1/2)`", "(1 + 1/2) * 2", "3"),
    ("200 * 15%", "`(15 / 100)`", "200 * (15 / 100)", "30"),
    ("$100 * 1.05", "currency sign", "100 * 1.05", "105"),
    ("round(2.675, 2)", "`round_half_up(r, places)`", "round_half_up(2.675, 2)", "67/25"),
    ("mean(1, 2, 3)", "`mean(list[1, 2])`", "mean(list[1, 2, 3])", "2"),
    ("17 % 5", "`modulo(a, b)`", "modulo(17, 5)", "2"),
    ("17 mod 5", "`modulo(a, b)`", "modulo(17, 5)", "2"),
    ("choose(52, 5)", "`binomial(n, k)`", "binomial(52, 5)", "2598960"),
    ("factor(12)", "`factors`", "factors(12)", "list[2, 2, 3]"),
    ("isprime(97)", "`is_prime`", "is_prime(97)", "1"),
    ("sum(1..100)", "`range(first, last)`", "sum(range(1, 100))", "5050"),
    ("map(list[-1], abs)", "`every(items, f)`", "every(list[-1], abs)", "list[1]"),
]


@pytest.mark.parametrize(("typed", "hint", "mended", "answer"), MENDED)
def test_a_hint_leads_to_the_answer(typed, hint, mended, answer):
    done = command("rat", stdin=f"{typed}\n{mended}")
    assert hint in done.stderr.split("hint: ")[1]
    assert done.stdout == f"{answer}\n"
