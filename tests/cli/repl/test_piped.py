import os
import re
import subprocess
from itertools import takewhile

import pytest

from support import BIN, command, write_files


@pytest.fixture
def repl(tmp_path):
    def run(typed, files=None, **options):
        done = command("rat", cwd=write_files(tmp_path, files or {}), stdin=typed, **options)
        assert done.returncode == 0
        return done.stdout, done.stderr

    return run


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        ("", ""),
        ("let x = 1/3\nx + 1\nans * 3\nanswers", "0\n4/3\n4\nlist[4, 4/3, 0]\n"),
        ("2\n\n  # nothing\nans\n", "2\n2\n"),
        ("\ufeff:format text\r\n'é'\r\n", "'é'\n"),
        ("1\nquit\n2", "1\n"),
        ("1\n :quit\n2", "1\n"),
        ("if 1 { # )\n\nlist[1,\nlength('(')]\n}\n3", "list[1, 1]\n3\n"),
        ("let t = inp()\n(:quit\nlength(t)", "0\n6\n"),
        ("use sys inkey; inkey(0)\na2", "97\n2\n"),
        ("use sys abs\nuse sys abs\nabs(-2)", "0\n0\n2\n"),
        ("mutable a = 1\nlet b = lazy a * 2\nupdate a = 4\nb", "0\n0\n0\n8\n"),
        ("use sys parse; parse('1 + 2')\nans * 2", "op_add(1, 2)\n6\n"),
        ("let x = 1\n:delete x\nlet x = 2\nx", "0\n0\n2\n"),
        ("use sys abs\n:delete abs\nlet abs = 2; abs", "0\n2\n"),
        ("as_decimal(1/3, 1) == '0.3'", "1\n"),
        ("update repl_format = 'quiet'\n5\n:format fraction\nans\nrepl_format", "5\nlist[]\n"),
        (":format dec\n:format\n2/3", "dec\n0.66666666666666666667\n"),
        ("1\n" * 150 + "length(answers)", "1\n" * 150 + "100\n"),
    ],
    ids=lambda text: text[:30],
)
def test_entries(repl, typed, printed):
    assert repl(typed) == (printed, "")


@pytest.mark.parametrize(
    ("style", "number", "text"),
    [
        ("fraction", "4/3", "list[97]"),
        ("dec", "1.333", "list[97]"),
        ("text", "4/3", "'a'"),
        ("mixed", "1 + 1/3", "list[97]"),
        ("scientific", "1.33e+0", "list[97]"),
        ("repeating", "1.(3)", "list[97]"),
    ],
)
def test_formats(repl, style, number, text):
    typed = f"update repl_digits = 3\n:format {style}\n4/3\n'a'\n-inf"
    assert repl(typed) == (f"0\n{number}\n{text}\n-inf\n", "")


def test_times(repl):
    printed, _ = repl("update repl_time = 1\n7")
    assert re.search(r"\nTime: [\d.]+ msec load; [\d.]+ msec run\n7\n$", printed)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("sine(1, 1)", "Did you mean `sin`?"),
        ("let x = 2", "`:delete x`"),
        ("use sys abs as x", "`x` is already defined"),
        ("1 +", "Expected an expression"),
        ("say('open)", "not closed"),
        ("(1]", "error[syntax]"),
        ("let y = lazy y; y", "Recursion is too deep"),
        ("function (n); n", ":define f(x)"),
        ("update repl_format = 'hex'", "`repl_format` cannot be 'hex'"),
        ("update repl_digits = -1", "`repl_digits` cannot be -1"),
        ("update repl_time = lazy absent", "absent: not a variable"),
        (":format hex", "Unknown format `hex`"),
        (":hlep", "Unknown command `:hlep`"),
        (":help modlo", "Did you mean `modulo`?"),
        (":delete", "needs a name"),
        (":delete y", "y: not a variable"),
        (":delete ans", "belongs to the REPL"),
        (":delete say", "always in scope"),
        (":load absent.rat", "absent.rat: cannot be read"),
        (":load a\0b", "null character"),
    ],
)
def test_an_error_leaves_the_scope_as_it_was(repl, entry, message):
    printed, errors = repl(f"let x = 5; 7\n{entry}\nans + x")
    assert printed == "7\n12\n"
    assert message in errors
    assert errors.count("error") == 1


def test_input_that_ends_inside_a_bracket_is_an_error(repl):
    assert "Missing `)`" in repl("(1 +\n2")[1]


def test_help(repl):
    twice = "# Doubles `r`.\n#\n# @type (Rat) -> Rat\n# @example twice(2) => 4\nfunction (r); 2 * r"
    page = "twice(r)\nmy/twice: (Rat) -> Rat\n\nDoubles `r`.\n\n  twice(2) => 4\n"
    printed, _ = repl(":help twice\nuse my twice\n:help twice\n:help", {"my/twice.rat": twice})
    assert printed.startswith(f"{page}\nTo bring it into a file: use my twice\n0\n{page}")
    assert ":load FILE" in printed


@pytest.mark.parametrize(
    "start",
    [
        "use sys abs;\nlet k =\n  -2;\n",
        "use sys abs\nlet k = (\n-2)\n",
        "use sys abs; let k = -2;\n:format mixed".encode("utf-16"),
    ],
    ids=["a script", "an entry a line", "with a command"],
)
def test_the_start_file_runs_silently(repl, start):
    assert repl("abs(k)\nanswers", {"my/start.repl": start}) == ("2\nlist[2]\n", "")


def test_a_broken_start_file_is_reported(repl):
    printed, errors = repl("1", {"my/start.repl": "let a = 1;\nabsent"})
    assert printed == "1\n"
    assert "my/start.repl:2:1" in errors


def test_load(repl):
    files = {"my notes.rat": "let a = 2;\na * 3", "again.repl": ":load again.repl"}
    printed, errors = repl(":load 'my notes.rat'\na\n:load again.repl", files)
    assert (printed, errors) == ("6\n2\n", "error: again.repl loads itself\n")


@pytest.fixture
def answer(tmp_path):
    """Enters a line in one running REPL after saving some files, and gives what it printed."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen([BIN / "rat"], cwd=tmp_path, text=True, **pipes) as process:

        def enter(entry, files, modified=None):
            write_files(tmp_path, files)
            for name in files if modified else ():
                os.utime(tmp_path / name, (modified, modified))
            print(f"{entry}\n-1", file=process.stdin, flush=True)
            return "".join(takewhile(lambda line: line != "-1\n", process.stdout))

        yield enter


def test_functions_follow_their_files(answer):
    assert answer("let k = 100", {}) == "0\n"
    assert answer("use my f; f()", {"my/f.rat": "use my g; g()", "my/g.rat": "1"}) == "1\n"
    assert answer("f() + k", {"my/g.rat": "22"}) == "122\n"
    broken = answer("f()", {"my/g.rat": "33 +"})
    assert "my/g.rat:1" in broken
    assert broken.endswith("\n22\n")
    assert answer("f()", {"my/g.rat": "333"}) == "333\n"


def test_an_edit_of_an_old_file_is_noticed_though_its_size_stays(answer):
    long_ago = 1_000_000_000
    assert answer("use my f; f()", {"my/f.rat": "1"}, modified=long_ago) == "1\n"
    assert answer("f()", {"my/f.rat": "2"}, modified=long_ago + 60) == "2\n"
    assert answer("f()", {"my/f.rat": "3"}, modified=long_ago - 60) == "3\n"
    assert answer("f()", {"my/f.rat": "4"}) == "4\n"
    assert answer("f()", {"my/f.rat": "5"}) == "5\n"


def test_a_pipe_needs_neither_prompt_toolkit_nor_history(repl, tmp_path):
    env = {"PYTHONPROFILEIMPORTTIME": "1", "XDG_STATE_HOME": str(tmp_path / "state")}
    _, imports = repl("1\n:help", env=env)
    assert "ratlang.cli.repl" in imports
    assert "prompt_toolkit" not in imports
    assert not (tmp_path / "state").exists()
