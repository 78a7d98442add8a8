import json
import math
from fractions import Fraction

import pytest

from support import REPOSITORY, command, value_of

EXAMPLES = REPOSITORY / "examples"


def test_every_example_has_tests_and_they_pass():
    done = command("rat", "test", "--json", cwd=EXAMPLES)
    assert done.returncode == 0, done.stdout
    names = [test["name"] for test in json.loads(done.stdout)["tests"]]
    for function in (EXAMPLES / "my").glob("*.rat"):
        assert any(f"{function.stem}(" in name for name in names), function.name


@pytest.mark.parametrize("arguments", [["check"], ["format", "--check"]])
def test_the_tools_find_nothing(arguments):
    done = command("ratls", *arguments, cwd=EXAMPLES)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize(
    ("name", "argument", "expected"),
    [
        ("leibniz", 400, sum(Fraction(4 * (-1) ** k, 2 * k + 1) for k in range(400))),
        ("taylor_e", 30, sum(Fraction(1, math.factorial(k)) for k in range(30))),
        ("lazy_factorial", 100, math.factorial(100)),
    ],
    ids=["leibniz", "taylor_e", "lazy_factorial"],
)
def test_results_agree_with_python(name, argument, expected):
    assert value_of(f"use my {name}; {name}({argument})", EXAMPLES) == str(expected)


def test_trial_division_finds_the_primes():
    script = "use my trial_prime; use std range; use sys filter; filter(range(-5, 30), trial_prime)"
    assert value_of(script, EXAMPLES) == "list[2, 3, 5, 7, 11, 13, 17, 19, 23, 29]"
