"""One slip gives one message, in the user's terms, and a fix where one is certain."""

import pytest

from ratlang.library.module import Module
from ratlang.library.project import Project
from ratlang.syntax.diagnostic import apply_edits
from ratlang.syntax.parser import parse
from ratlang.syntax.source import Source
from ratls.analysis.checker import certain_fix, check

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
    ("x // 2", "`//` does not start a comment", None),
    ("/* one\ntwo */ x", "`/*` does not start a comment", None),
    ("x * .5", "A number must start with a digit", "x * 0.5"),
    ("1.2.3", "Unexpected `.`", None),
    ("1_000", "`_000` is not a valid name", None),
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


def test_a_missing_brace_is_placed_by_indentation():
    text = "loop {\n    if a {\n        b;\n    c\n};\nd"
    [error] = parse(text).errors
    assert apply_edits(text, error.fixes[0].edits) == text.replace("b;", "b};")
    assert error.related[0].span.start == text.index("{\n        b")
