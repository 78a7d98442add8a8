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
def test_it_ends_quietly(ending):
    with subprocess.Popen([BIN / "rat", "loop { say('y') }"], **PIPES) as process:
        assert process.stdout.readline() == b"y\n"
        if ending == "pipe":
            process.stdout.close()
        else:
            process.send_signal(signal.SIGINT)
            process.stdout.read()
        assert process.stderr.read() == b""
    assert process.returncode == {"pipe": 141, "interrupt": 130}[ending]


def test_a_script_imports_nothing_heavy():
    imported = command("rat", "1 + 2", env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert "gmpy2" in imported
    for heavy in ("pygls", "prompt_toolkit", "ratls.", "argparse"):
        assert heavy not in imported


def test_a_folder_option_explains_that_it_leaves_out_inner_calls():
    hint = command("rat", "-std", "sum(range(1, 10))").stderr.splitlines()[-1]
    assert hint.startswith("hint: `-std` brings in only the outer call, `sum`.")
    assert hint.endswith("`use std range;`.")
