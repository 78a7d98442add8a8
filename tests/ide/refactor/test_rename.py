import os
from pathlib import Path, PureWindowsPath

import pytest

from ide.fixture import split_files
from ratls.ide.core.change import Change, RefusedError
from ratls.ide.refactor.rename.files import follow_moves
from ratls.ide.refactor.rename.names import rename
from ratls.server.transport import uris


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
        (
            "let sq = lazy i * i; each $0i in list[1] { say(as_text(sq)) }",
            "let sq = lazy new * new; each new in list[1] { say(as_text(sq)) }",
        ),
        (
            "use sys parse; let e = parse('i'); each i in 'a' { e }; each $0i in 'b' { e }",
            "use sys parse; let e = parse('new'); each new in 'a' { e }; each new in 'b' { e }",
        ),
        ("function (f, $0a); f(a)", "function (f, new); f(new)"),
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
        (F + "--- my/f.ratu\n--arg (); let g = 1; f()", "g", r"defined in \S*f.ratu:1"),
        (F + '--- a.rati\n--cmd 1\n--cmd -my "let g = 1; f()"', "g", r"defined in \S*a.rati:2"),
        (F + "--- tests/f.ratu\n--cmd () -my\n--- rat.toml\n", "g", "by the name of its file"),
        (
            F + "--- usr/g.rat\n# @example f() => 1\nuse my f as f2; use my f",
            "g",
            "already defined",
        ),
        (F + "--- a.rat\nuse my f as h; say(as_text(h))", "g", "turned into Text"),
        (F + "--- a.rat\nuse my f as h; use sys show_used; show_used()", "g", "prints the name"),
        (F + "--- a.rat\nuse sys show_usable; show_usable()", "g", "prints the name"),
        ("$0f()\n--- auto/f.rat\n1\n--- a.rat\nuse sys parse; parse(inp())", "g", "only known"),
        ("--- sys/abs.rat\n# @native\n$0function (r)", "g", "`@native`"),
        ("# @example let b = 1; b => 1\nuse sys abs as $0a; a(1)", "b", "`b` is already defined"),
        ("use sys is_var; let $0a = 1; is_var(b)", "b", "`b` is already mentioned"),
        ("let z = lazy j; each $0i in 'a' { z }; each j in 'b' { z }", "j", "already defined"),
        ("use sys var_name; let $0a = 1; var_name(a)", "b", "turned into Text"),
        ("use sys parse; let $0a = 1; parse('a + 1')", "b", "turned into Text"),
        ("use sys parse; let $0a = 1; as_text(parse('a'))", "b", "turned into Text"),
        ("use sys parse; let $0a = 1; let t = 'a'; 1 + parse(t)", "b", "only known when it runs"),
        ("use sys show_vars; let $0a = 1; show_vars()", "b", "prints the name `a`"),
        (
            "--- my/f.rat\nfunction (g, $0a); g(a)\n"
            "--- my/f.ratu\n--arg (unparse, 1); use sys unparse",
            "b",
            "turned into Text",
        ),
        (
            "--- my/f.rat\nif 0 { let $0a = 1 }; a\n"
            "--- my/f.ratu\n--par\n--rv 1\n--err\na: not a variable or function",
            "b",
            "expects an error that names `a`",
        ),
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


@pytest.mark.parametrize(
    ("file", "before", "after"),
    [
        ("my/all.rati", "--arg sum(2)", "--arg new(2)"),
        ("my/all.rati", "--arg sum(sum('sum'))  # sum", "--arg new(new('sum'))  # sum"),
        (
            "my/all.rati",
            "--arg use std sum as total; sum(total(list[1]))",
            "--arg use std sum as total; new(total(list[1]))",
        ),
        (
            "all.rati",
            '--cmd -std "sum(list[1])"\n--cmd -my s"um"\\(1\\)',
            '--cmd -std "sum(list[1])"\n--cmd -my new""\\(1\\)',
        ),
        ("all.rati", "--cmd -\n--in\nuse my sum;\nsum(1)", "--cmd -\n--in\nuse my new;\nnew(1)"),
        ("all.rati", "--cmd ./my/sum.rat 1", "--cmd my/new.rat 1"),
        ("all.rati", "--arg use my sum; sum\n_fn(my/sum)", "--arg use my new; new\n_fn(my/new)"),
        (
            "my/all.rati",
            "--arg sum()\n--in\nmy/sum.rat\n--rv 1\n--err\n`sum` takes 1\nmy/sum.rat:1",
            "--arg new()\n--in\nmy/sum.rat\n--rv 1\n--err\n`new` takes 1\nmy/new.rat:1",
        ),
        ("my/all.rati", "--arg sum(1 +\n--arg sum(1)\n--x", "--arg new(1 +\n--arg new(1)\n--x"),
    ],
)
def test_a_function_in_test_files(renamed, file, before, after):
    changed = renamed(f"--- my/sum.rat\n$0function (n); n\n--- {file}\n{before}")
    assert changed[file] == after


def test_a_caller_in_a_linked_folder_is_edited(project, tmp_path):
    fixture = project(
        "--- app/rat.toml\n--- app/my/f.rat\n$0function ()\n--- shelf/g.rat\nuse my f; f()"
    )
    (tmp_path / "app/usr").symlink_to(tmp_path / "shelf")
    fixture.workspace.set_folders([tmp_path / "app"])
    changed = fixture.changed(rename(fixture.workspace, *fixture.at, "new"))
    assert changed["app/usr/g.rat"] == "use my new; new()"


def test_a_project_that_links_to_the_function_is_edited_and_no_file_twice(project, tmp_path):
    fixture = project("--- lib/my/f.rat\nfunction $0f()\n--- app/main.rat\nuse usr f; f()")
    (tmp_path / "app/usr").symlink_to(tmp_path / "lib/my")
    assert fixture.changed(rename(fixture.workspace, *fixture.at, "new")) == {
        "app/main.rat": "use usr new; new()",
        "lib/my/new.rat": "function new()\n",
        "lib/my/f.rat": None,
    }


def test_an_excluded_caller_is_edited(renamed):
    changed = renamed(F + '--- rat.toml\nexclude = ["old"]\n--- old/a.rat\nuse my f')
    assert changed["old/a.rat"] == "use my new"


@pytest.fixture
def ignoring_case(monkeypatch):
    """Imitates a file system on which `Add.rat` opens `add.rat`."""
    stat = os.stat

    def stat_of_any_case(path, **options):
        if isinstance(path, Path) and path.suffix in (".rat", ".ratu"):
            path = path.with_name(path.name.lower())
        return stat(path, **options)

    monkeypatch.setattr(os, "stat", stat_of_any_case)
    monkeypatch.setattr(Path, "exists", lambda path: os.path.exists(path))


@pytest.mark.usefixtures("ignoring_case")
def test_a_change_of_case_where_file_names_ignore_it(renamed):
    text = "use my $0add\n--- my/add.rat\n1\n--- my/add.ratu\n--par\n--- my/other.rat\n2"
    assert renamed(text, "Add") == {
        "main.rat": "use my Add\n",
        "my/Add.rat": "1\n",
        "my/Add.ratu": "--par\n",
        "my/add.rat": None,
        "my/add.ratu": None,
    }
    with pytest.raises(RefusedError, match=r"Other\.rat already exists"):
        renamed(text, "Other")


def test_a_change_of_case_gives_another_uri_where_paths_ignore_it(monkeypatch):
    monkeypatch.setattr(uris, "Path", PureWindowsPath)
    monkeypatch.setattr(uris, "canonical", lambda path: path)
    monkeypatch.setattr(uris, "key_of_uri", lambda uri: PureWindowsPath(uri[len("file:///") :]))
    known = uris.Uris()
    old = known.learn("file:///c:/my/add.rat")
    assert known.spell(old.with_stem("Add")) == "file:///c:/my/Add.rat"


def test_a_moved_folder_is_followed_as_each_of_its_files(project):
    fixture = project("""
        use my f; use my g as h; f(h())
        --- my/f.rat
        use my g; g()
        --- my/g.rat
        1
        --- my/f.ratu
        --par
        --- my/all.rati
        --arg use my g; f(g())
        --- all.rati
        --cmd -my "f()"
        --cmd my/g.rat
    """)
    change = moving(fixture, "my", "usr")
    assert not change.warnings
    assert fixture.changed(change) == {
        "main.rat": "use usr f; use usr g as h; f(h())\n",
        "my/f.rat": "use usr g; g()\n",
        "my/all.rati": "--arg use usr g; f(g())\n",
        "all.rati": '--cmd -usr "f()"\n--cmd usr/g.rat\n',
    }


def test_a_project_that_moves_as_a_whole_needs_no_edit(project):
    fixture = project("--- a/main.rat\nuse my f\n--- a/my/f.rat\n1\n--- a/t.rati\n--cmd my/f.rat")
    assert moving(fixture, "a", "b") == Change()


@pytest.mark.parametrize(
    ("more", "new", "warning"),
    [
        ("--- my/all.rati\n--arg f()", "usr/f.rat", "it must end in a call of a function from"),
        ("--- a.rat\nuse my f; let g = 1", "my/g.rat", "`g` is already defined"),
        ("--- a.rat\nlet f = 1", "auto/f.rat", "`f` is already defined"),
        ("", "f.rat", "none of the five folders"),
    ],
)
def test_a_move_that_cannot_be_followed_says_why(project, more, new, warning):
    [said] = moving(project(F + more), "my/f.rat", new).warnings
    assert warning in said
