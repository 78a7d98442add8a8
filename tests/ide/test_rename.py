import pytest

from ide.fixture import split_files
from ratls.ide.change import RefusedError
from ratls.ide.moving import follow_moves
from ratls.ide.rename import rename


def moving(fixture, old, new):
    return follow_moves(fixture.workspace, {fixture.root / old: fixture.root / new})


@pytest.fixture
def renamed(project):
    def renamed(text, new="new"):
        fixture = project(text)
        return fixture.changed(rename(fixture.workspace, *fixture.at, new))

    return renamed


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("let a$0 = 1; a + a", "let new = 1; new + new"),
        ("mutable a = 1; update a = a$0+1", "mutable new = 1; update new = new+1"),
        ("function (lazy a); $0a", "function (lazy new); new"),
        (
            "if 1 { let $0a = 1 } else { let a = 2 }; a",
            "if 1 { let new = 1 } else { let new = 2 }; new",
        ),
        ("let b = lazy $0a; let a = 1", "let b = lazy new; let new = 1"),
        (
            "each $0i in 'a' { i }; each i in 'b' { i }",
            "each new in 'a' { new }; each i in 'b' { i }",
        ),
        (
            "each $0i in 'a' { i }; each new in 'b' { }",
            "each new in 'a' { new }; each new in 'b' { }",
        ),
        ("let $0a = 'a'; a # a", "let new = 'a'; new # a"),
        ("let $0a = 1;\nif a { say(a +", "let new = 1;\nif new { say(new +"),
        (
            "use sys parse; let $0a = 1; 1 + parse('a + aa')",
            "use sys parse; let new = 1; 1 + parse('new + aa')",
        ),
        ("use sys abs as $0f; f(f)", "use sys abs as new; new(new)"),
        ("use sys abs as abs; $0abs(1)", "use sys abs as new; new(1)"),
        ("use my $0missing; missing()", "use my new; new()"),
        ("function go(n); $0go(n)", "function new(n); new(n)"),
        (
            "# @example main(f(1)) => 1\nuse sys abs as $0f",
            "# @example main(new(1)) => 1\nuse sys abs as new",
        ),
        (
            "# @example let a = 1; a => 1\nlet $0a = 2; a",
            "# @example let a = 1; a => 1\nlet new = 2; new",
        ),
        (
            "# @example let $0a = 1; a => 1\nlet a = 2; a",
            "# @example let new = 1; new => 1\nlet a = 2; a",
        ),
    ],
)
def test_a_local_name(renamed, before, after):
    assert renamed(before) == {"main.rat": after}


LIBRARY = """
    --- my/old.rat
    # The old one.
    # @example old(1) => old(1)
    function old(n); old(n - 1)
    --- my/old.ratu
    --par old(1)
    old
    --par 'old'
    --- usr/aliased.rat
    # @example f(1) => 1
    use my old as f; f(1)
    --- std/half_typed.rat
    # @example use my old as g; g(1) => old(2)
    use my old; use sys parse;
    parse('old(1)'); say(old(
    --- my/other.rat
    let old = 1; old
    --- my/start.repl
    use my old
    --- scripts/deep/run.rat
    use my old; old(1)
    --- tests/all.rati
    --cmd -my "old(1)"
    --cmd -my 'old(1)'
    --cmd "use my old; 1-old(length('old'))"
    --cmd my/old.rat 3
    --cmd "let old = 1; old"
    --- another/rat.toml
    --- another/main.rat
    use my old; old(1)
    --- rat.toml
"""
RENAMED = """
    --- my/new.rat
    # The old one.
    # @example new(1) => new(1)
    function new(n); new(n - 1)
    --- my/new.ratu
    --par new(1)
    old
    --par 'old'
    --- usr/aliased.rat
    # @example f(1) => 1
    use my new as f; f(1)
    --- std/half_typed.rat
    # @example use my new as g; g(1) => new(2)
    use my new; use sys parse;
    parse('new(1)'); say(new(
    --- my/start.repl
    use my new
    --- scripts/deep/run.rat
    use my new; new(1)
    --- tests/all.rati
    --cmd -my "new(1)"
    --cmd -my 'new(1)'
    --cmd "use my new; 1-new(length('old'))"
    --cmd my/new.rat 3
    --cmd "let old = 1; old"
"""


@pytest.mark.parametrize(
    "cursor",
    [
        "function $0old",
        "$0function old",
        "$0old(n - 1)",
        "@example $0old(1)",
        "use my $0old as f",
        "use my $0old; use sys",
        "say(old$0(",
    ],
)
def test_a_function_from_wherever_it_is_named(renamed, cursor):
    text = LIBRARY.replace(cursor.replace("$0", ""), cursor, 1)
    assert renamed(text) == split_files(RENAMED) | {"my/old.rat": None, "my/old.ratu": None}


def test_an_auto_function(renamed):
    assert renamed("$0old(1)\n--- auto/old.rat\n1\n--- my/f.rat\nold") == {
        "main.rat": "new(1)\n",
        "my/f.rat": "new",
        "auto/new.rat": "1\n",
        "auto/old.rat": None,
    }


def test_a_function_that_replaces_a_bundled_one(renamed):
    changed = renamed("use std $0sum; sum(1)\n--- std/sum.rat\n1")
    assert changed == {"main.rat": "use std new; new(1)\n", "std/new.rat": "1", "std/sum.rat": None}


def test_unsaved_text_counts(project):
    fixture = project("--- my/old.rat\n$0function ()\n--- my/f.rat\n1")
    fixture.workspace.set_buffer(fixture.root / "my/f.rat", "use my old")
    change = rename(fixture.workspace, *fixture.at, "new")
    assert fixture.changed(change)["my/f.rat"] == "use my new"


def test_the_same_name_changes_nothing(renamed):
    assert renamed("let $0a = 1", "a") == {}


F = "use my $0f; f()\n--- my/f.rat\n1\n"


@pytest.mark.parametrize(
    ("text", "new", "reason"),
    [
        ("let $0a = 1", "loop", "`loop` is a keyword"),
        (F, "my", "`my` is a keyword"),
        ("let $0a = 1", "2a", "not a valid name"),
        (F, "../g", "not a valid name"),
        ("let $0a = 1", "", "not a valid name"),
        ("let $0a = 1", "é", "not a valid name"),
        ("let $0a = 1; let b = 2", "b", "`b` is already defined"),
        ("function (b); let $0a = 1", "b", "`b` is already defined"),
        ("use sys abs; let $0a = 1", "abs", "`abs` is already defined"),
        ("let $0a = 1", "args", "`args` is already defined"),
        ("let $0a = 1", "length", "already an `auto` function"),
        ("each i in 'a' { each $0j in 'b' { } }", "i", "`i` is already defined"),
        ("function (...); $0args", "a", "the language's name"),
        ("$0args", "a", "the language's name"),
        ("$0let a = 1", "b", "not a keyword or a literal"),
        ("use sys $0abs", "b", "bundled function"),
        ("$0length('')", "b", "bundled function"),
        ("1 $0+ 2", "b", "bundled function"),
        ("1 $0+ 2\n--- auto/op_add.rat\n1", "b", "An operator calls `op_add`"),
        (F + "--- my/g.rat\n1", "g", "g.rat already exists"),
        (F + "--- my/f.ratu\n--- my/g.ratu\n", "g", "g.ratu already exists"),
        (F, "pi_approx", "already a function"),
        (F, "length", "already a function"),
        (F + "--- my/h.rat\nuse my f; let g = 1", "g", "`g` is already defined in"),
        ("$0f()\n--- auto/f.rat\n1\n--- my/h.rat\nlet g = 1", "g", "`g` is already defined in"),
        (
            "$0f()\n--- auto/f.rat\n1\n--- my/h.rat\nuse sys abs",
            "abs",
            "`abs` is already defined in",
        ),
    ],
)
def test_refusals_say_why(renamed, text, new, reason):
    with pytest.raises(RefusedError, match=reason):
        renamed(text, new)


def test_a_name_that_is_taken_only_beside_an_alias_is_free(renamed):
    changed = renamed("use my $0f as h; let g = h()\n--- my/f.rat\n1", "g")
    assert changed["main.rat"] == "use my g as h; let g = h()\n"


@pytest.mark.parametrize(
    ("old", "new", "before", "after"),
    [
        ("my/f", "my/g", "use my f; f(1)", "use my g; g(1)"),
        ("my/f", "usr/f", "use my f as h; h(1)", "use usr f as h; h(1)"),
        ("my/f", "usr/g", "use my f; f(1)", "use usr g; g(1)"),
        ("my/f", "auto/f", "use my f;\nf(1)", "f(1)"),
        ("my/f", "auto/g", "use my f as h;\nh(1)", "g(1)"),
        ("auto/f", "my/g", "f(1)", "use my g;\ng(1)"),
        ("my/f", "g", "use my f; f(1)", None),
        ("my/f", "my/not a name", "use my f; f(1)", None),
        ("my/f", "elsewhere/my/g", "use my f; f(1)", None),
    ],
)
def test_callers_follow_a_moved_file(project, old, new, before, after):
    fixture = project(f"--- {old}.rat\n1\n--- {old}.ratu\n--- main.rat\n{before}")
    change = moving(fixture, f"{old}.rat", f"{new}.rat")
    edited = {"main.rat": after} if after else {}
    assert fixture.changed(change) == {f"{old}.ratu": None, f"{new}.ratu": "", **edited}


def test_tests_follow_a_move_to_another_folder(project):
    fixture = project('--- my/f.rat\n1\n--- a.rati\n--cmd -my "f(1)"\n--cmd "use my f; f(1)"')
    change = moving(fixture, "my/f.rat", "usr/f.rat")
    assert fixture.changed(change) == {"a.rati": '--cmd -usr "f(1)"\n--cmd "use usr f; f(1)"'}
