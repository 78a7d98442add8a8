"""How `rat` shows a failure."""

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
        "  my/third at my/third.rat:4:5\n"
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
        (["sqrt(2)"], "root"),
        (["say(1)"], "`as_text`"),
        (["-std", "sin(1)"], "`sin(r, eps)`"),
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
