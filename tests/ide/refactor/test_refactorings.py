"""What each refactoring writes, and when it refuses."""

import pytest

from ide.refactor.refactoring import chosen, offered, refactored
from ratlang.syntax.source import Span
from ratls.ide.refactor.refactorings import refactorings_at
from ratls.ide.refactor.toolkit.selection import Selection

VARIABLE, FUNCTION = "Extract a (lazy )?variable", "Extract a function"
PAIR = "--- my/f.rat\nfunction («a», b);\n\na - b\n--- main.rat\nuse my f;\n"
UNUSED = "--- my/f.rat\nfunction (a, «b»);\n\na\n--- main.rat\nuse my f;\n"

# The title, the project, and pieces that the changed files must hold.
RESULTS = [
    (VARIABLE, "1 + « 2 * 3 # c\n»+ 4", "let product = 2 * 3;\n1 +  product # c\n"),
    (VARIABLE, "let a = 1; let b = (a «»+ 2) * 3; b", "let total = a + 2; let b = total * 3"),
    (VARIABLE, "let a = 1; «a + 2» + 3", "let total = a + 2; total + 3"),
    (VARIABLE, "function (a);  a * «2 * a»", "let product = 2 * a; a * product"),
    (VARIABLE, "when { inp() == '' => «1 * 2» + 3 }", "{ let product = 1 * 2; product + 3 }"),
    (VARIABLE, "function (L); when { L == '' => 0; «L > 'a'» => 1 }", "let condition = L > 'a';"),
    (VARIABLE, "function (L); when { L == 1 => 0; «length(L)» > 1 => 1 }", "lazy length(L)"),
    (VARIABLE, "list[inp(), «inp()»]", "let line = lazy inp();\nlist[inp(), line]"),
    (VARIABLE, "let total = 1; («total + 2») * 2", "let total2 = total + 2"),
    (VARIABLE, "if 1 {\r\n\t«1 * 2» + 3\r\n}", "\tlet product = 1 * 2;\r\n\tproduct + 3"),
    (
        FUNCTION,  # the next round reads `a`
        "mutable a = 0;\neach i in 'ab' { say(as_text(a)); «update a = a + i» }",
        *("update a = next_a(a, i)", "function (a, i);\n\na + i\n"),
    ),
    (
        FUNCTION,  # `a` is updated later
        "«mutable a = 1; say('x');» update a = a + 1; a",
        *("mutable a = compute_a();", "let a = 1;\nsay('x');\na\n"),
    ),
    (
        FUNCTION,  # only some paths assign
        "function (c); mutable a = 1; «if c { update a = 2 }»; a",
        *("update a = next_a(c, a)", "function (c, initial_a);\n\nmutable a = initial_a;"),
    ),
    (
        FUNCTION,  # two results in a loop
        "mutable a = 0; mutable b = 1;\neach i in 'ab' { «update a = a + b; update b = a» }; a",
        *("mutable results = list[];\neach", "update b = element(results, 2)"),
    ),
    (
        FUNCTION,  # a result and a value
        "mutable a = 0; let b = if 1 { «update a = 2; a + 1» }; a + b",
        *("element(results, 2) }", "let a = 2;\nlet value = a + 1;\nlist[a, value]"),
    ),
    (
        FUNCTION,  # a scratch variable moves
        "mutable d = 0;\n«each i in 'ab' { update d = i + 1; say(list[d]) }»;\n1\n",
        "use my report;\nreport();\n1\n",
    ),
    (FUNCTION, "function (a); «if a { return 1 }; 2»", "extracted(a)", "if a { return 1 };\n2"),
    (FUNCTION, "function (a); if a { «say('x'); return a» }; 2", "{ return report(a) }"),
    (FUNCTION, "1 + «length(args)»", "function (args);"),
    (FUNCTION, "function (lazy a); if 1 { «a + a» }", "function (lazy a);\n\na + a"),
    (FUNCTION, "--- my/f.rat\nfunction g(n); n && «g(n - 1)»", "use my f as g;"),
    (FUNCTION, "function g(n); n && «g(n - 1)»", "(g, n);"),
    (
        FUNCTION,
        "say('a');\n«# Why.\nsay('b');  # How.\n»say('c')\n",
        *("say('a');\nreport();\nsay('c')", "# Why.\nsay('b') # How.\n"),
    ),
    (FUNCTION, "«say('a')»\n--- my/Report.rat\n1", "report2()"),
    ("Inline", "let «n» = 3; let x = 2; x^n/2", "x^3 / 2"),
    ("Inline", "let «n» = 2/3; let x = 2; x/n + n^2", "x/(2/3) + (2/3)^2"),
    ("Inline", "let «n» = -2; n^2 + 2^n - (n)", "(-2)^2 + 2^-2 - -2"),
    ("Inline", "let a = (1 + 2); list[«a», a - 1, 1 - a]", "list[1 + 2, 1 + 2 - 1, 1 - (1 + 2)]"),
    ("Inline", "let «a» = lazy inp(); list[a, a]", "list[inp(), inp()]"),
    ("Inline", "function (x); let «a» = x * x; a + a", "x * x + x * x"),
    ("Inline", "let «a» = inp(); let b = 1; list[b, a]", "list[b, inp()]"),
    ("Inline", "1;\nlet «a» = # why\n    2;\na", "# why\n2"),
    ("Inline", "use my f; «f»(inp(), 1)\n--- my/f.rat\nfunction (lazy a, b); b || a", "1 || inp()"),
    (
        "Inline",
        "use my f; let abs = 1; «f»(abs)\n--- my/f.rat\nfunction (a); use sys abs; abs(a)",
        *("use sys abs as abs2;", "abs2(abs)"),
    ),
    (
        "Inline",
        "use my f; «f»(inp(), inp())\n--- my/f.rat\nfunction (a, b); list[b, a]",
        "let a = inp(); let b = inp(); list[b, a]",
    ),
    ("right", f"{PAIR}f(\n    1,  # one\n    2  # two\n)\n", "2,  # two\n    1  # one"),
    ("right", f"{PAIR}--- a.rati\n--cmd my/f.rat '1 + 1' 3\n", "my/f.rat 3 '1 + 1'"),
    ("right", f"{PAIR}--- a.rati\n--cmd -my \"f('a', f(1, 2))\"\n", "\"f(f(2, 1), 'a')\""),
    ("right", f"{PAIR}--- b.rat\nuse my f as g; g(1, 2)", "g(2, 1)"),
    (
        "right",
        "--- my/f.rat\n# @example f(1, 2) => -1 within f(2, 1)\nfunction («a», b); a - b",
        "f(2, 1) => -1 within f(1, 2)",
    ),
    ("Remove", f"{UNUSED}let c = 2;\nf(1, c)\n", "use my f;\nf(1)\n"),
    ("Remove", "--- my/f.rat\nfunction f(n, «b»); n && f(n - 1, b)", "f(n); n && f(n - 1)"),
    (
        "Remove",
        "--- my/f.rat\n# @type (Int, Rat) -> Int\n# @property f(a, b) == a\nfunction (a, «b»); a",
        "(Int) -> Int\n# @property f(a) == a",
    ),
    (
        "Introduce",
        "--- my/f.rat\nfunction ();\nlet «rate» = 3;\nrate\n--- my/f.ratu\n--par\n3",
        "(rate)",
    ),
    ("Introduce", "--- my/f.rat\nfunction f(n); n && f(n - «1»)", "f(n - value, value)"),
    (
        "Introduce",
        "--- my/f.rat\nfunction (); «'a b'»\n--- a.rati\n--cmd my/f.rat",
        "rat ''\"'\"'a b",
    ),
    (
        "when",
        "function (a); «if» a > 1 { if a > 2 { 1 } } else { 3 }",
        "a <= 1 => 3;",
        "a > 2 => 1",
    ),
    ("when", "function (a); if a { 1 } else {\n# why\nif «!a» { 2 } }", "# why\n    !a => 2"),
    ("@type", "# Adds.\nfunction «»(a, ...); -a", "# Adds.\n#\n# @type (Rat, Any...) -> Rat\n"),
    (
        "@type",
        "# @example «»main(1) => 1\nfunction (a); a > 0",
        "# @type (Any) -> Bool\n# @example",
    ),
]

# The title, the project, and a part of the reason.
REFUSALS = [
    (VARIABLE, "function (a); a - «1 + 2»", "groups to the left"),
    (VARIABLE, "function (a); a + «1 + 2»", "On a List it appends"),
    (VARIABLE, "use sys tree_text; tree_text(«1 + 2»)", "how this is written"),
    (VARIABLE, "use sys show_vars; show_vars(); «1 + 2»", "every name"),
    (VARIABLE, "use sys parse; as_text(«parse('1 + a')»)", "Expression"),
    (VARIABLE, "«1 + 2» * ", "Mend"),
    (VARIABLE, "--- a.repl\n«1 + 2»", "`.repl`"),
    (FUNCTION, "function (a); «if a { return 1 }»; 2", "`return`"),
    (FUNCTION, "loop { «break» }", "`break`"),
    (FUNCTION, "«use sys abs; abs(1)»", "`use`"),
    (FUNCTION, "each i in 'ab' { «let a = i; say(list[a])» }", "Defining `a` may fail"),
    (FUNCTION, "function (c); if c { let a = 1 }; «c && a»", "may not be defined"),
    (FUNCTION, "function (c); «if c { let a = 1 }»; c && a", "only some paths"),
    (FUNCTION, "«let a = lazy inp()»; a", "`lazy`"),
    (FUNCTION, "mutable a = 1; let b = lazy a; «update a = 2; b»", "`lazy`"),
    (
        FUNCTION,
        "use sys attempt; mutable a = 1; attempt(if 1 { «update a = 2; -''» }, a)",
        "midway",
    ),
    (FUNCTION, "use sys is_mutable; mutable a = 1; «is_mutable(a)»", "names around it"),
    ("Inline", "mutable a = 1; let «b» = a; update a = 2; b", "changes on line 1"),
    ("Inline", "mutable a = 1; let «b» = a; loop { say(list[b]); update a = 2 }", "changes"),
    ("Inline", "let «a» = inp(); list[a, a]", "twice"),
    ("Inline", "let «a» = inp(); list[inp(), a]", "must run before"),
    ("Inline", "function (L); let «a» = element(L, 1); if L { a }", "not always read"),
    ("Inline", "use sys parse; let «a» = 1; a + parse('a')", "parsed"),
    ("Inline", "use my f; «f»(1)\n--- my/f.rat\nfunction (a); say(''); a", "more than one"),
    ("right", f"{PAIR}use sys bind; bind(f, 1)", "passed as a value in"),
    ("right", f"{PAIR}f(inp(), inp())", "order of the arguments"),
    ("right", f"{PAIR}f(1)", "wrong number"),
    ("right", f"{PAIR}f(1, ", "syntax error"),
    ("right", f"{PAIR}use sys parse; parse('f(1, 2)')", "parsed"),
    ("right", "--- auto/op_add.rat\nfunction («a», b); a * b", "fixed by the language"),
    ("Remove", PAIR, "reads `a`"),
    ("Remove", f"{UNUSED}f(1, inp())", "has an effect"),
    ("Remove", "--- my/f.rat\n# @property f(1) == b\nfunction («b»); 1", "`@property` reads"),
]


@pytest.mark.parametrize("case", RESULTS, ids=lambda case: case[1])
def test_a_result(project, case):
    title, text, *pieces = case
    changed = "\n".join(refactored(project, text, title).values())
    for piece in pieces:
        assert piece in changed


@pytest.mark.parametrize(("title", "text", "reason"), REFUSALS)
def test_a_refusal(project, title, text, reason):
    assert reason in chosen(project, text, title)[1].refusal()


def test_a_cursor_means_its_expression_or_its_statement(project):
    _, every = offered(project, "let a = 1; say(as_text(«»a + 1))")
    assert [each.title for each in every] == [
        "Extract a variable",
        "Extract a function",
        "Extract a function from the expression",
        "Inline `a`",
    ]


def test_the_callers_in_a_project_that_depends_on_this_one_follow(project):
    text = """
    --- lib/my/f.rat
    function («a», b); a - b
    --- app/rat.toml
    [dependencies]
    lib = { path = "../lib", prefix = "lib_" }
    --- app/main.rat
    use usr lib_f; lib_f(1, 2)
    """
    assert "lib_f(2, 1)" in refactored(project, text, "right")["app/main.rat"]


def test_every_place_of_half_typed_code_is_refused_or_done(project):
    whole = "function (a, b);\nlet c = if a { 1 } else { if b { -2 } };\nc + f(a)"
    for end in range(0, len(whole), 2):
        fixture = project(f"--- main.rat\n{whole[:end]}")
        for start in range(end + 1):
            for span in (Span(start, start), Span(start, end)):
                for each in refactorings_at(Selection(fixture.workspace, fixture.analysis, span)):
                    assert each.refusal() or not fixture.analysis.tree.errors
