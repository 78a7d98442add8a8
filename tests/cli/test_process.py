"""`rat` as a process: arguments, streams, signals and imports."""

import signal
import subprocess
import sys

import pytest

from support import BIN, command, write_files

PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


def test_all_that_follows_a_file_is_its_arguments(tmp_path):
    write_files(tmp_path, {"a b/my/f.rat": "use my g; list[g(), args]", "a b/my/g.rat": "7"})
    done = command("rat", "a b/my/f.rat", "-3", "1/2 + 1", cwd=tmp_path)
    assert done.stdout == "list[7, list[-3, 3/2]]\n"


def test_the_root_is_the_nearest_folder_with_a_config(tmp_path):
    write_files(tmp_path, {"rat.toml": "", "my/f.rat": "7", "deep/er/a.rat": "use my f; f()"})
    for arguments in (["-my", "f()"], ["a.rat"]):
        assert command("rat", *arguments, cwd=tmp_path / "deep/er").stdout == "7\n"


def test_a_script_on_standard_input():
    assert command("rat", "-dec2", "-", stdin="1/3\n+ 1").stdout == "1.33\n"


def test_a_missing_file_is_named(tmp_path):
    done = command("rat", "gone.rat", cwd=tmp_path)
    assert done.returncode == 1
    assert done.stderr == "error: gone.rat: cannot be read: No such file or directory\n"


@pytest.mark.parametrize("locale", ["C", "en_US.ISO-8859-1"])
def test_text_is_utf8_whatever_the_locale(locale):
    env = {"LC_ALL": locale, "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = command("rat", "say('é𝄞', inp()); length('é')", stdin="ë\n", env=env)
    assert done.stdout == "é𝄞 ë\n1\n"


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("ending", ["pipe", "interrupt"])
def test_it_ends_cleanly(ending):
    with subprocess.Popen([BIN / "rat", "loop { say('y') }"], **PIPES) as process:
        assert process.stdout.readline() == b"y\n"
        if ending == "pipe":
            process.stdout.close()
        else:
            process.send_signal(signal.SIGINT)
            process.stdout.read()
        errors = process.stderr.read()
    assert errors == b"" if ending == "pipe" else errors.startswith(b"error: Interrupted\n")
    assert process.returncode == {"pipe": 141, "interrupt": 130}[ending]


def test_a_script_imports_nothing_heavy():
    imported = command("rat", "1 + 2", env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert "gmpy2" in imported
    for heavy in ("pygls", "prompt_toolkit", "ratls.analysis", "ratls.check", "argparse"):
        assert heavy not in imported


def test_a_folder_option_explains_that_it_leaves_out_inner_calls():
    hint = command("rat", "-std", "-", stdin="sum(range(1, 10))").stderr.splitlines()[-1]
    assert hint.startswith("hint: `-std` brings in only the outer call, `sum`.")
    assert hint.endswith("`use std range;`.")


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("arguments", [["-my", "spin()"], []], ids=["script", "piped REPL"])
def test_ctrl_c_says_where_the_program_was(arguments, tmp_path):
    write_files(
        tmp_path, {"my/spin.rat": "# Spins.\nloop { say('y') }", "in": "use my spin; spin()"}
    )
    with (
        (tmp_path / "in").open() as stdin,
        subprocess.Popen([BIN / "rat", *arguments], cwd=tmp_path, stdin=stdin, **PIPES) as process,
    ):
        assert process.stdout.read(1) == b"y"
        process.send_signal(signal.SIGINT)
        _, errors = process.communicate(timeout=300)
    assert (process.returncode, b"my/spin.rat:2:" in errors) == (130, True)


DOUBLED = "use std range; mutable L = list[]; each i in range(1, 60) { update L = list[L, L] }; L"


@pytest.mark.parametrize(
    ("arguments", "typed"),
    [
        ([DOUBLED], ""),
        (["-text", DOUBLED], ""),
        (["-dec2", DOUBLED], ""),
        ([], f":format mixed\n{DOUBLED}"),
    ],
    ids=["plain", "text", "dec", "REPL"],
)
def test_a_value_that_is_longer_than_memory_is_printed_as_it_goes(arguments, typed):
    with subprocess.Popen([BIN / "rat", *arguments], stdin=subprocess.PIPE, **PIPES) as process:
        process.stdin.write(typed.encode())
        process.stdin.close()
        assert process.stdout.read(10**6).startswith(b"list[" * 61 + b"], ")
        process.stdout.close()
    assert process.returncode == 141
