import io
import sys

import pytest

import ratlang
from support import error_of, value_of, write_files


@pytest.mark.parametrize(
    ("source", "printed"),
    [
        ("1/3 + 1/4", "7/12"),
        ("1/2 + 1/2", "1"),
        ("1 < 2", "1"),
        ("-1/0", "-inf"),
        ("list[1/2, 'a']", "list[1/2, list[97]]"),
        ("use sys abs; abs", "_fn(sys/abs)"),
        ("use sys parse; parse('1 + x')", "op_add(1, x)"),
    ],
)
def test_str_is_the_printed_form(source, printed):
    assert str(ratlang.evaluate(source)) == printed


def test_a_number_that_grew_by_addition_can_be_printed():
    source = "use std range; mutable x = 1; each i in range(1, 20000) { update x = x + x }; x"
    assert len(value_of(source)) == 6021


def test_streams_and_root(tmp_path):
    write_files(tmp_path, {"my/greet.rat": "function (); say('Hello,', inp())"})
    written = io.StringIO()
    ratlang.evaluate(
        "use my greet; greet()", root=tmp_path, stdin=io.StringIO("ë\n"), stdout=written
    )
    assert written.getvalue() == "Hello, ë\n"


def test_each_call_sees_the_files_as_they_are(tmp_path):
    for number in ("1", "2"):
        write_files(tmp_path, {"my/f.rat": number})
        assert value_of("use my f; f()", tmp_path) == number


def test_the_recursion_limit_is_put_back():
    before = sys.getrecursionlimit()
    assert error_of("let x = lazy x; x") == "Recursion is too deep"
    assert sys.getrecursionlimit() == before


PYTHON_NAMES = [
    "open",
    "exec",
    "type",
    "int",
    "len",
    "None",
    "True",
    "scope",
    "host",
    "List",
    "fail",
]


@pytest.mark.parametrize("name", PYTHON_NAMES)
def test_names_of_python_and_of_the_compiler_are_ordinary_names(name):
    unbound = f"{name}: not a variable or function"
    assert error_of(f"{name}('x')") == unbound
    assert error_of(f"use sys parse; eval(parse('{name}'))") == unbound
    script = f"let {name} = 6; mutable L = list[]; update L = L + {name} / 2; element(L, 1)"
    assert value_of(script) == "3"


def test_a_project_cannot_ask_for_a_native_of_its_own(tmp_path):
    write_files(tmp_path, {"my/open.rat": "# @native\nfunction (t);"})
    assert "native" in error_of("use my open; open('x')", tmp_path)
