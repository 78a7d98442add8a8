"""How much work compiled code and the compiler do. These tests count calls, and read no clock."""

import sys

import pytest
from gmpy2 import mpz

from language.random_projects import with_uses
from ratlang.compiler.__main__ import stages
from ratlang.compiler.passes.inlining import GROWTH_ALLOWANCE
from ratlang.compiler.program import Program
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.runtime.console import Console
from ratlang.syntax.source import Source
from support import value_of, write_files

HELPERS = {
    "my/put.rat": "function (L, i, a); replace_element(L, i, a)",
    "my/swap.rat": "function (L, i, j); put(put(L, i, element(L, j)), j, element(L, i))",
    "my/called.rat": "function (L, i); loop { return put(L, i, 1) }",
    "my/paired.rat": "function (L, i); loop { return list[put(L, i, 1), i] }",
    "my/size.rat": "function (L); loop { return length(L) }",
}
START = """mutable L = repeat(0, 500); mutable T = repeat(L, 2); mutable E = list[];
    mutable Q = range(1, 500); mutable x = 0;"""
UPDATES = [
    "update L = replace_element(L, k, i)",
    "update x = put(L, k, i); update L = x",
    "update L = if k > 3 { put(L, k, i) } else { L }",
    "update L = swap(L, 1, k)",
    "update L = called(L, k)",
    "update x = paired(L, k); update L = element(x, 1)",
    "update L = put(L, k, size(L))",
    "update L = take(L, length(L) - 1) + i",
    "update T = put(T, 2, put(element(T, 2), k, element(element(T, 2), k)))",
    "update Q = drop(Q + i, 1)",
    "update E = store(E, k, lookup(E, k, 0) + 1)",
    "update E = heap_push(E, -i)",
]


def calls_in(script, root):
    """How many calls of Python functions it takes to run a script, apart from those of rat's."""
    write_files(root, files := with_uses({"main.rat": script, **HELPERS}))
    calls = 0

    def count(frame, event, _):
        nonlocal calls
        calls += event == "call" and frame.f_code.co_filename != "<rat>"

    before = sys.getprofile()
    sys.setprofile(count)
    try:
        value_of(files["main.rat"], root)
    finally:
        sys.setprofile(before)
    return calls


@pytest.mark.parametrize("update", UPDATES)
def test_an_update_is_made_in_place(update, tmp_path):
    def calls(rounds):
        loop = f"each i in range(1, {rounds}) {{ update k = modulo(i, 400) + 1; {update} }}"
        return calls_in(f"{START} mutable k = 0; {loop}; list[L, T, E, Q] == 0", tmp_path)

    calls(1)  # for the imports and the caches
    assert calls(2000) - calls(1000) < 250  # a new version would take a call at least


# The parts of a function that has `n` of something: what comes before its loop, and the body.
LONG = {
    "cell updates": (
        "",
        "update T = replace_element(T, i, replace_element(element(T, i), {k}, x));",
    ),
    "branches": ("mutable v{k} = 1;", "if x > {k} {{ update v{k} = v{k} + 1 }};"),
    "copies": ("mutable v{k} = 1;", "update v{k} = v{next};"),
}


@pytest.mark.parametrize("name", LONG)
def test_a_long_function_is_compiled_in_linear_time(name, tmp_path):
    def calls(n):
        start, body = (
            "".join(part.format(k=k, next=k + 1) for k in range(1, n)) for part in LONG[name]
        )
        script = f"{START} {start} mutable v{n} = 0; each i in list[1] {{ {body} }}"
        return calls_in(script, tmp_path)

    calls(2)
    assert calls(240) < 4.5 * calls(60)


def test_inlining_at_most_doubles_a_long_function(tmp_path):
    files = {
        "my/long.rat": "function (a); a" + " * a" * 40,
        "my/f.rat": "function (x); use my long; " + "long(x); " * 300,
    }
    project = Project(write_files(tmp_path, files))
    texts = stages(project.find("my", "f"), project)
    before, after = (texts[stage].count("\n") for stage in ("lowering", "inlining"))
    assert before < after <= 2 * before + GROWTH_ALLOWANCE


def test_a_product_that_grows_goes_over_to_gmp():
    script = "use std range; mutable x = 1; each i in range(1, 999) { update x = x * i }; x"
    program = Program(Project(None), Console(sys.stdin, sys.stdout))
    assert type(program.load(Module(Source(script)))()) is mpz
