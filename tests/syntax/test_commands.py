"""`rat` and `ratls check` give the same one message for a slip."""

import subprocess
import sys

import pytest


def run(module, *arguments, stdin):
    command = [sys.executable, "-m", module, *arguments]
    return subprocess.run(command, input=stdin, capture_output=True, encoding="utf-8", check=False)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("mutable L = list[1]; update L[1] = 5; L", "replace_element"),
        ("7 // 2", "floor(7 / 2)"),
        ("x => x^2", "A function is a file"),
        ("1,000", "`1000`"),
    ],
)
def test_one_slip_gives_one_message(text, advice):
    ran, checked = run("ratlang", "-", stdin=text), run("ratls", "check", "-", stdin=text)
    assert (ran.returncode, checked.returncode) == (1, 1)
    assert ran.stderr.count("error[") == 1
    assert advice in ran.stderr
    assert checked.stdout.strip().startswith(ran.stderr.strip())
    assert checked.stdout.count("-->") == 1
