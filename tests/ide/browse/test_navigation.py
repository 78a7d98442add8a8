import pytest

from ide.fixture import bracketed
from ratls.ide.browse import navigation
from ratls.ide.core.symbols import outline, search_functions


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("let a = 1;\n$0a", ["main.rat: let «a» = 1;"]),
        ("let a = 1;\na$0", ["main.rat: let «a» = 1;"]),
        ("function (lazy a);\n$0a", ["main.rat: function (lazy «a»);"]),
        ("function (...);\n$0args", ["main.rat: function («...»);"]),
        ("mutable a = 1;\nupdate a = 2;\n$0a", ["main.rat: mutable «a» = 1;"]),
        ("mutable a = 1;\nupdate $0a = 2", ["main.rat: mutable «a» = 1;"]),
        ("each i in 'a' { };\neach i in 'b' {\n$0i }", ["main.rat: each «i» in 'b' {"]),
        (
            "if 1 {\nlet a = 1\n} else {\nlet a = 2\n}; $0a",
            ["main.rat: let «a» = 1", "main.rat: let «a» = 2"],
        ),
        ("let a = 1;\nif ($0a +", ["main.rat: let «a» = 1;"]),
        ("use sys variable;\nlet a = 1;\nvariable('$0a')", ["main.rat: let «a» = 1;"]),
        ("function go();\n$0go()", ["main.rat: function «go»();"]),
        ("# @example $0main(1) => 1\nfunction (a)", ["main.rat: «function» (a)"]),
        ("use std $0root", ["stdlib/std/root.rat: «function» (r, degree, eps);"]),
        ("$0use std root", ["stdlib/std/root.rat: «function» (r, degree, eps);"]),
        ("use $0std root", ["stdlib/std/root.rat: «function» (r, degree, eps);"]),
        ("use std root as $0r", ["stdlib/std/root.rat: «function» (r, degree, eps);"]),
        ("use std root as r; $0r()", ["stdlib/std/root.rat: «function» (r, degree, eps);"]),
        ("1 $0+ 2", ["stdlib/auto/op_add.rat: «function» (a, b);"]),
        ("$0-1", ["stdlib/auto/op_neg.rat: «function» (r);"]),
        ("1 $0- 2\n--- auto/op_sub.rat\nfunction (x, y)", ["auto/op_sub.rat: «function» (x, y)"]),
        ("$0zz", []),
        ("use my $0zz", []),
        ("$012", []),
    ],
)
def test_definition(project, text, expected):
    fixture = project(text)
    assert fixture.marked(navigation.definition(*fixture.at)) == expected


@pytest.mark.parametrize("folder", ["auto", "sys", "std", "usr", "my"])
def test_definition_in_each_folder(project, folder):
    use = "" if folder == "auto" else f"use {folder} f; "
    fixture = project(f"--- my/g.rat\n{use}$0f()\n--- {folder}/f.rat\n42")
    assert fixture.marked(navigation.definition(*fixture.at)) == [f"{folder}/f.rat: «»42"]


CALLERS = """
    --- my/f.rat
    # @example f(1) => 1
    $0function (n);
    use sys abs; abs(n) + abs(1)
    --- my/g.rat
    use my f as h;
    h(1)
    --- usr/k.rat
    use my f;
    say(f(
    --- usr/unrelated.rat
    let f = 1; f
"""


@pytest.mark.parametrize("with_declaration", [True, False])
def test_references_include_closed_files(project, with_declaration):
    fixture = project(CALLERS)
    found = navigation.references(fixture.workspace, *fixture.at, with_declaration=with_declaration)
    assert fixture.marked(found) == [
        *["my/f.rat: «function» (n);"] * with_declaration,
        "my/f.rat: # @example «f»(1) => 1",
        "my/g.rat: use my «f» as h;",
        "my/g.rat: «h»(1)",
        "usr/k.rat: use my «f»;",
        "usr/k.rat: say(«f»(",
    ]


def test_references_to_a_variable(project):
    fixture = project("mutable a = 1;\nupdate a = 2;\n$0a")
    found = navigation.references(fixture.workspace, *fixture.at, with_declaration=False)
    assert fixture.marked(found) == ["main.rat: update «a» = 2;", "main.rat: «a»"]


def test_references_to_an_operator(project):
    fixture = project("1 $0^ 2\n--- my/f.rat\nop_pow(1, 2)")
    found = navigation.references(fixture.workspace, *fixture.at, with_declaration=False)
    assert fixture.marked(found) == ["main.rat: 1 «^» 2", "my/f.rat: «op_pow»(1, 2)"]


def test_highlights(project):
    fixture = project("mutable a = 1; update a = $0a + aa")
    found = navigation.highlights(*fixture.at)
    spans = [each.span for each in found]
    assert bracketed(fixture.files["main.rat"], spans) == "mutable «a» = 1; update «a» = «a» + aa"
    assert [each.role for each in found] == ["definition", "update", "read"]


def test_call_hierarchy(project):
    fixture = project(CALLERS)
    incoming = navigation.incoming_calls(fixture.workspace, fixture.analysis.module)
    outgoing = navigation.outgoing_calls(fixture.analysis)
    assert [(c.other.qualified_name, len(c.spans)) for c in incoming] == [("my/g", 1), ("usr/k", 1)]
    assert [(c.other.qualified_name, len(c.spans)) for c in outgoing] == [("sys/abs", 2)]


def test_outline(project):
    fixture = project("function (n); let t = 'a'; each c in t { mutable m = list[1] }; let z =")
    assert [(each.name, each.kind) for each in outline(fixture.analysis)] == [
        ("n", "constant"),
        ("t", "constant"),
        ("c", "constant"),
        ("m", "variable"),
        ("z", "constant"),
    ]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("ROOT", ["std/root", "my/cube_root"]),
        ("cbrt", ["my/cube_root"]),
        ("my/cu", ["my/cube_root"]),
        ("[^", []),
    ],
)
def test_workspace_symbols(project, query, expected):
    fixture = project("1\n--- my/cube_root.rat\n1")
    assert [f.qualified_name for f in search_functions(fixture.workspace, query)] == expected
