"""Each pass's safety conditions: programs whose result would be wrong if one were dropped."""

import io

import pytest

from language.agreement import Unoptimised
from language.random_projects import with_uses
from ratlang.compiler.mode import Mode
from ratlang.compiler.program import Program
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.syntax.source import Source
from support import write_files

# A function with a loop is called, and not inlined.
HELPERS = {
    "my/put.rat": "function (L, i, a); replace_element(L, i, a)",
    "my/bump.rat": "function (L); loop { return replace_element(L, 1, element(L, 1) + 1) }",
    "my/pass_on.rat": "function (L); loop { return bump(L) }",
    "my/both.rat": "function (A, B); loop { return element(bump(A), 1) * 10 + element(B, 1) }",
    "my/popped.rat": "function (L); loop { return list[take(L, length(L) - 1), length(L)] }",
    "my/first_row.rat": "function (T); loop { return element(T, 1) }",
    "my/after.rat": "function (L, lazy x); loop { return list[L + 0, x] }",
    "my/early.rat": "function (a, b); if a { if b { return 1 } }; say('on'); 2",
    "my/redefine.rat": "function (a); if a == 2 { let a = 3 }; a",
    "my/maybe.rat": "function (a); if a { let b = 1 }; b",
    "my/reflect.rat": "function (a); use sys parse; eval(parse('a + 1'))",
    "my/checked.rat": "function (L, i); list[replace_element(L, i, 0), element(L, i + 1)]",
    "my/ratio.rat": "function (q); say(''); floor(q) + 'x'",
    "my/found.rat": """function (L); mutable x = 0;
        each i in drop(L, 3) { update x = 1; break }; element(L, x)""",
    "my/via.rat": "function (x); ratio(x)",
    "my/guarded.rat": "function (a); attempt(a + 1, 0)",
    "my/square.rat": "function (a); let x = a + a; x * x",
    "my/halves.rat": "function (a); let q = a / 2; list[floor(q), q]",
    "my/backwards.rat": "function (); let a = -'a'; let b = -'b'; b - a",
    "my/ignore.rat": "function (L, a); replace_element(L, 7, 0)",
    "my/gathers.rat": "function (...); length(args)",
    "my/pinned.rat": "function (A); let f = lazy A; if length(A) == 9 { let A = 0 }; f",
    "my/lazy_row.rat": "function (T); mutable r = 0; let f = lazy r; update r = element(T, 1); f",
    "sys/is_int.rat": "function (a); loop { return 7 }",
    "my/down.rat": "function down(n); if n == 0 { 1 + list[] } else { down(n - 1) }",
}
# `L` is owned, and so is `T` with both its rows. `one` is 1, which the compiler does not know.
START = """use sys replace_element as set;
let one = length(as_text(1));
mutable L = list[1, 2]; mutable T = list[list[0, 2], list[0, 4]];
each n in list[3] { update L = L + n };
each n in list[1, 2] { update T = set(T, n, set(element(T, n), 1, 2 * n - 1)) };
mutable x = 0; mutable y = 0; mutable r = 0;
"""
CELL = "update T = set(T, 1, set(element(T, 1), 1, 9))"
RANGE_ERROR = "`element`: position {} is out of range for a List of 3"
SET_ERROR = "`replace_element`: position {} is out of range for a List of {}"

# The code that follows START, and its value with `[` for `list[`, or else its error's message.
CASES = {
    # Lowering
    "an operand is read before the next one assigns": (
        "list[L, if 1 { update L = L + 4; 0 }]",
        "[[1, 2, 3], 0]",
    ),
    "lazy code reads a later version": ("let f = lazy L; update L = L + 4; f", "[1, 2, 3, 4]"),
    "so does lazy code that lazy code has made": (
        "attempt(if 1 { update x = lazy L }, 0); update L = L + 4; update L = L + 5; x",
        "[1, 2, 3, 4, 5]",
    ),
    "a lazy argument reads the old version": ("after(L, L)", "[[1, 2, 3, 0], [1, 2, 3]]"),
    "a List moves into a variable that lazy code reads": (
        "let f = lazy x; update x = L; f",
        "[1, 2, 3]",
    ),
    "a List moves into such a parameter": ("pinned(L)", "[1, 2, 3]"),
    "such a parameter does not borrow": (
        "update x = pinned(L); update L = set(L, 1, 7); x",
        "[1, 2, 3]",
    ),
    "such a variable does not borrow a row": (f"update x = lazy_row(T); {CELL}; x", "[1, 2]"),
    # Inlining
    "a return from inside two ifs": ("list[early(one, 1), early(one, 0)]", "[1, 2]"),
    "a parameter is defined again": ("redefine(2)", "`a` is already defined"),
    "each inlined call starts unbound": (
        "each i in list[1, 0] { maybe(i) }",
        "b: not a variable or function",
    ),
    "a callee has a scope of its own": (
        "use sys parse; let a = 5; list[reflect(1), eval(parse('a'))]",
        "[2, 5]",
    ),
    "an argument keeps its form": ("ratio(one / 2)", "`+`: 'x' is not a Rat"),
    "an inlined recursive call shares a line of the stack": (
        "down(3)",
        "`+`: list[] is not a Rat",
    ),
    "an argument is shown as it was": (
        "update L = checked(L, 3)",
        RANGE_ERROR.format(4),
    ),
    "a callee has lazy code": ("guarded(one)", "2"),
    "a callee has a variable of the same name": ("update x = one; square(one) + x", "5"),
    "a callee gathers its arguments": ("gathers(L, T)", "2"),
    "an argument is passed on": ("via(one / 2)", "`+`: 'x' is not a Rat"),
    # Simplification
    "a constant is forgotten in a loop": (
        "each i in L { update y = y + x; update x = 5 }; y",
        "10",
    ),
    "a constant is forgotten after a branch": ("if one == 2 { update x = 5 }; x", "0"),
    "an element is read again from a new List": (
        "update x = element(L, one); update L = set(L, 1, 7); list[x, element(L, one)]",
        "[1, 7]",
    ),
    "an element is read again at a new position": (
        "update x = one; element(L, x); update x = x + 1; list[x + 1, element(L, x)]",
        "[3, 2]",
    ),
    "an element is read again if its variable has changed": (
        "update x = element(L, one); update x = 8; element(L, one)",
        "1",
    ),
    "a reused result is not moved": (
        "update x = element(L, one); update y = (element(L, 2) + 0) * 0; list[element(L, 2), y]",
        "[2, 0]",
    ),
    "a result that is not read can still fail": ("element(L, 4); 0", RANGE_ERROR.format(4)),
    "a constant position can be out of range": ("element(list[1, 2, 3], 0)", RANGE_ERROR.format(0)),
    "a quotient in a variable stays": ("update x = one / 2; list[floor(x), x]", "[0, 1/2]"),
    "the greatest of one List": ("max(list[L])", "[1, 2, 3]"),
    "only 1 is a comparison's truth": ("(one < 2) == 0", "0"),
    "the length of another List": ("take(L, length(T) - 1)", "[1]"),
    "the length less two": ("take(L, length(L) - 2)", "[1]"),
    "an earlier length": (
        "update x = length(L) - 1; update L = L + 4; take(L, x)",
        "[1, 2]",
    ),
    "two are dropped": ("update L = drop(L, 2); L + 0", "[3, 0]"),
    "two are put in front": (
        "catenate(list[one, 0], catenate('ab', L))",
        "[1, 0, 97, 98, 1, 2, 3]",
    ),
    "a List that is not empty": ("list[L == list[1, 2, 3], L <> list[1, 2, 3]]", "[1, 0]"),
    "a key with a List in it": (
        "lookup(store(list[], list[L, 1], 5), reverse(list[1, L]), 0)",
        "5",
    ),
    "a quotient is read twice": ("halves(one)", "[0, 1/2]"),
    "a quotient comes from either branch": ("floor(if one == 1 { one / 2 } else { one / 3 })", "0"),
    "lazy code reads a constant": (
        "update x = list[1]; update y = attempt(x, 0); each i in L { update x = x + i }; y",
        "[1]",
    ),
    "the project replaces a primitive": ("is_int(one)", "7"),
    "a long key": (
        "lookup(store(list[], list[1, 1, 1, 1, 1, 1, L], 5),"
        " reverse(list[L, 1, 1, 1, 1, 1, 1]), 0)",
        "5",
    ),
    # Reordering
    "the update fails before the read": (
        "list[set(L, 7, 0), element(L, 8)]",
        SET_ERROR.format(7, 3),
    ),
    "a read of the new version stays behind": ("update L = set(L, 1, 7); element(L, 1)", "7"),
    "an operand is not overwritten": (
        "update x = one; update y = set(L, x, 7); update x = element(L, 3); list[x, y]",
        "[3, [7, 2, 3]]",
    ),
    "the last write wins": ("update x = set(L, 1, 7); update x = element(L, 3); x", "3"),
    "a read stays behind output": (
        "list[set(L, 1, 0), must(one == 2, 'first'), say('second'), element(L, 8)]",
        "first",
    ),
    "lazy code stays behind": (
        "let f = lazy say('late'); list[set(L, 7, 0), f, element(L, 1)]",
        SET_ERROR.format(7, 3),
    ),
    "an argument is not overwritten": (
        "let S = reverse(L); update y = ignore(S, x); update x = element(S, 1); y",
        SET_ERROR.format(7, 3),
    ),
    "only what was skipped fails first": (
        "update y = set(L, 1, 0); update x = element(L, 8); update r = element(y, 9);"
        " element(L, 1)",
        RANGE_ERROR.format(8),
    ),
    # Cell updates
    "the new row is read later": (
        "update r = set(element(T, 1), 1, 9); update T = set(T, 1, r); r",
        "[9, 2]",
    ),
    "the new row is read by lazy code": (
        "let f = lazy r; update r = set(element(T, 1), 1, 9); update T = set(T, 1, r); f",
        "[9, 2]",
    ),
    "the row is another table's": (
        "update x = reverse(T); set(T, 1, set(element(x, 1), 1, 9))",
        "[[9, 4], [3, 4]]",
    ),
    "the row is not the one that is stored": (
        "update r = set(element(T, 1), 1, 9); update T = set(T, 1, x); set(T, 2, r)",
        "[0, [9, 2]]",
    ),
    "the row is its own table": (
        "update T = set(element(T, 1), 1, 9); update T = set(T, 2, T); T",
        "[9, [9, 2]]",
    ),
    "the row goes elsewhere": (
        "update T = set(T, one + 1, set(element(T, one), 1, 9)); T",
        "[[1, 2], [9, 2]]",
    ),
    "a column is not positive": (
        "update T = set(T, 1, set(element(T, 1), one - 2, 9)); T",
        SET_ERROR.format(-1, 2),
    ),
    "a cell update was hoisted": (
        "update y = set(L, 7, 0); update T = set(T, 1, set(element(T, 1), 8, 0)); element(L, 1)",
        SET_ERROR.format(7, 3),
    ),
    "the new row is an argument": (
        "let S = reverse(T); update r = set(element(S, 1), 1, 9); put(S, 7, r)",
        SET_ERROR.format(7, 2),
    ),
    "the old table is read later": (
        "update x = set(T, 1, set(element(T, 1), 1, 9)); list[x, T]",
        "[[[9, 2], [3, 4]], [[1, 2], [3, 4]]]",
    ),
    # Ownership
    "a copy": ("update x = L; update L = set(L, 1, 7); list[x, L]", "[[1, 2, 3], [7, 2, 3]]"),
    "a read in the next round": (
        "each i in list[1, 2] { update x = L + i }; x",
        "[1, 2, 3, 2]",
    ),
    "a read after a break": (
        "loop { update x = L + 4; update x = x + 5; break }; list[length(L), x]",
        "[3, [1, 2, 3, 4, 5]]",
    ),
    "a read after the last round": (
        "each i in list[1] { update L = list[i]; update x = L + 4; update x = x + 5 }; length(L)",
        "1",
    ),
    "a read in a loop whose name is in the Scope": (
        "update x = L + 4; update x = x + 5; each i in 'a' { update y = length(L) };"
        " attempt(if 1 { each i in 'a' { 0 } }, 0); y",
        "3",
    ),
    "a read in one branch": (
        "update x = L + 4; update x = x + 5; if one == 2 { 0 } else { length(L) }",
        "3",
    ),
    "a List in itself": ("update L = L + L; L", "[1, 2, 3, [1, 2, 3]]"),
    "one List as two arguments": ("both(L, L)", "21"),
    "a callee's callee updates": (
        "update x = pass_on(L); list[element(L, 1), x]",
        "[1, [2, 2, 3]]",
    ),
    "a result through a variable": (
        "update L = bump(bump(L)); every(list[L], bump)",
        "[[4, 2, 3]]",
    ),
    "a field is read twice": (
        "let p = popped(L); update x = element(p, 1); update x = x + 7;"
        " say(''); list[x, length(element(p, 1))]",
        "[[1, 2, 7], 2]",
    ),
    "a pair is kept whole": (
        "let p = popped(L); list[element(p, 1) + 7, p]",
        "[[1, 2, 7], [[1, 2], 3]]",
    ),
    "the second of a heap": (
        "update x = list[]; each i in L { update x = heap_push(x, -i) }; element(x, 2)",
        "-1",
    ),
    "a pair of a dictionary": (
        "update x = list[]; each i in L { update x = store(x, i, 0) }; element(x, 2)",
        "[2, 0]",
    ),
    "a row outlives an update": (f"update r = element(T, 1); {CELL}; element(r, 1)", "1"),
    "a row outlives its own update": (
        "update r = element(T, 1); update T = set(T, 1, set(r, 1, 9)); say(''); element(r, 1)",
        "1",
    ),
    "a row outlives a move": (
        "update r = element(T, 1); update x = T; update x = set(x, 1, set(element(x, 1), 1, 9));"
        " say(''); element(r, 1)",
        "1",
    ),
    "a row is kept": (
        f"update r = element(T, 1); length(r); update x = list[r]; {CELL}; x",
        "[[1, 2]]",
    ),
    "a row is taken by a callee": (
        "update r = element(T, 1); update x = first_row(T); update T = set(T, 1, set(r, 1, 9));"
        " list[x, T]",
        "[[1, 2], [[9, 2], [3, 4]]]",
    ),
    "a row is taken twice": (
        "update r = element(T, 1); update x = element(T, one); update T = set(T, 1, set(r, 1, 9));"
        " list[x, T]",
        "[[1, 2], [[9, 2], [3, 4]]]",
    ),
    "a row is stored twice": (
        "update r = element(T, 1); update T = set(T, 2, r); update T = set(T, 2, set(element(T, 2),"
        " 1, 9)); T",
        "[[1, 2], [9, 2]]",
    ),
    "a row is read after another variable has updated it": (
        "update r = element(T, 1); update x = element(T, one); update T = set(T, 1, set(r, 1, 9));"
        " say(''); element(x, 1)",
        "1",
    ),
    "a row is in a variable for queues": (
        "update x = list[1]; each i in L { update x = drop(x, 1) }; if one == 2 { update r = x };"
        " update r = element(T, one); length(r)",
        "2",
    ),
    "an array is used as a queue": (
        "update L = set(L, one, 5); update L = drop(L, 1); L",
        "[2, 3]",
    ),
    "a dictionary starts with a pair": (
        "update x = list[list[1, 2]]; each i in 'a' { update x = store(x, i, 0) }; x",
        "[[1, 2], [97, 0]]",
    ),
    # Ranges
    "a position falls in a loop": (
        "update x = 2; loop { element(L, x); update x = x - 1 }",
        RANGE_ERROR.format(0),
    ),
    "a position falls along a chain": (
        "".join(f"mutable v{k} = 1;" for k in range(13))
        + "loop { element(L, v0);"
        + "".join(f"update v{k} = v{k + 1};" for k in range(12))
        + "update v12 = 0; update y = y + 1; if y > 20 { break } }",
        RANGE_ERROR.format(0),
    ),
    "a position is low on one path": (
        "update x = if one == 2 { 1 } else { 0 }; element(L, x)",
        RANGE_ERROR.format(0),
    ),
    "a position is low at a break": (
        "update x = 1; each i in L { if i == 2 { update x = 0; break } }; element(L, x)",
        RANGE_ERROR.format(0),
    ),
    "a position is low if no round runs": (
        "found(L)",
        RANGE_ERROR.format(0),
    ),
    "a remainder can be 0": ("element(L, modulo(one, 1))", RANGE_ERROR.format(0)),
    "a length can be 0": ("element(L, length(drop(T, 2)))", RANGE_ERROR.format(0)),
    "a quotient can be 0": ("element(L, floor(one / 2))", RANGE_ERROR.format(0)),
    "a quotient can be negative": (
        "element(L, floor(one / (-one)) + 1)",
        RANGE_ERROR.format(0),
    ),
    "a product of negative bounds": (
        "element(L, (one - 1) * (modulo(one, 1) - 1))",
        RANGE_ERROR.format(0),
    ),
    "a range starts low": ("each i in range(0, 1) { element(L, i) }", RANGE_ERROR.format(0)),
    "a divisor is a fraction": (
        "update x = abs(one / 2) + 1; list[3 / x, floor(4 / x), floor(4 / (abs(inf) + 1))]",
        "[2, 2, 0]",
    ),
    "a divisor is 0": ("list[modulo(3, one - 1), floor(3 / length(drop(L, 3)))]", "[nan, inf]"),
    "an update gives up its List": (
        "update L = catenate(L, range(1, 200)); update L = L + 0; length(L)",
        "204",
    ),
    "a List is owned on one path": (
        "if one == 1 { update L = reverse(T) }; update L = L + 0; length(L)",
        "3",
    ),
    "a List is owned on the other path": (
        "update x = list[1]; if one == 2 { update x = reverse(T) }; update x = x + 0; length(x)",
        "2",
    ),
    "a List is owned on the first path": (
        "if one == 2 { update L = L + 0 } else { update L = length(L) }; L + 1",
        "4",
    ),
    "taking too many gives up a List": (
        "update L = take(L, one + 8); update L = L + 0; L",
        "[1, 2, 3, 0]",
    ),
    "a divisor is an Int on one path": (
        "update x = if one == 2 { 1 } else { abs(inf) + 1 }; floor(4 / x)",
        "0",
    ),
    "a dividend is negative": ("element(L, floor(-one / 2) + 1)", RANGE_ERROR.format(0)),
    # Folding temporaries into expressions
    "effects keep their order": (
        "update x = list[must(one == 2, 'first') + 0, element(L, 9)]",
        "first",
    ),
    "a read comes before a call that updates": ("list[length(L), popped(L)]", "[3, [[1, 2], 3]]"),
    "operands are read in another order": ("backwards()", "`-`: 'a' is not a Rat"),
    "an operand that is not needed is evaluated": (
        "must(one, element(L, 4) + 0 * one)",
        RANGE_ERROR.format(4),
    ),
    # Templates of owned Lists
    "an empty stack": (
        "loop { update L = take(L, length(L) - 1) }",
        "`take`: the count is negative: -1",
    ),
    "an empty queue": (
        "update x = list[1]; each i in L { update x = drop(x, 1) }; x + 5",
        "[5]",
    ),
    "an empty heap": (
        "update x = list[]; loop { update x = heap_pop(x) }",
        "`heap_pop`: the heap is empty",
    ),
    "a List that is no heap": (
        "update x = reverse(L); loop { update x = heap_pop(x) }",
        "`heap_pop`: the first element is not the least, so this is no heap",
    ),
    "a start that is too long": (
        "update L = sublist(L, 1, one + 3); L + 0",
        "`sublist`: 4 elements from position 1 are out of range for a List of 3",
    ),
    "a middle is no rest": (
        "update x = list[one, 2, 3]; update x = sublist(x, 2, one); x + 0",
        "[2, 0]",
    ),
    "a negative position": (
        "update L = set(L, -one, 0); L",
        SET_ERROR.format(-1, 3),
    ),
    "a whole fraction as a position": (
        f"update x = one / 3 + 2/3; update r = element(T, x); {CELL}; list[r, set(L, x, 0)]",
        "[[1, 2], [0, 2, 3]]",
    ),
    "a table as a key": ("lookup(list[list[list[list[1, 2], list[3, 4]], 5]], T, 0)", "5"),
}


def outcome(root, mode):
    """The script's printed value or its error's message, its output, and the error's report."""
    output = io.StringIO()
    program = Program(Project(root), Console(io.StringIO(), output), mode)
    run = program.load(Module(Source((root / "main.rat").read_text("utf-8"))))
    try:
        return str(run()).replace("list[", "["), output.getvalue(), ""
    except RatError as error:
        return error.message, output.getvalue(), error.report()


@pytest.mark.parametrize("name", CASES)
def test_the_passes_keep_the_result(name, tmp_path):
    code, expected = CASES[name]
    write_files(tmp_path, with_uses({"main.rat": START + code, **HELPERS}))
    optimised = outcome(tmp_path, Mode())
    assert optimised[0] == expected
    assert optimised == outcome(tmp_path, Unoptimised())
