"""One slip gives one message, in the user's terms, and a fix where one is certain."""

from random import Random

import pytest

from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.syntax.diagnostic import apply_edits
from ratlang.syntax.parser import parse
from ratlang.syntax.source import Source
from ratls.analysis.analyzer import Analyzer
from ratls.check.checker import certain_fix, check, fix_all
from ratls.check.config import Config
from support import value_of

START = "use sys abs; mutable x = abs(1); update x = x + 1;\n"

# The slip, its message, and the text after its certain fix.
SLIPS = [
    ("if x > 0 { 1 } say('a')", "Missing `;` after `}`", "if x > 0 { 1 }; say('a')"),
    ("loop { break } # done\nx", "Missing `;` after `}`", "loop { break }; # done\nx"),
    ("let y = 1\ny", "Missing `;` after `1`", "let y = 1;\ny"),
    ("case x { 1 => 2 3 => 4 }", "Missing `;` after `2`", None),
    ("case x { 1 => { 2 } 3 => 4 }", "Missing `;` after `}`", "case x { 1 => { 2 }; 3 => 4 }"),
    ("case x { 1 => 2, 3 => 4 }", "Arms are separated by `;`", "case x { 1 => 2; 3 => 4 }"),
    ("case x { 1 => 2; else => 4 }", "Unexpected `else`", None),
    ("case x { 1 => 2; _ => 4 }", "`_` is not a valid name", None),
    ("case x { 1 -> 2 }", "rat has no `->` operator", None),
    ("x;; x", "Unexpected `;`", "x; x"),
    ("x != 1", "rat has no `!=` operator", "x <> 1"),
    ("x === 1", "rat has no `===` operator", "x == 1"),
    ("x =< 1", "rat has no `=<` operator", "x <= 1"),
    ("x ** 2", "rat has no `**` operator", "x ^ 2"),
    ("x ≤ 2", "rat has no `≤` operator", "x <= 2"),
    ("x − 2", "rat has no `−` operator", "x - 2"),
    ("x % 2", "rat has no `%` operator", None),
    ("x > 0 & x < 2", "rat has no `&` operator", None),
    ("x > 0 and x < 2", "`and` is not an operator", "x > 0 && x < 2"),
    ("if not x == 1 { 2 }", "`not` is not an operator", None),
    ("if x = 1 { 2 }", "`=` is not an operator", None),
    (
        "if x < 0 { 1 } else if x > 0 { 2 } else { 3 }",
        "rat has no `else if`",
        "if x < 0 { 1 } else { if x > 0 { 2 } else { 3 } }",
    ),
    (
        "if x < 0 { 1 } elif x > 0 { 2 }; x",
        "rat has no `elif`",
        "if x < 0 { 1 } else { if x > 0 { 2 } }; x",
    ),
    ("if x < 0 { 1 }; else { 2 }", "A `;` cannot come before `else`", "if x < 0 { 1 } else { 2 }"),
    ("x = 1", "An assignment starts with a keyword", "update x = 1"),
    ("y = 1; y + y", "An assignment starts with a keyword", None),
    ("x += 1", "rat has no `+=`", None),
    ("update x *= 2", "rat has no `*=`", None),
    ("let y := 1; y", "rat has no `:=` operator", "let y = 1; y"),
    (
        "let mut y = 1; update y = y",
        "A variable starts with `mutable` alone",
        "mutable y = 1; update y = y",
    ),
    ("let y: Int = 1; y", "Unexpected `:`", None),
    ("var y = 1; update y = y", "rat has no `var`", None),
    ("for y in list[1] { y }", "rat has no `for`", None),
    ("while x < 3 { update x = x + 1 }", "rat has no `while`", None),
    ("while (x < 3) { update x = x + 1 }", "rat has no `while`", None),
    ('say("text")', "Text cannot be in double quotes", "say('text')"),
    ('say("it\'s")', "Text cannot be in double quotes", None),
    ('say("a\\n")', "Text cannot be in double quotes", None),
    ("say(‘text’)", "Text cannot be in curly quotes", "say('text')"),
    ("say(“text”)", "Text cannot be in curly quotes", "say('text')"),
    ("say('it's')", "Text cannot hold a `'`", None),
    ("say('it\\'s')", "Text cannot hold a `'`", None),
    ("say('text);\nx", "This text is not closed", None),
    ("// note\nx", "`//` does not start a comment", "# note\nx"),
    ("x; // it's a note\nx", "`//` does not start a comment", "x; # it's a note\nx"),
    ("x // 2", "rat has no `//` operator", None),
    ("update x //= 2", "rat has no `//` operator", None),
    ("1,000/3", "A number cannot have a `,` in it", None),
    ("1_000e3", "A number cannot have a `_` in it", "1000e3"),
    ("x//x", "rat has no `//` operator", None),
    ("inf // 2", "rat has no `//` operator", None),
    ("length(list[4]) // (x + 1)", "rat has no `//` operator", None),
    ("element(list[1], 3 // 2)", "rat has no `//` operator", None),
    ("if x // 2 > 1 {\n    x\n}", "rat has no `//` operator", None),
    ("if x > 1 { 4 } else { 6 } // 2", "rat has no `//` operator", None),
    ("abs(x // the count\n)", "`//` does not start a comment", None),
    ("abs(x\n    // 2\n)", "`//` does not start a comment", None),
    ("x;\n// x + 2\nx", "`//` does not start a comment", "x;\n# x + 2\nx"),
    ("8÷2^2", "rat has no `÷` operator", "8 / 2^2"),
    ("x÷2", "rat has no `÷` operator", "x/2"),
    ("8/.5^2", "A number must start with a digit", "8 / 0.5^2"),
    ("if x > 1 { return.5 }", "A number must start with a digit", "if x > 1 { return 0.5 }"),
    ("1e−5", "An exponent's sign must be a plain `-`", "1e-5"),
    ("list[1] + [2]", "A List starts with `list[`", None),
    ("2 * [x + 1]", "A List starts with `list[`", None),
    ("let r = lazy length(inp()); 0 < r < 2", "Comparisons cannot be chained", None),
    ("when { x > 1 => if x > 2 { 1 }; else { 2 } }", "A `;` cannot come before `else`", None),
    ("let # why\nmut y = 1; update y = y", "A variable starts with `mutable` alone", None),
    ("x let y = 1; y", "Missing `;` after `x`", None),
    *(
        (
            f"mutable L = list[1]; {slip}; length(L)",
            "An element of a List cannot be assigned to",
            None,
        )
        for slip in ("update L[1] = 5", "L[x] = 5", "update L[1][x + 1] = 5", "L[1] += x")
    ),
    ("mutable L = list[1]; update L = L; element(L, 1) = 5", "`=` is not an operator", None),
    *(
        (slip, "rat has no anonymous functions", None)
        for slip in (
            "y => y^2",
            "let f = y => y^2; f(2)",
            "let k = 2; let f = y -> y^k; f(2)",
            "use sys every; every(list[1], y => y^2)",
            "use sys reduce; reduce(list[1], (a, b) => a + b, 0)",
            "let f = (y) => { let z = y; z + y }; f(1)",
            "let f = () => 1; f()",
            "use sys every; every(list[1], lambda y: y * 2)",
            "use sys every; every(list[1], function (y) { y * 2 })",
            "let f = fn(y) { y }; f(1)",
            "let f = \\y -> y + 1; f(1)",
            "when { x > 1 => abs(y => y); 1 => 2 }",
        )
    ),
    ("1_000_000", "A number cannot have a `_` in it", "1000000"),
    ("abs(1_000.000_1)", "A number cannot have a `_` in it", "abs(1000.0001)"),
    ("8/1_000^2", "A number cannot have a `_` in it", None),
    ("1,000", "A number cannot have a `,` in it", None),
    ("let y = 1,000,000.5; y", "A number cannot have a `,` in it", None),
    ("if x > 1,000 { 2 * (x + 1) }", "A number cannot have a `,` in it", None),
    ("2 * (x + 0,5)", "A number cannot have a `,` in it", None),
    ("abs(1 000 000)", "A number cannot have a space in it", None),
    ("1\u202f000", "A number cannot have a space in it", None),
    ("1'000'000", "A number cannot have a `'` in it", None),
    ("0x10", "rat has no hexadecimal numbers", None),
    ("abs(0xFF) + 1", "rat has no hexadecimal numbers", None),
    ("0b101", "rat has no binary numbers", None),
    ("0o17", "rat has no octal numbers", None),
    ("case x { 1 => 2,300 => 4 }", "Arms are separated by `;`", "case x { 1 => 2;300 => 4 }"),
    ("list[1,000]; x != 1", "rat has no `!=` operator", "list[1,000]; x <> 1"),
    ("/* one\ntwo */ x", "`/*` does not start a comment", None),
    ("x * .5", "A number must start with a digit", "x * 0.5"),
    ("1.2.3", "Unexpected `.`", None),
    ("3x", "Expected an operator or `;`, found `x`", None),
    ("1e999999999", "This number is too large", None),
    ("0 < x <= 2", "Comparisons cannot be chained", "0 < x && x <= 2"),
    ("0 < abs(x) < 2", "Comparisons cannot be chained", None),
    ("x == 1 == 1", "Comparisons cannot be chained", None),
    ("let list = 1; list + length(list[list])", "`list` is a keyword", None),
    ("let in = 1; in * in", "`in` is a keyword", None),
    ("each case in list[1] { abs(case) }", "`case` is a keyword", None),
    ("function (my); my + 1", "`my` is a keyword", None),
    ("größe + x", "`größe` is not a valid name", None),
    ("x +\xa01", "Unexpected no-break space (U+00A0)", "x + 1"),
    ("x +\u200b1", "Unexpected zero width space (U+200B)", "x + 1"),
    ("length([1, 2])", "A List starts with `list[`", None),
    ("let L = [1, 2]; L", "A List starts with `list[`", "let L = list[1, 2]; L"),
    ("let L = list[1]; L[1]", "Unexpected `[`", None),
    ("use sign; sign(x)", "Expected `sys`, `std`, `usr` or `my`, found `sign`", None),
    ("use sys sign, modulo; modulo(sign(x), 2)", "Unexpected `,`", None),
    ("use sys/sign; sign(x)", "Expected a function's name, found `/`", None),
    ("use auto length", "`auto` functions need no `use`", None),
    ("function (a) { a + 1 }", "A `function` statement has no block", None),
    ("function (a,); a", "Parameters cannot end with `,`", "function (a); a"),
    ("function (..., a); a", "`...` must be the last parameter", None),
    ("abs(lazy x)", "`lazy` cannot stand here", None),
    ("abs(abs(x);\nx", "Missing `)`", None),
    ("if x > 0 {\n    abs(x);\nx", "Missing `}`", None),
    ("let y = abs x); length(y)", "Expected an operator or `;`, found `x`", None),
    ("say\n    'a',\n    'b',\n)", "Expected an operator or `;` after `say`", None),
]


@pytest.mark.parametrize(("slip", "message", "mended"), SLIPS)
def test_one_slip_gives_one_finding(slip, message, mended):
    text = START + slip
    [found] = check(Module(Source(text)), Project(None))
    assert (found.rule, found.message) == ("syntax", message)
    assert found.span.start >= len(START)
    fix = certain_fix(found)
    assert (fix and apply_edits(text, fix.edits)) == (mended and START + mended)
    assert not (mended and parse(mended).errors)


@pytest.mark.parametrize("slip", [slip for slip, _, _ in SLIPS])
def test_a_fault_on_the_next_line_is_still_found(slip):
    text = f"{START}{slip};\nlength(planted, 2)"
    rules = [found.rule for found in check(Module(Source(text)), Project(None))]
    assert rules[-2:] == ["argument-count", "unknown-name"]


@pytest.mark.parametrize(
    "text",
    [
        "let not = 1; let and = not; let elif = and; let while = elif; while",
        "let mut = 1; let for = mut; if for { for }; for",
        "if while(1) { 2 }",
        "1--1 + +1",
        "list['a','b']; 'http://x' # it's \"quoted\" // twice",
    ],
)
def test_what_only_looks_like_a_slip(text):
    assert not parse(text).errors


@pytest.mark.parametrize(
    ("text", "rules"),
    [
        ("1 +;\nbreak", ["syntax", "misplaced"]),
        ("while 1 { break }", ["syntax"]),
        ("loop if 1 { 2 }; break }", ["syntax"]),
    ],
)
def test_break_is_misplaced_only_where_no_loop_can_have_been_lost(text, rules):
    assert [found.rule for found in check(Module(Source(text)), Project(None))] == rules


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("update L[1] = 5", "`update L = replace_element(L, 1, value)`"),
        ("update element(L, 1) = 5", "replace_element"),
        ("element(L, 1) = 5", "replace_element"),
        ("7 // 2", "`floor(7 / 2)`"),
        ("a * 7 // 2", "`floor(a / b)`"),
        ("7 // -2", "`floor(a / b)`"),
        ("7 // half", "A comment starts with `#`"),
        ("x => x^2", "A function is a file"),
        ("x => x^2", "`bind`"),
        ("1_000_000", "`1000000`"),
        ("1,000", "`1000`"),
        ("1,00,000", "`100000`"),
        ("let f(x) = x^2", "A function is a file"),
        ("f(x) = x^2", "A function is a file"),
        ("0,5", "`0.5`"),
        ("0x10", "`16`"),
        ("a => 1; b", "An arm belongs in `when`"),
    ],
)
def test_the_hint_says_what_to_write(text, advice):
    [error] = parse(text).errors
    assert advice in error.hint


@pytest.mark.parametrize("text", ["x÷2/3", "8/2**2", "2**4/2", "2 ** -4/2"])
def test_no_fix_is_certain_where_a_ratio_would_regroup_it(text):
    [error] = parse(text).errors
    assert [fix.certain for fix in error.fixes] == [False]


def test_fixing_foreign_arithmetic_keeps_its_value():
    """Against the same sum in rat's own operators, spaced so that no ratio can form."""
    random, compared = Random(1), 0
    operators = {"÷": "/", "×": "*", "−": "-", "**": "^", "+": "+"}
    for _ in range(300):
        first = random.choice(["8", ".5", "1_0"])
        pairs = [(random.choice([*operators]), random.choice("23")) for _ in range(3)]
        pairs[0] = random.choice([pairs[0], ("/", ".5"), ("÷", ".5"), ("÷", "1_0")])
        if [operator for operator, _ in pairs[1:]] == ["**", "**"]:
            continue
        typed = first + "".join(operator + number for operator, number in pairs)
        meant = " ".join([first, *(f"{operators.get(op, op)} {number}" for op, number in pairs)])
        fixed, _ = fix_all(Analyzer().analyse(Module(Source(typed)), Project(None)), Config())
        if not parse(fixed).errors:
            meant = meant.replace(".5", "0.5").replace("_", "")
            assert value_of(fixed) == value_of(meant), (typed, fixed)
            compared += 1
    assert compared > 100


def test_a_missing_brace_is_placed_by_indentation():
    text = "loop {\n    if a {\n        b;\n    c\n};\nd"
    [error] = parse(text).errors
    assert apply_edits(text, error.fixes[0].edits) == text.replace("b;", "b};")
    assert error.related[0].span.start == text.index("{\n        b")


@pytest.mark.parametrize(
    ("text", "is_repeating"), [("0.(3)", True), ("1.2(34)", True), ("2(3)", False), ("1.5x", False)]
)
def test_a_repeating_decimal_is_told_from_a_product(text, is_repeating):
    [error] = parse(text).errors
    assert ("repeating" in error.hint) == is_repeating
