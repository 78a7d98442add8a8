"""Each case marks its findings as «span». It must give those, of that rule, and no others."""

import re

import pytest

from check.checking import findings_of
from ratls.analysis.rules import RULES

DOUBLE = "\n--- my/double.rat\nfunction (r); 2 * r"
TYPED = "\n--- my/typed.rat\n# @type (Int) -> Text\nfunction (n); as_text(n)"
UNLESS = "\n--- my/unless.rat\nfunction (c, lazy a); if !c { a }"
FAIL = "\n--- my/fail.rat\nuse sys gbye; gbye('no')"
SOME = "length(args) > 0"

CASES = {
    "syntax": ["1 «!=» 2", "1 «!=» 2  # ratls: ignore[syntax]", "'!=' # !="],
    "misplaced": [
        "«break»",
        "loop { break }; «break»",
        f"if {SOME} {{ «use sys abs» }}; abs(1)",
        "function (a); «function (b)»; a + b",
        "let z = lazy if 1 { «return 1» }; z",
        "use my unless; loop { unless(0, if 1 { «break» }) }" + UNLESS,
        "loop { inp() == '' && if 1 { break } }",
        "let z = lazy if 1 { loop { break } }; z",
        "abs(a); use sys abs; function (a)",
    ],
    "unknown-name": [
        "«nope»",
        "«abs»(1)",
        "«a»; let a = 1",
        "let a = «a» + 1",
        "update «total» = 1; update total = total + 1",
        "let speed = 1; «sped»",
        "each x in args { x }; «x»",
        "each x in args { break }; «x»",
        "function (x); «args»",
        "function (n); «main»(n)",
        f"if {SOME} {{ let a = 1; return a }}; «a»",
        f"if {SOME} {{ let a = 1 }} else {{ «a» }}",
        "let z = lazy «nope»; z",
        "use sys attempt; attempt(nope, «neither»)",
        "use sys is_evald; let z = lazy nope; is_evald(z)",
        "use sys is_evald; let y = lazy nope; let z = lazy y + 1; is_evald(z)",
        "use sys is_evald; mutable z = lazy nope; is_evald(z); update z = 1; z",
        "use sys is_evald; let y = lazy nope; let z = lazy is_evald(y); z",
        "use sys is_evald; let z = lazy «nope»; is_evald(z); z",
        "use sys is_evald; let y = lazy «nope»; let z = lazy y; is_evald(y); z",
        "use sys attempt; let z = lazy «nope»; attempt(1, z)",
        "use sys parse; parse('1'); «nope»",
        "function main(n); main(n)",
        "let z = lazy later; let later = 1; z",
        "helper()\n--- auto/helper.rat\n1",
        "use sys is_var; if is_var(x) { x }",
        "use sys parse; parse('if 1 { let y = 2 }'); y",
        "use sys attempt; let try = attempt; try(nope, 0)",
        "use sys tree_text as show; show(a + b(c))",
    ],
    "unknown-function": [
        "use sys «sum»; sum(args)",
        "use my «nope»; nope(1, 2)",
        "use sys «length»",
        "# «@native»\nfunction ();",
        "use my double; double(1)" + DOUBLE,
    ],
    "redefinition": [
        "let a = 1; let «a» = 2; a",
        "mutable a = 1; mutable «a» = 2; a",
        f"let a = 1; if {SOME} {{ let «a» = 2 }}; a",
        "let «length» = 1; length",
        "let «args» = 1; args",
        "function (a, «a»); a",
        "function (n); let «n» = 1; n",
        "function («reverse»); 1",
        "use sys abs; use sys sign as «abs»; abs(1)",
        "use sys abs; let «abs» = 1; abs",
        "each x in args { each «x» in args { x } }",
        f"if {SOME} {{ let a = 1 }} else {{ let a = 2 }}; a",
        "each x in args { x }; each x in args { x }; let x = 1; x",
        f"if {SOME} {{ let a = 1; return a }}; let a = 2; a",
        "use sys is_var; let x = 1; if !is_var(x) { let x = 2 }; x",
    ],
    "update-constant": [
        "let a = 1; update «a» = 2; a",
        "function (n); update «n» = 1",
        "each x in args { update «x» = 1 }",
        "use sys abs; update «abs» = 1",
        "update «length» = 1",
        "mutable a = 1; update a = lazy 2; a",
        f"if {SOME} {{ let a = 1 }} else {{ mutable a = 2; update a = 3 }}; a",
    ],
    "argument-count": [
        "«length()»",
        "«length(1, 2)»",
        "use my double; «double(1, 2)»" + DOUBLE,
        "let size = length; «size()»",
        "«(length)()»",
        "function f(a, ...); «f()»",
        "switch «(length)» 1 { 2 => 3 }",
        "1 «+» 2\n--- auto/op_add.rat\nfunction (a); a",
        "use sys reduce; reduce(args, «length», 0)",
        "use sys every; every(args, length)",
        "say(); say('a', 'b', 'c')",
        "mutable f = length; update f = catenate; f(args, args)",
        "use my broken; broken(1, 2, 3)\n--- my/broken.rat\nfunction (a b",
        "use sys is_evald; is_evald(length())",
    ],
    "wrong-type": [
        "use sys attempt; let z = lazy element(1, 1); attempt(z, 5)",
        "use sys attempt; let z = element(«1», 1); attempt(z, 5)",
        "«'a'» * 2",
        "1 + «'a'»",
        "'ab' - «'b'»",
        "-«args»",
        "«length» + 1",
        "4^«(1/2)»",
        "4^«(1 / 2)»",
        "say(«5»)",
        "say(«list['a']»)",
        "element(args, «1/2»)",
        "each x in «5» { x }",
        "each c in 'ab' { say(«c») }",
        "let n = 5; «n»(1)",
        "switch «(5)» 1 { 2 => 3 }",
        "let a = 1; let b = a * 2; length(«b»)",
        "«inp()» * 2",
        "length(«length(args)») + 1",
        "(«'a'» * 2) * 3",
        "mutable v = 1; update v = 'a'; «v» * 2",
        f"let v = if {SOME} {{ 1 }} else {{ 1/2 }}; length(«v»)",
        "use my double; double(«'a'»)" + DOUBLE,
        "use my double; length(«double(1)»)" + DOUBLE,
        "use my typed; typed(«'a'»)" + TYPED,
        "use my typed; «typed(1)» * 2" + TYPED,
        "# @type (Text) -> Any\nfunction (t); «t» * 2",
        "# @type () -> List\nfunction (); «5»",
        "# @type (Bool) -> List\nfunction (b); if b { return «5» }; list[]",
        "# @type () -> List\nfunction (); «loop { break }»",
        "# @type () -> List\nfunction (); loop { return list[] }",
        "# @type (Bool) -> Text\nfunction (b); case b { 0 => return 'n'; 1 => return 'y' }",
        "'a' < 1; length == 'a'; args + length",
        "mutable v = 'a'; update v = 1; v * 2",
        f"let v = if {SOME} {{ 1 }} else {{ 'a' }}; length(v)",
        "mutable v = 0; each x in args { if x == 2 { say(v) }; update v = 'a' }",
        "mutable v = 'a'; let z = lazy v * 2; update v = 3; z",
        "use my unless; mutable v = 1; unless(0, if 1 { update v = 'a' }); say(v)" + UNLESS,
        "use sys parse; mutable v = 1; parse('update v = args'); length(v)",
        "use sys is_list; let v = 5; if is_list(v) { length(v) }",
        "use my size; size(5)\n--- my/size.rat\nfunction (a); if a < '' { return 1 }; length(a)",
        "'a' * 2\n--- auto/op_mul.rat\nfunction (a, b); catenate(a, a)",
        "4^(4/2); 4^2.0; say(list[72, 105], list[])",
    ],
    "maybe-undefined": [
        f"if {SOME} {{ let a = 1 }}; «a» + a",
        f"if {SOME} {{ mutable a = 1 }}; update «a» = 2; a",
        f"if {SOME} {{ let a = 1 }}; let «a» = 2; a",
        "case length(args) { 0 => let a = 1; 1 => let a = 2 }; «a»",
        "each x in args { let a = x; break }; «a»",
        f"{SOME} && if 1 {{ let a = 1 }} else {{ let a = 2 }}; «a»",
        f"when {{ {SOME} => let a = 1; 1 => let a = 2 }}; a",
        "loop { if inp() == '' { let a = 1; break } }; a",
        f"use sys gbye; if {SOME} {{ let a = 1 }} else {{ gbye('no') }}; a",
        f"if {SOME} {{ let a = 1 }} else {{ must(0, 'no') }}; a",
        f"use my fail; if {SOME} {{ let a = 1 }} else {{ fail() }}; a" + FAIL,
    ],
    "definition-in-loop": [
        "each x in args { let «a» = x; say(a) }",
        "loop { let «line» = inp(); if line == '' { break } }",
        "each x in args { loop { let «a» = x; say(a); break } }",
        "each x in args { if x { let a = x; return a } }",
        "loop { let a = inp(); say(a); break }",
        "each x in args { each y in args { x + y } }",
        "use sys is_var; each x in args { if !is_var(a) { let a = x } }; a",
    ],
    "ratio-literal": [
        "function (x); x/«2/3»",
        "«2/3»^2",
        "2^«4/2»",
        "2^-«4/2»",
        "function (x); x / «1/2»^3",
        "function (x); x * 2/3 + 1/2^x + x / (2/3) + (2/3)^2 + x / 2 / 3 + 1/2/3",
    ],
    "non-bool-condition": [
        "if «length(args)» { 1 }",
        "if «args» { 1 }",
        "if «length» { 1 }",
        "!«length(args)»",
        "when { «2» => 1 }",
        f"if {SOME} && «length(args)» {{ 1 }}",
        "«length(args)» || 1",
        "must(«length(args)», 'none')",
        "# @type (Int) -> Any\nfunction (n); if «n» { 1 }",
        "function (a); if a { 1 }",
        f"{SOME} && say('some')",
        "mutable on = 0; each x in args { if on { say(x) }; update on = 1 - on }",
        "function (a, b); if (a > 0) * (b > 0) { 1 }",
        "use sys modulo; use std rand; if modulo(length(args), 2) || rand(0, 1) { 1 }",
        "case length(args) { 2 => 1 }",
    ],
    "list-append": [
        "«'a' + 'b'» + 'c'",
        "say(«'n = ' + as_text(1)»)",
        "«list[1] + list[2]»",
        "mutable t = ''; each x in args { update t = «t + as_text(x)» }; t",
        "'a' + 98",
        "list['a'] + 'b'",
        "mutable rows = list[]; each x in args { update rows = rows + list[x] }; rows",
    ],
    "unused-use": [
        "«use sys abs»; 1",
        "«use sys abs as size»; 1",
        "use sys abs; abs",
        "# @example abs(main()) => 1\nuse sys abs; 1",
        "use sys abs; use sys parse; parse(inp())",
    ],
    "unused-name": [
        "let «a» = 1",
        "mutable «a» = 1; update a = 2",
        f"if {SOME} {{ let «a» = 1 }} else {{ let a = 2 }}",
        "function (n); each x in n { 1 }",
        "use sys variable; let a = 1; variable(inp())",
        "use sys show_vars; let a = 1; show_vars()",
    ],
    "never-updated": [
        "mutable «a» = 1; a",
        "mutable a = 1; each x in args { update a = x }; a",
        "use sys is_mutable; mutable a = 1; is_mutable(a)",
        "use sys parse; mutable a = 1; parse(inp()); a",
    ],
    "unreachable": [
        "return 1; «say('a'); 2»",
        "loop { break; «1» }",
        "use sys nyi; nyi('a'); «1»",
        "must(0, 'no'); «1»",
        f"if {SOME} {{ return 1 }} else {{ return 2 }}; «3»",
        "loop { return 1 }; «2»",
        f"when {{ 1 => 2; «{SOME} => 3» }}",
        "return abs(1); use sys abs",
        "each x in args { return x }; 0",
        "use sys attempt; use sys gbye; attempt(gbye('a'), 0); 1",
        "use my fail; fail(); 1" + FAIL,
    ],
    "duplicate-arm": [
        "case length(args) { 1 => 2; «1» => 3 }",
        "case length(args) { 1/2 => 2; «0.5» => 3 }",
        "case inp() { 'a' => 2; «list[97]» => 3 }",
        "function (x); when { x > 0 => 1; «x>0» => 2 }",
        "when { inp() == '' => 1; inp() == '' => 2 }",
        "function (lazy x); when { x => 1; x => 2 }",
    ],
    "endless-loop": [
        "«loop» { say('a') }; 1",
        "«loop» { loop { break } }",
        "loop { loop { return 1 } }",
        "use sys gbye; loop { if inp() == '' { gbye('done') } }",
        "use my fail; loop { if inp() == '' { fail() } }" + FAIL,
    ],
    "doc-comment": [
        "# One.\n\n«# @example main() => 1»\n1",
        "# @type (Rat) -> Rat\nfunction (r);\n«# @example main(1) => 1»\nr",
        "function (r); «# @type (Rat) -> Rat»\nr",
        "#!/usr/bin/env rat\n\n# @type (Rat) -> Rat\nfunction (r);\n# see @type\n# @types\nr",
        "# «@returns one»\n1",
        "# «@type Rat»\n1",
        "# «@type (Number) -> Rat»\nfunction (n); n",
        "# @type «(Rat, Rat) -> Rat»\nfunction (n); n",
        "# «@example main(1)»\n1",
        "# @example «mian»(1) => 1\nfunction (n); n",
        "# @example «main(1, 2)» => 1\nfunction (n); n",
        "# @example main(1) => «nope»\nfunction (n); n",
        "# Mail a@b.\n# @type (Rat, Text...) -> Rat\n# @example main(1) => 1\nfunction (n, ...); n",
        "1 # @whatever",
    ],
    "unused-suppression": [
        "1 «# ratls: ignore[unused-name]»",
        "1 «# ratls: ignore[unusd-name]»",
        "1 «# ratls: ignore»",
        "let a = 1 «# ratls: ignore[unused-name, wrong-type]»",
        "let a = 'a' * 2 # ratls: ignore[unused-name, wrong-type] on purpose",
        "'# ratls: ignore[unused-name]'",
    ],
}


@pytest.mark.parametrize(("rule", "case"), [(r, case) for r in CASES for case in CASES[r]])
def test_rule(rule, case):
    marks = [found.start() - index for index, found in enumerate(re.finditer("[«»]", case))]
    found = findings_of(re.sub("[«»]", "", case))
    assert [(each.rule, each.span.start, each.span.end) for each in found] == [
        (rule, *span) for span in zip(marks[::2], marks[1::2], strict=True)
    ]


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_has_cases_of_both_kinds(rule):
    assert {"«" in case for case in CASES[rule]} == {True, False}


@pytest.mark.parametrize(
    ("text", "severity"),
    [
        ("use my double; double('a')" + DOUBLE, "error"),
        ("use my typed; typed('a')" + TYPED, "warning"),
        ("use my typed; typed(1) * 2" + TYPED, "warning"),
        ("# @type (Text) -> Any\nfunction (t); t * 2", "warning"),
        ("use sys every; every(args, catenate)", "warning"),
        ("use sys parse; parse(inp()); nope", "warning"),
    ],
)
def test_only_what_is_sure_to_fail_is_an_error(text, severity):
    assert [found.severity for found in findings_of(text)] == [severity]


def test_functions_that_call_each_other():
    text = (
        "function (n); use my odd; if n == 0 { 1 } else { odd(n - 1, 2) }"
        "\n--- my/odd.rat\nfunction (n); use my main; if n == 0 { 0 } else { main(n - 1) }"
    )
    assert [found.rule for found in findings_of(text)] == ["argument-count"]
