"""How `rat` shows a failure."""

import re

import pytest

from support import command, write_files


def test_the_line_a_caret_and_the_calls(tmp_path):
    files = {"my/third.rat": "function (L);\n\nlet x = 1;\nx + element(L, 3)\n"}
    done = command("rat", "-my", "third('é')", cwd=write_files(tmp_path, files))
    assert done.returncode == 1
    assert done.stderr == (
        "error: `element`: position 3 is out of range for a List of 1\n"
        "  --> my/third.rat:4:5\n"
        " 4 | x + element(L, 3)\n"
        "   |     ^^^^^^^^^^^^^\n"
        "call stack, innermost first:\n"
        "  my/third at my/third.rat:4:5 with L = 'é'\n"
        "  script at <script>:1:1\n"
    )


def test_a_deep_stack_is_shortened(tmp_path):
    files = {
        "my/ping.rat": "function (n); use my pong; must(n > 0, 'no more'); pong(n - 1)",
        "my/pong.rat": "function (n); use my ping; ping(n)",
    }
    done = command("rat", "-my", "ping(1000)", cwd=write_files(tmp_path, files))
    assert "  ... 1,992 more\n" in done.stderr
    assert done.stderr.count("\n") < 20


def calls(folder, script, **functions):
    """The lines of the call stack, without the script's own and without places."""
    write_files(folder, {f"my/{name}.rat": code for name, code in functions.items()})
    done = command("rat", "-my", script, cwd=folder)
    assert (done.returncode, done.stdout) == (1, "")
    lines = done.stderr.partition("innermost first:\n")[2].splitlines()
    return [re.sub(r" at \S+", "", line.strip()) for line in lines if "<script>" not in line]


@pytest.mark.parametrize(
    ("argument", "shown"),
    [
        ("-1/3", "-1/3"),
        ("0/0", "nan"),
        ("'two words'", "'two words'"),
        ("list[70, 80, 90]", "list[70, 80, 90]"),
        ("list['ab', 'cd']", "list['ab', 'cd']"),
        ("length", "_fn(auto/length)"),
        ("3^10000000", "≈3.5253e+4771212"),
        ("list[27, 91, 50, 74]", "list[27, 91, 50, 74]"),
    ],
)
def test_a_call_shows_its_arguments(argument, shown, tmp_path):
    found = calls(tmp_path, f"f(1, {argument})", f="function (a, b); absent")
    assert found == [f"my/f with a = 1, b = {shown}"]


def test_further_arguments_are_shown_if_there_are_any(tmp_path):
    found = calls(tmp_path, "f(1)", f="function (a, ...); use my g; g(a, 2)", g="absent")
    assert found == ["my/g with args = list[1, 2]", "my/f with a = 1"]


def test_many_arguments_are_cut_short(tmp_path):
    found = calls(tmp_path, "f(1, 2, 3, 4, 5, 6, 7, 8)", f="function (a, b, c, d, e, g, h, i); no")
    assert found == ["my/f with a = 1, b = 2, c = 3, d = 4, e = 5, g = 6 and 2 more"]


def test_a_lazy_argument_is_not_evaluated_to_be_shown(tmp_path):
    f = "function (n, lazy x, lazy ...); absent"
    found = calls(tmp_path, "f(1, say('forced'), say('forced'))", f=f)
    assert found == ["my/f with n = 1, x = (lazy), args = (lazy)"]


def test_a_lazy_expression_is_no_call_and_has_no_arguments(tmp_path):
    f = "function (a, b); use my g; g(a + absent)"
    found = calls(tmp_path, "f(1, 2)", f=f, g="function (lazy x); x")
    assert found == ["my/f", "my/g with x = (lazy)", "my/f with a = 1, b = 2"]


@pytest.mark.parametrize(
    "body",
    [
        "update n = 5",
        "let n = 5",
        "each n in 'ab' { 0 }",
        "use sys parse; parse('update n = 5')",
    ],
)
def test_an_attempt_to_change_a_parameter_leaves_its_value(body, tmp_path):
    assert calls(tmp_path, "f(1)", f=f"function (n); {body}")[-1] == "my/f with n = 1"


def test_a_list_is_shown_as_it_was_given_though_a_copy_has_changed_in_place(tmp_path):
    f = """function (L); use sys replace_element; use std range; use my g; mutable M = L;
        each i in range(1, 1000) { update M = replace_element(M, i, 0) }; g(M)"""
    inner, outer = calls(tmp_path, "use std range; f(range(1, 1000))", f=f, g="function (M); no")
    assert re.fullmatch(r"my/g with M = list\[0, 0, [0, ]*…] \(length 1,000\)", inner)
    assert outer.startswith("my/f with L = list[1, 2, 3, ")


def test_a_recursion_shows_its_innermost_arguments(tmp_path):
    f = "function f(n); if n == 0 { absent } else { f(n - 1) }"
    found = calls(tmp_path, "f(100000)", f=f)
    assert found == ["my/f with n = 0", "my/f (100,000 times), the innermost with n = 1"]


def test_the_ends_of_a_shortened_stack_have_their_own_arguments(tmp_path):
    f = "function (n); use my g; must(n > 0, 'no more'); g(n - 1)"
    found = calls(tmp_path, "f(50)", f=f, g="function (m); use my f; f(m)")
    assert found[:2] == ["my/f with n = 0", "my/g with m = 0"]
    assert found[-2:] == ["my/g with m = 49", "my/f with n = 50"]


def test_a_null_character_in_a_path(tmp_path):
    write_files(tmp_path, {"a.rati": "--cmd a\0/b\0.rat\n--rv 1\n--err\nnull character\n"})
    assert command("rat", "test", cwd=tmp_path).stdout == "1 passed, 0 failed\n"


def test_an_error_in_place_of_growth_points_at_the_operation():
    done = command("rat", "mutable L = ''; update L = catenate(L, 5)")
    assert "5 is not a List\n  --> <script>:1:28\n" in done.stderr


def test_a_fault_in_a_file_that_is_reached_stops_the_script_before_it_runs(tmp_path):
    files = {"my/f.rat": "use my g; 1", "my/g.rat": "1;\n(2"}
    done = command("rat", "use my f; say('started')", cwd=write_files(tmp_path, files))
    assert (done.returncode, done.stdout) == (1, "")
    assert "my/g.rat:2:" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        (["log10(2)"], "log_base"),
        (["say('a' + 'b')"], "`catenate`"),
        (["say(list['a', 'b'])"], "`join(items, separator)`"),
        (["-std", "join(', ', list['a'])"], "`join(items, separator)`"),
        (["say(1/2)"], "`as_text`"),
        (["say(65)"], "`list[c]`"),
        (["-std", "sin()"], "`sin(r)`"),
        (["let f = length; f()"], "`length(items)`"),
        (["let input = 3"], "`auto/input`"),
        (["loop { let a = 1 }"], "before the loop"),
        (["check", "my"], "`ratls check`"),
    ],
)
def test_a_common_mistake_gets_a_hint(arguments, hint):
    assert hint in command("rat", *arguments).stderr.partition("hint: ")[2]


def test_the_repl_points_to_its_commands():
    assert command("rat", stdin="help\nexit\n").stderr.count("`:help`") == 2


def test_a_folder_option_cannot_take_the_name_of_an_auto_function(tmp_path):
    write_files(tmp_path, {"my/length.rat": "function (n); n"})
    done = command("rat", "-my", "length(3)", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, "")
    assert "`length` is already defined" in done.stderr
