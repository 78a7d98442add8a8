"""Each case marks its notes as «span». It must give those, of that rule, and no other finding."""

import pytest

from check.checking import findings_of, marked_spans, unmarked
from ratlang.syntax.diagnostic import apply_edits
from ratls.check.rules import RULES
from support import value_of

SOME = "length(args) > 0"
COUNT = "mutable n = 0; each x in L { update n = n + x }"
ADDS = f"\n--- my/f.rat\nfunction (L); {COUNT}"
PRINTS = "\n--- my/f.rat\nfunction (L); each t in L { say(t) }"
PRODUCT = "\n--- my/product.rat\nuse std store; store(list[list['name', 'nail']], 'stock', 4)"
SHOP = "\n--- my/shop.rat\nuse my product; list[product()]"

CASES = {
    "discarded-result": [
        "use std sort; let L = list[2, 1]; «sort(L)»; L",
        "let L = list[2, 1]; «L + 3»; length(L)",
        "1/3 + 1/4; 2^10; 1",
        "let x = 1/3; x + 1/4; x == 1; if x > 0 { 1 } else { 2 }; x * 2",
        "use std sort; let L = list[2, 1]; length(L); element(L, 1); sort(L); 1",
        "let n = length(inp()); if n == 0 { «1» }; each x in 'ab' { «x * 2» }",
        "function (); «1/3 + 1/4»; 1",
        "«length(args) + 1»; 1",
        "function (L); «L + 1»; L",
        "function (n); «n == 1»; n",
        "function (n); if n == 0 { «1» }; n",
        "function (n); if n == 0 { «0» }; n",
        "each x in args { «x * 2» }",
        "use my f; «f(args)»; 2\n--- my/f.rat\nfunction f(L); if L > '' { f('') } else { 1 }",
        "use sys every; «every(args, as_text)»; 1",
        "use sys every; every(args, say); 1",
        "use sys every; function (f, L); every(L, f); 1",
        "function (); use my f; f(1); 2\n--- my/f.rat\nfunction (n); must(n > 0, 'no'); n",
        "use my f; f(args); 2" + PRINTS,
        "function (lazy a); a; 1",
        "function (f); f(1); 1",
        "function (); inp(); length(inp()); 1",
        f"{SOME} && say('some'); 1",
        "case length(args) { 0 => 0; 1 => say('one') }; 1",
        "function (); 1 + 2; 3\n--- auto/op_add.rat\nfunction (a, b); say(as_text(a + b))",
    ],
    "fixed-comparison": [
        "each c in inp() { if «c == ' '» { say('gap') } }",
        "function (L); if «L < 5» { say('few') }; length(L)",
        "«inp() == 5»",
        "«length <> 0»",
        "case element(inp(), 1) { «'y'» => 1; 110 => 0 }",
        "use sys inkey; «inkey(0) == 'q'»",
        "# @example main('a') => 0\nfunction (t); each c in t { if «c == ' '» { return 1 } }",
        "# @example main(list['a']) => 0\nfunction (L); element(L, 1) == ' '",
        "function (a); a == ' '",
        "inp() == 'y' || inp() == list[]",
        "length(args) < list[]",
        "use sys is_list; let a = 1; is_list(a) && a == ''",
        f"let a = if {SOME} {{ args }} else {{ 0 }}; a == 0",
        "1 == 'a'\n--- auto/op_eq.rat\nfunction (a, b); 1",
    ],
    "split-append": [
        "mutable L = list[]; each i in args { update L = L + «i^2 + 1» }; L",
        "function (a, b); list[] + «a - b»",
        "function (L, i); length(L + «i + 1») + length(L)",
        "function (L); reverse(L) + «element(L, 1) + element(L, 2)»",
        "function (d); '' + «48 + d»",
        "function (a, b); list[] + a + b",
        "function (a); list[] + (2 * a) + 1",
        "function (c); 'a' + c + 10",
        "function (a, b); a + b^2 + 1",
        "list[] + 1 + 2",
    ],
    "missing-result": [
        "# @type (List) -> Int\nfunction (L); mutable n = 0; «each x in L { update n = n + x }»",
        "# @type () -> Rat\nfunction (); mutable n = 1; say(''); «update n = n * 2»",
        "# @example main(1) => 2\nfunction (a); mutable n = a; «update n = n * 2»",
        "use my f; «f(args)» + 1" + ADDS,
        "use my f; «f(args)»" + ADDS,
        "use my f; let a = «f(args)»; a" + PRINTS,
        "use my f; f(args)" + PRINTS,
        f"function (L); {COUNT}",
        "# @type (List) -> Int\nfunction (L); each t in L { say(t) }",
        "# @type (List) -> Bool\nfunction (L); each x in L { if x == 2 { return 1 } }",
        "# @type () -> Rat\nfunction (); loop { if inp() == '' { return 1 } }",
    ],
    "fractional-position": [
        "element(args, «length(args) / 2»)",
        "use std take; let m = (length(args) + 1) / 2; list[element(args, «m»), take(args, m)]",
        "use std drop; if length(args) < 2 { return args }; drop(args, «length(args) * 0.5»)",
        "function (L, low, high); element(L, «(low + high) / 2»)",
        "sublist(args, 1, «length(args) / 3»)",
        "use std floor; element(args, floor(length(args) / 2))",
        "use sys modulo; let n = length(args); if modulo(n, 2) == 0 { element(args, n / 2) }",
        "function (L, n); element(L, n * (n + 1) / 2)",
        "use std steps; each n in steps(2, 10, 2) { say(element(args, n / 2)) }",
    ],
    "unknown-key": [
        "use std lookup; use std store; lookup(store(list[], 'stock', 1), «'stok'», 0)",
        "use std without_key; without_key(list[list['stock', 1]], «'Stock'»)",
        "use std lookup; use my product; lookup(product(), «'stok'», 0)" + PRODUCT,
        "use std lookup; use my shop; lookup(element(shop(), 1), «'nmae'», '')" + SHOP + PRODUCT,
        "use std lookup; use my product; lookup(product(), 'stock', 0)" + PRODUCT,
        "use std lookup; use my product; lookup(product(), 'price', 0)" + PRODUCT,
        "use std lookup; function (p); say('name names'); lookup(p + list['name', 1], 'names', 0)",
        "use std lookup; function (p); lookup(p, 'name', 0) == lookup(p, 'names', 0)",
    ],
    "coarse-eps": [
        "use std pi; pi(«30»)",
        "use std root; let places = 10; root(2, 2, «places»)",
        "use std root; root(2, 30, 1)",
        "use std pi; pi(1e-30)",
        "use std exp; exp(100, 1e20)",
        "use my pi; pi(30)\n--- my/pi.rat\nfunction (eps); eps",
    ],
    "joined-line": [
        "function (a);\nlet b = a * 2\n«-»a;\nb",
        "function (a);\nif a > 0 { return a }\n«-»a",
        "function (a);\nif a < 0 {\n    say('below')\n    «-»a\n}",
        "function (a);\na * 2\n    - a",
        "function (a);\na * 2\n+ a\n- 1",
        "function (a);\n(a * 2\n- a)",
        "function (a);\nsay('a');\n-a",
    ],
    "unused-parameter": [
        "function (a, «b»); a",
        "function (a, unused_b); a",
        "function (a, ...); a",
        "function (a); use sys nyi; nyi('later')",
        "function (a); use sys parse; parse(inp())",
        "function (lazy a); use sys var_name; var_name(a)",
    ],
}


@pytest.mark.parametrize(("rule", "case"), [(r, case) for r in CASES for case in CASES[r]])
def test_note(rule, case):
    found = findings_of(unmarked(case))
    assert [(each.rule, each.severity, each.span.start, each.span.end) for each in found] == [
        (rule, "note", *span) for span in marked_spans(case)
    ]
    assert not any(fix.certain for each in found for fix in each.fixes)


@pytest.mark.parametrize("rule", [name for name in RULES if RULES[name].severity == "note"])
def test_each_note_has_cases_of_both_kinds(rule):
    assert {"«" in case for case in CASES[rule]} == {True, False}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("use std sort; let L = list[2, 1]; sort(L); L", "list[1, 2]"),
        ("mutable n = 1; update n = n + 1; n * 3; n", "6"),
        ("if length(args) == 0 { 7 }; 8", "7"),
        ("element('a b', 2) == ' '", "1"),
        ("let L = list[9]; L < 5", "1"),
        ("use std unique; let L = unique(list[7, 8, 9]); element(L, length(L) / 2)", "7"),
        ("use std lookup; lookup(list[list['stock', 4]], 'stok', 0)", "4"),
        ("let i = 3; list[] + i^2 + 1", "list[10]"),
        ("# @type (Any...) -> Rat\nmutable n = 1; each k in list[2] { update n = n + k }", "3"),
        ("use std pi; round(1000 * pi(5))", "3142"),
        ("let a = 3;\nsay('')\n-a", "-3"),
        ("element(list[4, 5], 0)", "4"),
        ("element(list[4, 5], 3 / 2)", "4"),
        ("use std max; max(1, 2)", "2"),
    ],
)
def test_the_first_fix_gives_what_was_meant(text, value):
    [found] = findings_of(text)
    fixed = apply_edits(text, found.fixes[0].edits)
    assert not findings_of(fixed)
    assert value_of(fixed) == value
