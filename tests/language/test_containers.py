"""The library's functions on Lists and Functions, and the arithmetic that is compiled specially."""

import random
import re
import sys

import pytest
from gmpy2 import mpz

from ratlang.compiler.program import Program
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.runtime.console import Console
from ratlang.syntax.source import Source
from support import error_of, value_of, write_files

USES = "".join(
    f"use {name};"
    for folder, names in {
        "std": "ceil drop floor heap_pop heap_push max min position range repeat sort sort_by sum"
        " take without_key lookup store",
        "sys": "abs at_end attempt bind every modulo replace_element",
    }.items()
    for name in (f"{folder} {name}" for name in names.split())
)


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("let a = -7; let b = 2; list[floor(a / b), ceil(a / b), ceil(a / -b)]", "list[-4, -3, 4]"),
        ("let a = 7/2; list[floor(a / 2), ceil(3 * a / (1/3)), floor(a / a)]", "list[1, 32, 1]"),
        ("let z = 0; list[floor(1 / z), ceil(-1 / z), floor(z / z)]", "list[inf, -inf, nan]"),
        ("let x = inf; list[floor(-5 / x), ceil(x / -2), ceil(nan / x)]", "list[0, -inf, nan]"),
        ("let x = 2; floor(7 / x * 3)", "10"),
        ("let x = -inf; list[abs(x), abs(nan + x), abs(-1/2)]", "list[inf, nan, 1/2]"),
        (
            "list[min(list[1, nan]), max(list['a', inf]), sum(list[inf, -inf])]",
            "list[nan, list[97], nan]",
        ),
        ("each i in range(1, 1e30) { if i == 3 { return i } }", "3"),
        ("each i in reverse(range(1, 1e30)) { return i - 1e30 }", "0"),
        (
            "mutable L = ''; each i in reverse(range(6/2, 5)) { update L = L + i }; L",
            "list[5, 4, 3]",
        ),
        ("position(range(1, 9000) + list[1], list[1])", "9001"),
        (
            "sort(list[list[list[1]], list[2], list[inf], list[]])",
            "list[list[], list[2], list[inf], list[list[1]]]",
        ),
        ("without_key(list[list[1, 2], list[3, 4], list[1, 5]], 1)", "list[list[3, 4]]"),
        ("let a = 2; list[min(list[3, a, nan, 1]), max(list[a, '', 7])]", "list[nan, list[]]"),
        ("heap_pop(heap_pop(list[1, 9, 8, 2, 3]))", "list[3, 9, 8]"),
        ("every(list[1, 2], bind(op_mul, 2))", "list[2, 4]"),
        ("(bind(bind(sublist, 'abc'), 2))(1)", "list[98]"),
        ("list[(bind(op_and, 0))(must(0, 'no')), (bind(attempt, 3))(4)]", "list[0, 3]"),
        ("list[(bind(sublist, 'abc', 2, 1))(), (bind(op_neg))(1)]", "list[list[98], -1]"),
        ("(bind(sublist, 'abc'))(2, 1)", "list[98]"),
        ("bind(op_mul, 2)", "_fn(auto/op_mul)"),
        (
            "let f = bind(op_mul, 2); list[op_mul < f, f < bind(op_mul, 3), f < op_ne]",
            "list[1, 1, 1]",
        ),
        ("list[bind(op_mul) == op_mul, bind(op_mul, 2) == bind(op_mul, 4/2)]", "list[1, 1]"),
    ],
)
def test_value(script, expected):
    assert value_of(USES + script) == expected


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("repeat(0, -1)", "`repeat`: the count is negative"),
        ("repeat(0, 1e12)", "`repeat`: the List would be too large"),
        ("take(5, 1)", "`take`: 5 is not a List"),
        ("drop('a', 1/2)", "`drop`: 1/2 is not an Int"),
        ("position(1, 1)", "`position`: 1 is not a List"),
        ("sort_by('a', 1)", "`sort_by`: 1 is not a Function"),
        ("without_key(list[1], 1)", "`without_key`: an element is not a pair"),
        (
            "mutable L = 'ab'; loop { update L = replace_element(replace_element(L, 3, 0), x, 0) }",
            "`replace_element`: position 3 is out of range",
        ),
        ("(bind(op_mul, 2))(3, 4)", "`op_mul` takes 2 arguments, but got 3, 1 from `bind`"),
        ("heap_pop(list[])", "`heap_pop`: the heap is empty"),
        ("heap_push(list[2, 1], 3)", "`heap_push`: the first element is not the least"),
        ("bind(1)", "`bind`: 1 is not a Function"),
        ("bind(op_neg, 1, 2)", "`bind`: `op_neg` takes 1 argument, but got 2"),
        ("(bind(op_add, 1))(2, 3)", "`op_add` takes 2 arguments, but got 3"),
        ("sum(list[1, 'a'])", "`sum`: 'a' is not a Rat"),
        ("abs('a')", "`abs`: 'a' is not a Rat"),
        ("floor('a' / 2)", "`/`: 'a' is not a Rat"),
        ("element('abc', 0)", "`element`: position 0 is out of range"),
        ("element('abc', -1)", "`element`: position -1 is out of range"),
        ("element(drop(range(1, 300), 1), 0)", "`element`: position 0 is out of range"),
        ("each i in range(1, 1/2) { }", "`range`: 1/2 is not an Int"),
        (
            "mutable L = 'abc'; each i in list[1, 2, 0] { update L = replace_element(L, i, 0) }",
            "`replace_element`: position 0 is out of range",
        ),
        (
            "mutable L = 'ab'; loop { update L = sublist(L, 1, length(L) - 1) }",
            "`sublist`: -1 elements from position 1 are out of range",
        ),
    ],
)
def test_error(call, message):
    assert error_of(USES + call).startswith(message)


def test_a_heap_gives_its_elements_in_order_and_old_heaps_stay():
    numbers = random.Random(0).choices(range(200), k=600)
    script = f"""mutable H = list[]; each x in list{numbers} {{ update H = heap_push(H, x) }};
        let full = H; mutable taken = list[];
        each pass in list[1, 2] {{
            update H = full;
            loop {{
                if H == list[] {{ break }};
                update taken = taken + element(H, 1);
                update H = heap_pop(H)
            }}
        }};
        taken"""
    assert value_of(USES + script) == f"list{sorted(numbers) * 2}"


@pytest.mark.parametrize("start", ["list[]", "sort(range(1, 300))", "list[0, 9, 8, 2, 3]"])
def test_a_heap_that_is_changed_in_place_equals_one_that_is_not(start):
    steps = random.Random(0).choices([*range(1, 20), *[0] * 12], k=1500)
    script = f"""mutable H = {start}; mutable seen = list[];
        each x in list{steps} {{
            if x == 0 && H <> list[] {{ update H = heap_pop(@) }}
            else {{ update H = heap_push(@, list[modulo(x, 7)]) }};
            if x == 1 && modulo(length(H), 3) == 0 {{ update seen = seen + H }}
        }};
        seen + H"""
    in_place, general = (value_of(USES + script.replace("@", h)) for h in ("H", "attempt(H, 0)"))
    assert in_place == general


def test_at_end_tells_an_empty_line_from_the_end():
    script = "mutable L = list[]; loop { if at_end() { return L }; update L = L + inp() }"
    assert value_of(USES + script, stdin="a\n\nb") == "list[list[97], list[], list[98]]"


def test_recursion_through_bind_takes_no_c_stack(tmp_path):
    down = "function down(a, b, n); use sys bind; if n { n } else { (bind(down, a, b))(n - 1) }"
    write_files(tmp_path, {"my/down.rat": down})
    assert value_of("use my down; down(0, 0, 100000)", tmp_path) == "1"


@pytest.mark.parametrize(
    ("file", "script"),
    [
        ("std/floor", "use std floor; let a = 7; floor(a / 2)"),
        ("sys/abs", "use sys abs; abs(1)"),
        ("std/min", "use std min; min(list[1, 2])"),
        ("std/lookup", "use std lookup; lookup(list[], 1, 0)"),
        ("auto/element", "element(list[1], 1)"),
        ("std/range", "use std range; each i in range(1, 2) { return list[i] }"),
        ("auto/reverse", "use std range; each i in reverse(range(1, 2)) { return list[i] }"),
        ("auto/op_div", "use std floor; attempt(floor(7 / 2), list[42])"),
        ("auto/op_eq", "'' == ''"),
        *(
            (file, f"{use} mutable L = 'ab'; each i in 'ab' {{ update L = {call} }}; L")
            for file, use, call in [
                ("sys/replace_element", "use sys replace_element;", "replace_element(L, 1, 0)"),
                ("std/heap_pop", "use std heap_pop;", "heap_pop(L)"),
                ("std/store", "use std store;", "store(L, 1, 0)"),
                ("auto/sublist", "", "sublist(L, 1, 1)"),
                ("auto/catenate", "", "catenate(L, 'a')"),
                ("auto/op_add", "", "L + 1"),
            ]
        ),
    ],
)
def test_a_projects_own_version_wins(file, script, tmp_path):
    write_files(tmp_path, {f"{file}.rat": "list[42]"})
    assert value_of(f"use sys attempt; {script}", tmp_path) == "list[42]"


@pytest.mark.parametrize(
    "script",
    [
        "mutable x = 1; each i in range(1, 6000) { update x = x + x }; x",
        """mutable a = 1; mutable b = 1; mutable c = 0;
        each i in range(1, 9000) { update c = a + b; update a = b; update b = c }; c""",
        """mutable F = list[1, 1];
        each i in range(1, 9000) { update F = F + (element(F, i) + element(F, i + 1)) };
        element(F, 9000)""",
        "use my fib; fib(9000, 1, 1)",
    ],
)
def test_an_int_that_grows_by_addition_goes_over_to_gmp(script, tmp_path):
    fib = "function fib(n, a, b); if n == 0 { a } else { fib(n - 1, b, a + b) }"
    write_files(tmp_path, {"my/fib.rat": fib})
    program = Program(Project(tmp_path), Console(sys.stdin, sys.stdout))
    assert type(program.load(Module(Source(USES + script)))()) is mpz


@pytest.mark.parametrize(
    "call",
    [
        *("rat(@'6/4')", "rat(@'²')", "rat(@'')"),
        *("split(@'a,,é,', @',')", "split(@'a€b', @'€')", "split(@'ab', @'')", "reverse(@'aé')"),
        *("join(list[@'a', @'', @'é'], @', ')", "join(list[], @'-')", "join(@'-', list[@'a'])"),
        *("catenate(@'a', @'é')", "position(@'ab', 354)", "position(@'ab', 196/2)", "@'ab' + 999"),
        "list[@'ab' == 'ab', @'ab' < 'b', lookup(list[list['ab', 1]], @'ab', 0), sum(@'ab')]",
    ],
)
def test_text_from_a_literal_acts_as_any_list_of_its_chars(call):
    uses = f"{USES} use sys rat; use std split; use std join;"
    rebuilt = re.sub("@('[^']*')", r"every(\1, eval)", call)
    literal, general = (f"{uses} attempt({c}, 'failed')" for c in (call.replace("@", ""), rebuilt))
    assert value_of(literal) == value_of(general)


@pytest.mark.parametrize("written", ["007", "-0.50", "09.09", "6/4", "-6/03", "4/2", "-0", "1/0"])
def test_a_short_number_is_read_as_one_with_spaces_is(written):
    assert value_of(f"use sys rat; rat('{written}')") == value_of(
        f"use sys rat; rat(' {written} ')"
    )
