import pytest

from ide.fixture import bracketed_line
from ratls.ide.run.selection.messages import MAX_CHARACTERS, Run
from ratls.ide.run.selection.running import run_selection
from support import CONFORMANCE, REPOSITORY, value_of

# A statement that must not run.
FAIL = "must(0, 'it ran')"


@pytest.fixture
def run(project):
    def run(text, **options):
        fixture, output = project(text), []
        buffers = {fixture.key: fixture.analysis.source.text}
        request = Run(fixture.key, fixture.span, buffers, [fixture.root], **options)
        outcome = run_selection(request, output.append)
        outcome.output = "".join(output)
        return outcome

    return run


@pytest.fixture
def value(run):
    def value(text, **options):
        outcome = run(text, **options)
        assert (outcome.error, outcome.needs) == (None, [])
        return outcome.value

    return value


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("$01 + 2$0", "3"),
        ("$01 + 2$0 * 3", "3"),
        ("1 + $02 * 3$0", "6"),
        ("$0  1 + 2;  # three\n$0", "3"),
        ("$0let a = 2; a * a;$0 a", "4"),
        ("$0let a = 2$0", "0"),
        ("let $0a$0 = 2 + 3", "5"),
        ("mutable a = 2; update $0a$0 = a + 3", "5"),
        ("list[1, $02 + 3,$0 4]", "5"),
        ("if 0 $0{ let a = 1; a + 1 }$0", "2"),
        ("use sys $0abs$0", "_fn(sys/abs)"),
        ("$0use sys abs;$0", "0"),
        ("$0use sys abs; abs(-2)$0", "2"),
        ("$0return 7$0; 8", "7"),
        ("loop { $0break$0 }", "0"),
        ("loop { $0if 1 { break }; 5$0 }", "0"),
        ("let a = 1;\na +$0 1;\na + 2", "2"),
        ("let a = 1;\na + 1;$0\na + 2", "2"),
        ("let a = 1;\na + 1;  # here$0\na + 2", "2"),
        ("let a = 1; 5;$0a + 2", "3"),
        ("let a = 1;\n$0  a + 2", "3"),
        ("let a = 1;\nif a {\n  5;\n$0\n  6\n}", "6"),
        ("let a = 1;\nif a { 5$0; 6 }", "6"),
        ("\ufeff$01 + 2$0", "3"),
    ],
)
def test_what_is_selected(value, text, expected):
    assert value(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"let a = 2; {FAIL}; let b = {FAIL}; let c = a * 3; $0c$0; {FAIL}", "6"),
        ("mutable a = 1; update a = a + 1; $0a$0; update a = 9", "2"),
        (f"mutable a = 1; update a = {FAIL}; update a = 5; $0a$0", "5"),
        ("mutable a = 1; if 0 { update a = 2 }; $0a$0", "1"),
        ("mutable a = 1; $0update a = 5; a$0", "5"),
        (f"mutable a = 1; let b = a; update a = {FAIL}; $0b$0", "1"),
        ("mutable s = 0; each i in list[1, 2, 3] { update s = s + i }; $0s$0", "6"),
        (
            "mutable n = 1; let top = 99; loop { if n > top { break }; update n = n * 2 }; $0n$0",
            "128",
        ),
        ("let a = 1; loop { }; $0a$0", "1"),
        ("if 0 { let a = 1 } else { let a = 2 }; $0a$0", "2"),
        ("when { 0 => let a = 1; 1 => let a = 2 }; $0a$0", "2"),
        ("mutable a = 1; let b = if 1 { update a = 2; 3 }; $0a$0", "2"),
        ("mutable a = 1; if 1 { update a = 2; 3 } + $0a$0", "2"),
        ("function (n); if n < 0 { return 0 }; let a = 4; $0a$0", "4"),
        ("function (n); mutable a = 4; if n { update a = 5; return a }; $0a$0", "4"),
        ("mutable a = 1; loop { if 1 { update a = 2; break } }; $0a$0", "2"),
        ("$0abs(-2)$0; use sys abs", "2"),
        ("use sys abs as size; $0size(-2)$0", "2"),
        ("use sys abs; let f = abs; $0f(-2)$0", "2"),
        ("use my missing; $01$0", "1"),
        (
            "function f(n); if n < 2 { 1 } else { n * f(n - 1) + 0 * length(list[$0f$0]) }",
            "_fn(main)",
        ),
    ],
)
def test_only_what_it_depends_on_runs(value, text, expected):
    assert value(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"let a = 1; if {FAIL} {{ let b = a + 1; $0b$0 }}", "2"),
        ("mutable a = 1; if 1 { update a = 2 } else { $0a$0 }", "1"),
        ("if 1 { let a = 1 } else { let a = 2; $0a$0 }", "2"),
        (f"mutable a = 1; case {FAIL} {{ 1 => update a = 2; {FAIL} => $0a + 10$0 }}", "11"),
        ("mutable a = 1; when { 1 => update a = 2 } else { $0a$0 }", "1"),
        ("let a = 3; 0 && $0a$0", "3"),
        ("mutable a = 1; loop { update a = a * 3; $0a$0; update a = a + 1 }", "3"),
        (f"mutable a = 1; loop {{ let b = a; update a = {FAIL}; $0b$0 }}", "1"),
        ("mutable a = 1; loop { if a { update a = 7; break }; $0a$0 }", "1"),
        ("mutable a = 0; loop { each i in list[1, 2] { update a = a + i }; $0a$0 }", "3"),
        ("mutable a = 0; each i in list[1, 2] { update a = a + 5; $0a$0 }", "5"),
        ("let L = list[1, 2]; each i in $0L + 3$0 { i }", "list[1, 2, 3]"),
    ],
)
def test_branches_are_taken_and_loops_are_in_their_first_round(value, text, expected):
    assert value(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("mutable a = 1; let b = lazy a * 2; update a = 5; $0b$0", "10"),
        ("let b = lazy a * 2; let a = 4; $0b$0", "8"),
        ("let c = lazy b; let b = lazy a; let a = 4; $0c$0", "4"),
        (f"mutable a = 1; let b = lazy a; let c = b; update a = {FAIL}; $0c$0", "1"),
        ("mutable n = 0; let tick = lazy if 1 { update n = n + 1 }; tick; tick; $0n$0", "2"),
        ("function (n); $0let b = lazy n; 1$0", "1"),
        ("use sys parse; let a = 2; $0eval(parse('a + 1'))$0", "3"),
        ("use sys parse; let a = 2; $0parse('a + 1')$0", "op_add(a, 1)"),
        (f"use sys parse; let a = 2; let b = {FAIL}; let t = 'a'; $00 + parse(t)$0", "2"),
        ("use sys parse; let ab = 2; $00 + parse(catenate('a', 'b'))$0", "2"),
        ("use sys parse; mutable a = 1; let e = parse('a * 2'); update a = 4; $0e$0", "8"),
        ("use sys parse; mutable a = 1; eval(parse('update a = 7')); $0a$0", "7"),
        ("use sys parse; mutable a = 1; eval(parse(catenate('update a', '= 7'))); $0a$0", "7"),
        ("use sys parse; use sys abs; $00 + parse('abs(-3)')$0", "3"),
        ("use sys variable; let a = 2; $0variable('a') + 1$0", "3"),
        ("use sys is_var; let a = 2; $0list[is_var(a), is_var(b)]$0; let b = 1", "list[1, 0]"),
        ("use sys is_mutable; mutable a = 2; $0is_mutable(a)$0", "1"),
    ],
)
def test_lazy_code_and_reflection(value, text, expected):
    assert value(text) == expected


def test_show_vars_sees_every_variable(run):
    outcome = run("use sys show_vars; mutable a = list[]; let b = 1; $0show_vars()$0; let c = 1")
    assert outcome.output == "* a: List\n  b: Rat\n"


@pytest.mark.parametrize(
    "text",
    [
        "let a = inp(); let b = inp(); $0b$0",
        "inp(); $0inp()$0",
        "input('?'); let b = input('?'); inp(); $0b$0",
        "if inp() == 'x' { $0inp()$0 }",
        "list[inp(), $0inp()$0]",
        "each c in list[1] { inp() }; $0inp()$0",
        "let next = lazy inp(); next; $0next$0",
        "let f = inp; let g = f; g(); $0f()$0",
        "use sys inkey; each c in 'one.' { inkey(0) }; $0inp()$0",
        "use my ask; ask(); $0ask()$0\n--- my/ask.rat\nuse my line; line()\n--- my/line.rat\ninp()",
    ],
)
def test_a_read_depends_on_the_reads_before_it(run, text):
    outcome = run(text, stdin="one\ntwo\nthree\n")
    assert (outcome.text, outcome.output) == ("two", "")


def test_reads_do_not_run_for_code_that_reads_nothing(value):
    assert value("must(inp() == 'x', 'it ran'); $01$0") == "1"


def test_only_the_selections_output_is_kept(run):
    outcome = run("let a = say('before'); $0say('one'); out('two'); a$0; say('after')")
    assert (outcome.output, outcome.value) == ("one\ntwo", "0")


def test_a_lazy_definition_writes_when_the_selection_reads_it(run):
    assert run("let a = lazy out('x'); $0a + a$0").output == "xx"


@pytest.mark.parametrize(
    ("text", "needs"),
    [
        ("function (a, b, c); let d = c + a; $0d$0", ["a", "c"]),
        ("function ($0a$0)", ["a"]),
        ("function (a, ...); $0args$0", ["args"]),
        ("$0length(args)$0", ["args"]),
        ("function (n); each i in list[1] { each j in list[2] { $0i * n$0 } }", ["n", "i"]),
        ("each $0i$0 in list[1] { }", ["i"]),
        ("function (n); let a = lazy n; $0a$0", ["n"]),
        ("use sys parse; function (n, m); $0parse('n') + 1$0", ["n"]),
        ("# @example main('') => 1\nfunction (t); each c in t { $0c$0 }", ["c"]),
        ("# @example main(1) => 1\nfunction (t); each c in t { $0c$0 }", ["c"]),
        ("# @example main(1) => 1\nfunction (n); each c in 'ab' { $0c + n$0 }", ["c"]),
        ("# @example 1 => 1\nfunction (n); $0n$0", ["n"]),
        ("# @example main(1, 2) => 1\nfunction (n); $0n$0", ["n"]),
    ],
)
def test_needs_are_listed_and_nothing_runs(run, text, needs):
    outcome = run(text)
    assert (outcome.needs, outcome.value, outcome.error) == (needs, None, None)


def test_nothing_runs_while_something_is_needed(run):
    outcome = run("function (n); $0say('hi'); n$0")
    assert (outcome.needs, outcome.output) == (["n"], "")


@pytest.mark.parametrize(
    ("text", "bindings", "expected"),
    [
        ("function (a, b); $0a * 2$0", {"a": "1/3 + 1", "other": "("}, "8/3"),
        ("function (f); use sys abs; $0f(-1)$0", {"f": "abs"}, "1"),
        ("function (lazy a); use sys unparse; $0a + a$0", {"a": "2"}, "4"),
        ("function (lazy a); $00 && a$0", {"a": FAIL}, "0"),
        ("function (lazy ...); $0args$0", {"args": "list[1]"}, "list[1]"),
        ("each i in list[1] { let a = i * 2; $0a$0 }", {"i": "21"}, "42"),
        (
            "mutable s = 0; each i in 'ab' { update s = s + i }; each i in 'c' { $0s + i$0 }",
            {"i": "5"},
            "200",
        ),
        ("function f(n); if n < 2 { 1 } else { $0n * f(n - 1)$0 }", {"n": "5"}, "120"),
        (
            "# @example main(3, 4) => 0\n# @example main(0, 0) => 0\nfunction (a, b); $0a * b$0",
            {},
            "12",
        ),
        ("# @example main(3, 4) => 0\nfunction (a, b); $0a * b$0", {"b": "10"}, "30"),
        (
            "# @example length(main(3, 4, 5)) => 0\nfunction (a, ...); $0args + a$0",
            {},
            "list[4, 5, 3]",
        ),
        ("# @example use sys abs; let k = 2; main(abs(-k)) => 0\nfunction (a); $0a$0", {}, "2"),
        ("# @example main('ab') => 0\nfunction (t); each c in t { $0c$0 }", {}, "97"),
        ("# @example main('ab') => 0\nfunction (t); each c in t { $0c$0 }", {"c": "5"}, "5"),
        (
            "# @example main(list['b']) => 0\nfunction (L); each t in L { each c in t { $0c$0 } }",
            {},
            "98",
        ),
        ("# @example if 1 { let a = 2; main(a) } => 3\nfunction (n); $0n + 1$0", {}, "3"),
        (
            "# @example mutable a = 1; if a { update a = 2; main(a) } => 0\nfunction (n); $0n$0",
            {},
            "2",
        ),
        ("# @example list[if 1 { let a = 2 }, main(a)] => 0\nfunction (n); $0n$0", {}, "2"),
        ("# @example 1 && if 1 { let a = 2; main(a) } => 0\nfunction (n); $0n$0", {}, "2"),
        ("# @example main(sum(list[2])); use std sum => 0\nfunction (n); $0n$0", {}, "2"),
        ("# @example main(main(1)) => 0\nfunction (a); $0a + 1$0", {}, "3"),
        (f"# @example main(1, {FAIL}) => 0\nfunction (a, b); $0a$0", {}, "1"),
        ("# @example main(2) => 0\nfunction (a); let b = ;\n$0a$0", {}, "2"),
    ],
)
def test_inputs_come_from_bindings_or_the_first_example(value, text, bindings, expected):
    assert value(text, bindings=bindings) == expected


@pytest.mark.parametrize(
    "example",
    [
        "each a in list[2] { main(a, 1) }",
        "loop { if 0 { break }; return main(2, 1) }",
        "main(if 1 { let a = 2; a }, a)",
    ],
)
def test_an_argument_that_cannot_leave_its_example_is_asked_for(run, example):
    outcome = run(f"# @example {example} => 0\nfunction (m, n); $0m + n$0")
    assert (outcome.error, outcome.needs) == (None, ["m", "n"])


@pytest.mark.parametrize(
    ("example", "expected"),
    [("$0main(3)$0 => 1 + 1", "9"), ("main($03) => 1 + 1", "9"), ("main(3) => $01 + 1$0", "2")],
)
def test_an_example_runs(value, example, expected):
    assert value(f"# @example {example}\nfunction (a); a * a") == expected


@pytest.mark.parametrize(
    "broken",
    [
        "let b = ;",
        "let b = (1 +",
        "let b = 'open",
        "if a {",
        "each i in list[1] {",
        "}",
        "let b = list[1, 2",
        "say(1,",
        "use",
        "use my",
        "function (",
        "let = 3;",
        "b != 2;",
        "§ ¶",
        "break;",
        "let b = 1",
    ],
)
@pytest.mark.parametrize(
    "layout",
    ["%s\nlet a = 2;\n$0a * 3$0", "let a = 2;\n%s\n$0a * 3$0;", "let a = 2;\n$0a * 3$0;\n%s"],
)
def test_syntax_errors_elsewhere_do_not_stop_it(value, broken, layout):
    assert value(layout % broken) == "6"


@pytest.mark.parametrize("text", ["let a = 2\nlet b = a * 3\n$0b$0", "let a = 6\n$0a\nlet b = 1"])
def test_nor_does_a_missing_semicolon_after_what_it_needs(value, text):
    assert value(text) == "6"


@pytest.mark.parametrize(
    ("text", "message", "place"),
    [
        ("$01 +$0 2", "xpected", None),
        ("let a = (1 + ;\n$0a$0", "xpected", None),
        ("$0a$0; let a = 1", "a: not a variable or function", "«a»; let a = 1"),
        ("let a = element('', 1);\n$0a$0", "element", "let a = «element('', 1)»;"),
        ("use my f;\n$0f()$0", "There is no function `f`", "use my «f»;"),
        ("use my f; $0f()$0\n--- my/f.rat\nmust(0, 'no')", "no", "«must(0, 'no')»"),
        ("$0break$0", "outside a loop", "«break»"),
        ("let a = 1; $0update a = 2$0", "is a constant", "let a = 1; update «a» = 2"),
        ("let a = if 1 { return 2 }; $0a$0", "does not get here", None),
        ("1;\n$0\n2", "no statement", None),
        ("1; $0# comment$0", "no code", None),
    ],
)
def test_errors(run, text, message, place):
    outcome = run(text)
    assert message in outcome.error
    assert outcome.value is None
    if place:
        assert bracketed_line(outcome.error_place.source, outcome.error_place.span) == place


@pytest.mark.parametrize("code", ["1 +", "zz", "element(1, 2)"])
def test_a_bad_binding_is_named(run, code):
    outcome = run("function (n); $0n$0", bindings={"n": code})
    assert outcome.error.startswith("The value for `n`: ")


def test_output_before_an_error_is_kept(run):
    outcome = run("$0say('a'); must(0, 'b')$0")
    assert (outcome.output, outcome.error) == ("a\n", "b")


def test_a_projects_operator_holds(value):
    assert value("$01 - 2$0\n--- auto/op_sub.rat\nfunction (a, b); 42") == "42"


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("1/4", ("1/4", "0.25", None)),
        ("-2/3", ("-2/3", "-0.66666666666666666667", None)),
        ("1/3e30", ("1/3" + "0" * 30, "3.333333333333333e-31", None)),
        ("4/2", ("2", None, None)),
        ("1/0", ("inf", None, None)),
        ("'é😀'", ("list[233, 128512]", None, "é😀")),
        ("list[1, 2]", ("list[1, 2]", None, None)),
    ],
)
def test_the_forms_of_a_value(run, code, expected):
    outcome = run(f"$0{code}$0")
    assert (outcome.value, outcome.decimal, outcome.text) == expected


def test_long_strings_are_cut_just_over_the_limit(run):
    outcome = run(
        f"$0mutable t = 'ab'; each i in '{'.' * 17}' {{ update t = catenate(t, t) }}; out(t); t$0"
    )
    assert {len(outcome.value), len(outcome.text), len(outcome.output)} == {MAX_CHARACTERS + 1}


def test_a_definition_can_show_its_value(run):
    outcome = run("mutable a = 1;\nupdate a = a + 1;$0", details=True)
    assert (outcome.name, outcome.value) == ("a", "2")


def test_the_last_statement_of_a_program_has_its_value(value):
    """The conformance scripts that have no early `return`, against the interpreter."""
    plain = [c for c in CONFORMANCE if len(c["args"]) == 1 and not c.keys() & {"stdin", "files"}]
    scripts = [
        c["args"][0]
        for c in plain
        if c["exit"] == 0 and c["args"][0][:2] not in ("", "-v", "-h", "--")
    ]
    compared = 0
    for script in scripts:
        code = script.rstrip("; \n")
        is_last = not any(word in code.rpartition(";")[2] for word in ("use ", "function", "#"))
        if code and is_last and "return" not in code:
            assert value(f"{code}$0", bindings={"args": "list[]"}) == value_of(script), script
            compared += 1
    assert compared > 100


def test_the_example_in_the_docs(run):
    code = (REPOSITORY / "docs/server.md").read_text("utf-8").split("```")[1].removeprefix("rat\n")
    outcome = run("--- my/mean.rat\n" + code.replace("total / n", "$0total / n$0"))
    assert (outcome.value, outcome.output) == ("5/2", "")


@pytest.mark.parametrize(
    ("text", "bindings"),
    [
        ("function (g); let a = g(); let b = g(); $0b$0", {"g": "inp"}),
        ("function (g); let h = g; h(); $0inp()$0", {"g": "inp"}),
        ("function (lazy p); p; $0inp()$0", {"p": "inp()"}),
        (f"function (g); g({FAIL}); inp(); $0inp()$0", {"g": "eval"}),
    ],
)
def test_input_that_is_read_through_a_parameter(value, text, bindings):
    assert value(text, bindings=bindings, stdin="1\n2\n") == "list[50]"


LIBRARY = """
--- my/pick.rat
inp
--- my/apply.rat
function (f); f()
--- my/later.rat
function (lazy a); inp(); a
--- my/both.rat
function (lazy a, b); a
--- my/run.rat
function (t); use sys parse; parse(t)
--- my/same.rat
function (a, b); inp(); a == b"""
USES = "".join(f"use my {name}; " for name in ("pick", "apply", "later", "both", "run", "same"))
USES += "use sys attempt; use sys every; use sys parse; use sys rat; use sys variable; "


@pytest.mark.parametrize(
    "text",
    [
        "attempt(rat(inp()), $0inp()$0)",
        "attempt(inp(), $0inp()$0)",
        "let f = attempt; f(rat(inp()), $0inp()$0)",
        "inp(); attempt($0inp()$0, inp())",
        "attempt(rat(inp()), attempt(1 + '', if 0 { let a = inp(); $0a$0 }))",
        "later($0inp()$0)",
        "both($0inp()$0, inp())",
        "both(inp(), inp() == $0inp()$0)",
        "let g = pick(); g(); $0inp()$0",
        "let g = pick(); inp(); $0g()$0",
        "(pick())(); $0inp()$0",
        "apply(pick()); $0inp()$0",
        "use sys bind; let g = bind(input, '?'); g(); $0inp()$0",
        "let L = list[inp]; (element(L, 1))(); $0inp()$0",
        "each g in list[pick()] { g() }; $0inp()$0",
        "mutable f = eval; mutable g = f; each i in 'ab' { update f = g; update g = inp }; f(); "
        "$0inp()$0",
        "every(list['?'], input); $0inp()$0",
        "every(list['inp()'], parse); $0inp()$0",
        "run('inp()'); $0inp()$0",
        "parse(catenate('inp', '()')); $0inp()$0",
        "let p = parse; p('inp()'); $0inp()$0",
        "let g = eval(variable(reverse('pni'))); g(); $0inp()$0",
        "mutable z = 0; parse('update z = lazy inp()'); z; $0inp()$0",
        "mutable z = 0; parse(catenate('update z = ', 'lazy inp()')); z; $0inp()$0",
        "switch (same) 1 { 1 => $0inp()$0 }",
        "attempt(if 1 { inp(); 1 + '' }, 0); $0inp()$0",
    ],
)
def test_what_may_read_input_runs_first(run, text):
    outcome = run(USES + text + LIBRARY, stdin="one\ntwo\nthree\n")
    assert (outcome.error, outcome.text) == (None, "two")


@pytest.mark.parametrize(
    "text", ["1 - 2; $0inp()$0", "1 - 2 - $0inp()$0", "let f = op_sub; f(1, 2); $0inp()$0"]
)
def test_a_projects_operator_may_read_input(run, text):
    assert run(text + "\n--- auto/op_sub.rat\ninp()", stdin="one\ntwo\n").text == "two"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("let a = 5; 1 + $0variable('a')$0", "5"),
        ("let a = 5; $0variable('a')$0; 1", "5"),
        ("let a = 5; $01; (variable('a'))$0; 1", "5"),
        ("let a = 5; if 1 { $0variable('a')$0 }; 1", "5"),
        ("let a = 5; 1 + $0if 1 { variable('a') }$0", "5"),
        ("let a = 5; if 1 { $0variable('a')$0 }", "a"),
        ("let a = 5; let b = lazy $0variable('a')$0", "5"),
        ("let a = 5; $0variable('a'); use sys abs$0", "a"),
        ("let a = 5; let b = $0variable('a')$0; 1", "a"),
        ("let a = 5; loop { as_text($0variable('a')$0) }", "a"),
        ("parse('if 1 { let y = 3 }'); $0y$0", "3"),
        ("let t = 'if 1 { let y = 3 }'; parse(t); $0y$0", "3"),
        ("parse(catenate('if 1 { let y', ' = 3 }')); $0y$0", "3"),
        ("parse('if 1 { mutable y = 3 }'); update y = 4; $0y$0", "4"),
        ("let e = lazy if 1 { mutable y = 3 }; e; update y = 4; $0y$0", "4"),
        ("mutable t = 'a'; let b = 2; parse('update t = list[98]'); $00 + parse(t)$0", "2"),
        ("let y = 1; $0attempt(if 1 { let y = 2; 3 }, 4)$0", "4"),
        ("mutable a = 1; attempt(if 1 { update a = 2; 1 + '' }, $0a$0)", "2"),
        ("mutable a = 1; both(if 1 { update a = 2 }, $0a$0)", "1"),
        ("mutable a = 1; both($0a$0, if 1 { update a = 2 })", "2"),
        ("mutable a = 1; let f = both; f(if 1 { update a = 2 }, $0a$0)", "1"),
        ("mutable a = 1; let f = op_add; f(if 1 { update a = 2 }, $0a$0)", "2"),
    ],
)
def test_reflection_and_lazy_arguments_give_the_programs_value(value, text, expected):
    assert value(USES + text + LIBRARY) == expected


@pytest.mark.parametrize(
    "text",
    [
        f"let a = 1; parse(catenate({FAIL}, '')); $0a$0",
        "let a = inp(); must(a == 'x', 'it ran'); $0length(inp()) + 1$0",
        f"let f = eval; f({FAIL}); $0length(inp()) + 1$0",
        f"every({FAIL}, length); apply({FAIL}); $0length(inp()) + 1$0",
        f"use std rand; rand(1, {FAIL}); $0length(inp()) + 1$0",
        "attempt(if 1 { loop { } }, $01$0)",
    ],
)
def test_what_is_known_to_have_no_effect_does_not_run(value, text):
    assert value(USES + text + LIBRARY) == "1"


def test_the_end_of_input_depends_on_the_reads_before_it(value):
    assert value("use sys at_end; inp(); $0at_end()$0", stdin="one\n") == "1"


def test_a_random_number_depends_on_those_before_it(value, monkeypatch):
    monkeypatch.setenv("RAT_SEED", "7")
    text = "use std rand; rand(1, 10^9); let f = rand; f(1, 10^9); $0rand(1, 10^9)$0"
    assert value(text) == value_of(text.replace("$0", ""))


@pytest.mark.parametrize(
    ("text", "needs"),
    [
        ("function (g); g(); $0inp()$0", ["g"]),
        ("function (lazy p); p; $0inp()$0", ["p"]),
        ("use sys parse; function (n); $0parse(inp()) + 1$0", ["n"]),
        ("function (n); say(as_text(n)); $0inp()$0", []),
        ("use sys every; function (L); every(L, length); $0inp()$0", []),
        ("function (f, g); f(); $0g()$0", ["g"]),
    ],
)
def test_a_parameter_that_may_read_input_is_asked_for(run, text, needs):
    assert run(text).needs == needs


def test_an_argument_that_reads_input_runs_first(run):
    text = "# @example main(inp()) => 0\nfunction (a); $0inp()$0"
    assert run(text, stdin="one\ntwo\n").text == "two"
