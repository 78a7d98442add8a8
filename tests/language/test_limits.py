"""What must work, and what must be refused in words, under a cap of 2 GB."""

import sys

import pytest

from support import command, write_files

WIDE = ", ".join(f"p{n}" for n in range(40))
FUNCTIONS = {
    "my/down.rat": "function down(n); if n == 0 { 0 } else { 1 + down(n - 1) }",
    "my/mapped.rat": """function mapped(n); use sys every;
        if n == 0 { 0 } else { 1 + element(every(list[n - 1], mapped), 1) }""",
    "my/put_off.rat": """function put_off(n, lazy total);
        if n == 0 { total } else { put_off(n - 1, total + 1) }""",
    "my/switched.rat": """function switched(n, lazy m);
        if n == 0 { 1 } else { switch (switched) 0 { n - 1 => 1 } }""",
    "my/wide.rat": f"function wide({WIDE}); wide({WIDE})",
}
DEEP_LISTS = """use std range; mutable a = list[]; mutable b = list[];
    each i in range(1, 50000) { update a = list[a]; update b = list[b] };"""


def nested(before, core, after, depth=100):
    return "".join(before.replace("N", str(n)) for n in range(depth)) + core + after * depth


WORKING = {
    "sum": ("let x = 1;" + "+".join(["x"] * 10_000), "10000"),
    "conjunction": ("let x = 1;" + "&&".join(["x"] * 10_000), "1"),
    "literal List": (f"length(list[{','.join(map(str, range(200_000)))}])", "200000"),
    "computed List": (f"let x = 3; element(list[{'x * 2 / 4 - x^2 + 1,' * 2000}], 2000)", "-13/2"),
    "arms": ("case 2999 {" + ";".join(f"{n} => {n} + 1" for n in range(3000)) + "}", "3000"),
    "brackets": (nested("(1 + ", "0", ")"), "100"),
    "branches": (nested("if 0 { 0 } else {", "7", "}"), "7"),
    "loops": (nested("loop {", "return 7", "}"), "7"),
    "each": (nested("each xN in list[N] {", "return x0 + x99", "}"), "99"),
    "lazy arguments": ("use sys attempt;" + nested("attempt(", "7", ", 0)"), "7"),
    "calls through a variable": ("let f = eval;" + nested("f(", "7", ")"), "7"),
    "long number": ("9" * 10_000 + " + 1", "1" + "0" * 10_000),
    "recursion": ("use my down; down(100000)", "100000"),
    "recursion through every": ("use my mapped; mapped(100000)", "100000"),
    "recursion through lazy": ("use my put_off; put_off(100000, 0)", "100000"),
    "recursion through switch": ("use my switched; switched(100000, 0)", "1"),
    "deep Lists compared": (DEEP_LISTS + "list[a == b, a < list[b]]", "list[1, 1]"),
    "deep List printed": (DEEP_LISTS + "a", "list[" * 50_001 + "]" * 50_001),
}
REFUSED = {
    "brackets": (nested("(", "1", ")", 100_000), "nested too deeply"),
    "blocks": (nested("loop {", "1", "}", 20_000), "nested too deeply"),
    "prefixes": ("-" * 100_000 + "1", "nested too deeply"),
    "file": ("1+" * 5_000_000 + "1", "the limit is 8 MiB"),
    "recursion": ("use my down; down(1/2)", "Recursion is too deep"),
    "recursion with many arguments": (f"use my wide; wide({'1,' * 40})", "Recursion is too deep"),
    "circular lazy": ("let x = lazy x + 1; x", "Recursion is too deep"),
    "power": ("10^10^10", "too large"),
    "literal": ("1e999999999", "too large"),
    "factorial": ("use std factorial; factorial(1e10)", "too large"),
    "exp": ("use std exp; exp(1e22, 1)", "too large"),
    "eps": ("use std sin; sin(1, 1e-20000000)", "too large"),
    "places": ("use sys as_decimal; as_decimal(1/3, 1e12)", "too large"),
    "squaring": ("mutable x = 2; loop { update x = x * x }", "too large"),
    "range": ("use std range; range(1, 1e12)", "too large"),
}


def cap_memory():
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (2 * 2**30, 2 * 2**30))


def run(script, folder):
    write_files(folder, {**FUNCTIONS, "a.rat": script})
    cap = cap_memory if sys.platform == "linux" else None
    return command("rat", "a.rat", cwd=folder, preexec_fn=cap)


@pytest.mark.parametrize("name", WORKING)
def test_it_works(name, tmp_path):
    script, expected = WORKING[name]
    done = run(script, tmp_path)
    assert (done.stderr, done.stdout) == ("", f"{expected}\n")


@pytest.mark.parametrize("name", REFUSED)
def test_it_is_refused(name, tmp_path):
    script, message = REFUSED[name]
    done = run(script, tmp_path)
    assert done.returncode == 1
    assert message in done.stderr
    assert len(done.stderr) < 1000


def test_a_long_sum_with_a_replaced_operator(tmp_path):
    write_files(tmp_path, {"auto/op_sub.rat": "function (a, b); a + b"})
    assert run("1" + "-1+1" * 5000, tmp_path).stdout == "10001\n"


def test_a_replaced_operator_may_take_the_chain_before_it_lazily(tmp_path):
    twice = "function (lazy a, b); a + a + b"
    write_files(tmp_path, {"auto/op_sub.rat": twice})
    assert run("say('a') + 2 + 4 - 4 + 5", tmp_path).stdout == "a\na\n21\n"
    assert "nested too deeply" in run("1" + "-1" * 600, tmp_path).stderr
