"""`:define`, `:save` and `:edit`."""

import shlex
import sys

import pytest

from support import command, write_files


@pytest.fixture
def repl(tmp_path):
    def run(*entries, **env):
        env = {"VISUAL": "", "EDITOR": "", **env}
        done = command("rat", stdin="\n".join(entries), cwd=tmp_path, env=env)
        return done.stdout.splitlines(), done.stderr

    return run


def test_a_function_is_called_passed_and_replaced(repl):
    entries = [":define f(x) = x^2", ":define g(n) = sum(every(range(1, n), f))", "g(3)"]
    assert repl(*entries, ":define f(x) = x", "g(3)") == (["14", "6"], "")


def test_a_definition_may_recurse_and_take_several_lines(repl):
    entries = [":define f(n) = if n < 2 { 1 } else {", "n * f(n - 1) }", "f(5)"]
    assert repl(*entries) == (["120"], "")


@pytest.mark.parametrize(
    ("definition", "report"),
    [
        ("f(x) = x +", "Expected an expression"),
        ("f(x) = y", "y: not a variable"),
        ("f(x) = rate * x", "Make `rate` a parameter"),
        ("f(x) = 2 * pi * x", "`pi()`"),
        ("f(x) = gcd(x)", "`gcd` takes 2 arguments"),
        ("f(x, x) = 1", "`x` is already defined"),
        ("f(x) = use my absent; 1", "There is no function `absent`"),
        ("f = 1", ":define f(x, y)"),
        ("list(x) = 1", ":define f(x, y)"),
        ("rate(x) = 1", ":delete rate"),
        ("length(x) = 1", "`auto` function"),
    ],
)
def test_a_mistake_is_reported_at_once_and_changes_nothing(repl, definition, report):
    printed, errors = repl("let rate = 2", ":define f(x) = 7", f":define {definition}", "f(1)")
    assert printed == ["0", "7"]
    assert report in errors


def test_help_shows_the_definition(repl):
    printed, _ = repl(":define area(r) = r^2", ":help area")
    assert (printed[0], printed[-1]) == ("area(r)", "r^2")


def test_a_function_is_deleted_once_no_other_needs_it(repl):
    entries = [":define f() = 1", ":define g() = f()", ":delete f", "g()", ":delete g", ":delete f"]
    printed, errors = repl(*entries, "f()")
    assert printed == ["1"]
    assert "`g` needs `f`" in errors
    assert "f: not a variable" in errors


def test_a_saved_function_says_what_it_needs(repl, tmp_path):
    definition = ":define f(r, L) = pi() * sqrt(r,) + total(L)"
    printed, errors = repl("use std sum as total", definition, ":save f", "f(0, list[2])")
    assert (printed[-1], errors) == ("2", "")
    assert (tmp_path / "my/f.rat").read_text() == (
        "function (r, L);\nuse std pi;\nuse std sqrt;\nuse std sum as total;\n\n"
        "pi(1e-40) * sqrt(r, 1e-40,) + total(L)\n"
    )
    assert command("ratls", "check", cwd=tmp_path).returncode == 0


def test_saving_overwrites_nothing(repl, tmp_path):
    write_files(tmp_path, {"my/f.rat": "1"})
    printed, errors = repl(":define f() = 2", ":save f", "f()", ":delete f", "f()")
    assert printed == ["2", "1"]
    assert "exists already" in errors
    assert (tmp_path / "my/f.rat").read_text() == "1"


def test_a_save_that_fails_keeps_the_function(repl, tmp_path):
    write_files(tmp_path, {"my": ""})
    printed, errors = repl(":define f() = 2", ":save f", "f()")
    assert printed == ["2"]
    assert "`my` is not a folder" in errors


def test_saving_names_what_else_must_be_saved(repl):
    printed, _ = repl(":define f() = 1", ":define g() = f()", ":save g")
    assert "`:save f`" in printed[-1]


def test_a_loaded_file_defines_strictly(repl, tmp_path):
    write_files(tmp_path, {"a.repl": ":define f(x) = use sys abs; abs(x)\n:define g(x) = sign(x)"})
    printed, errors = repl(":load a.repl", "f(-2)")
    assert printed == ["2"]
    assert "sign: not a variable" in errors


def test_an_edit_takes_effect(repl):
    editor = shlex.join([sys.executable, "-c", "import sys; open(sys.argv[1], 'a').write('+ 1')"])
    entries = [":define f() = 1", ":save f", ":edit f", "f()"]
    printed, errors = repl(*entries, VISUAL=editor, EDITOR="absent")
    assert (printed[-1], errors) == ("2", "")


@pytest.mark.parametrize(
    ("name", "editor", "report"),
    [
        ("unsaved", "absent", "`:save unsaved` first"),
        ("sum", "absent", "not one of this project's files"),
        ("absent", "absent", "There is no function `absent`"),
        ("f", "", "Set `VISUAL` or `EDITOR`"),
        ("f", "absent-editor", "Cannot run the editor"),
        ("f", "'", "Cannot run the editor"),
    ],
)
def test_an_edit_that_cannot_be_made(repl, tmp_path, name, editor, report):
    write_files(tmp_path, {"my/f.rat": "1"})
    assert report in repl(":define unsaved() = 1", f":edit {name}", EDITOR=editor)[1]


@pytest.mark.parametrize("entry", ["f(x) = x^2", "let f(x) = x^2", "def f(x): x"])
def test_other_ways_to_define_lead_to_define(repl, entry):
    assert "`:define f(x) = ...`" in repl(entry)[1]
