import io
import sys
import threading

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


def test_runs_on_two_threads_are_independent(tmp_path):
    down = "function down(n); if n == 0 { length(inp()) } else { 1 + down(n - 1) }"
    write_files(tmp_path, {"my/down.rat": down})
    before = sys.getrecursionlimit()
    first_is_in, second_is_in, first_is_done = (threading.Event() for _ in range(3))
    results = {}

    class Input:
        def __init__(self, announce, await_):
            self.announce, self.await_ = announce, await_

        def readline(self):
            self.announce.set()
            assert self.await_.wait(60)
            return ""

    def run(name, script, stdin):
        results[name] = ratlang.evaluate(script, root=tmp_path, stdin=stdin)

    script = "use my down; inp(); down(50000)"
    first = threading.Thread(target=run, args=("first", script, Input(first_is_in, second_is_in)))
    second = threading.Thread(
        target=run, args=("second", script, Input(second_is_in, first_is_done))
    )
    first.start()
    assert first_is_in.wait(60)
    second.start()
    first.join()
    first_is_done.set()
    second.join()
    assert results == {"first": 50000, "second": 50000}
    assert sys.getrecursionlimit() == before
