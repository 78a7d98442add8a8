"""Library names with no `use`, and approximations with no `eps`, and where they do not hold."""

import random
from fractions import Fraction

import mpmath
import pytest

from support import command, error_of, write_files


def rat(*words, **options):
    done = command("rat", *words, **options)
    return (done.stdout + done.stderr).rstrip("\n")


def repl(*entries, **options):
    return rat(stdin="\n".join(entries), **options).split("\n")


@pytest.mark.parametrize(
    ("words", "printed"),
    [
        (["factorial(10)"], "3628800"),
        (["-std", "sum(range(1, 100))"], "5050"),
        (["every(list[-1, 2], abs)"], "list[1, 2]"),
        (["attempt(sum(list[1, 2]), 7)"], "3"),
        (["let max = 3; max + min(list[1])"], "4"),
        (["list[is_var(sum), is_evald(sum(list[])), sum(list[])]"], "list[0, 0, 0]"),
        (["sum(list[]) + attempt(parse('sum(list[])'), 7)"], "7"),
        (["is_var(variable('args'))"], "1"),
        (["sqrt(2)"], "1.4142135623730950488"),
        (["--", "-exp(-100)"], "-3.720075976020835963e-44"),
        (["exp(100)"], "2.6881171418161354484e+43"),
        (["50 * sqrt(2)^2"], "100"),
        (["sqrt(9/4)"], "1.5"),
        (["list[sqrt(9/4), sin(0), log(1), exp(-inf), cos(inf)]"], "list[3/2, 0, 0, 0, nan]"),
        (["sqrt(9/4, 1e-5)"], "3/2"),
        (["use std pi as half_turn; half_turn()"], "3.1415926535897932385"),
        (["-dec50", "pi()"], "3.14159265358979323846264338327950288419716939937511"),
        (["pow_v1(2, 1/2)"], "1.4142135623730950488"),
    ],
)
def test_a_script(words, printed):
    assert rat(*words) == printed


@pytest.mark.parametrize(
    ("words", "hint"),
    [
        (["2 * pi"], "Call it: `pi()`."),
        (["sin(pi)"], "Call it: `pi()`."),
        (["-sys", "1 + abs(2)"], "Leave out `-sys`"),
        (["-sys", "sum(list[])"], "Leave out `-sys`"),
        (["-std", "length('a')"], "Leave out `-std`"),
        (["-std", "-sys", "1"], "Leave them out."),
        (["factoral(3)"], "Did you mean `factorial`?"),
        (["let sum = sum(list[])"], "hides the library's function"),
        (["root(2)"], "Call it as `root(r, degree)`."),
        (["every(list[2], sqrt)"], "`bind_last(sqrt, 1e-40)`"),
        (["near(1)"], "Call it as `near(x, eps)`."),
        (["exp(-1e9)"], "give the error that you accept"),
    ],
)
def test_a_hint(words, hint, tmp_path):
    write_files(tmp_path, {"my/near.rat": "function (x, eps); x"})
    done = command("rat", *words, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, "")
    assert hint in done.stderr.split("hint: ")[1]


def test_folders_are_searched_from_my_to_sys(tmp_path):
    write_files(
        tmp_path, {"my/a.rat": "1", "usr/a.rat": "2", "usr/sum.rat": "3", "std/abs.rat": "4"}
    )
    assert rat("list[a(), sum(), abs()]", cwd=tmp_path) == "list[1, 3, 4]"


def test_show_used_lists_only_what_is_bound():
    assert "sum" not in rat("sum(list[]); show_used()")


def test_the_arguments_of_a_file_have_the_short_forms(tmp_path):
    write_files(tmp_path, {"add.rat": "function (a, b); a + b"})
    assert rat("-dec5", "add.rat", "pi()", "factorial(3)", cwd=tmp_path) == "9.14159"


@pytest.mark.parametrize(
    ("code", "message"),
    [("sum(list[])", "sum: not a variable"), ("use std pi; pi()", "`pi` takes 1 argument")],
)
def test_code_that_is_kept_is_strict(code, message, tmp_path):
    test = f'--cmd "{code}"\n--rv 1\n--err\n{message}\n'
    write_files(tmp_path, {"f.rat": code, "t.rati": test, "start/my/start.repl": code})
    assert message in rat("f.rat", cwd=tmp_path)
    assert message in rat("-", stdin=code)
    assert message in rat(stdin=":load f.rat", cwd=tmp_path)
    assert message in rat(cwd=tmp_path / "start")
    assert message in error_of(code)
    assert rat("test", "t.rati", cwd=tmp_path) == "1 passed, 0 failed"


def test_an_entry_binds_no_library_name():
    entries = ["sum(list[1])", "let sum = 3", "sum", "let a = lazy max + 1", "let max = 1", "a"]
    assert repl(*entries) == ["1", "0", "3", "0", "0", "2"]


def test_only_the_entry_that_approximates_prints_a_decimal():
    assert repl("sqrt(1/4)", "ans") == ["0.5", "1/2"]


def test_the_accuracy_follows_repl_digits():
    *_, printed = repl(":format dec", "update repl_digits = 100; sqrt(2)")
    with mpmath.workdps(120):
        assert printed == mpmath.nstr(mpmath.sqrt(2), 101)


def test_results_of_every_size_have_forty_digits():
    draw = random.Random(24)
    cases = [("exp", Fraction(-draw.randrange(10**n), 7)) for n in range(1, 6)]
    cases += [("log", 1 + Fraction(draw.randrange(1, 9), 10**n)) for n in (1, 5, 44, 45, 46, 300)]
    for name in ("sin", "atan", "sqrt"):
        cases += [(name, Fraction(draw.randrange(1, 99), 7 * 10**n)) for n in range(0, 200, 3)]
    printed = rat(f"list[{', '.join(f'{name}({r})' for name, r in cases)}]")
    results = printed.removeprefix("list[").removesuffix("]").split(", ")
    with mpmath.workdps(500):
        for (name, r), result in zip(cases, results, strict=True):
            above, below = (mpmath.mpf(int(mpmath.libmp.MPZ(n))) for n in result.split("/"))
            true = getattr(mpmath, name)(mpmath.mpf(r.numerator) / r.denominator)
            assert abs(above / below / true - 1) < mpmath.mpf(10) ** -41, (name, r)
