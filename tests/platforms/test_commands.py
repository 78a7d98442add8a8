"""What the commands have to make up for on some system: shells, streams and the keyboard."""

import json
import os
import subprocess
import sys
from pathlib import Path
from subprocess import DEVNULL, PIPE

import pytest

from ratlang.project.disk.discovery import expand_wildcards
from support import BIN, command, write_files

pytestmark = pytest.mark.every_system

MESSY, TIDY = "# @example {}() => 1\nlet a=1;a", "# @example {}() => 1\nlet a = 1;\na\n"
NAMES = ["my/a.rat", "my/b.rat", "my/bb.rat", "my/.c.rat", "é [1]/my/d.rat", ".e/my/f.rat"]


@pytest.fixture
def project(tmp_path):
    return write_files(tmp_path, {name: MESSY.format(Path(name).stem) for name in NAMES})


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("my/*.rat", ["my/a.rat", "my/b.rat", "my/bb.rat"]),
        ("my/?.rat", ["my/a.rat", "my/b.rat"]),
        ("é [1]/*/*.rat", ["é [1]/my/d.rat"]),
        ("*[1]/my/d.rat", ["é [1]/my/d.rat"]),
        ("**/?.rat", ["my/a.rat", "my/b.rat", "é [1]/my/d.rat"]),
        (".e/*/f.rat", [".e/my/f.rat"]),
        ("my/../my/a*", ["my/../my/a.rat"]),
        ("my/[ab].rat", ["my/[ab].rat"]),
        ("my/z*.rat", ["my/z*.rat"]),
    ],
)
def test_what_a_wildcard_matches(project, monkeypatch, pattern, expected):
    monkeypatch.chdir(project)
    assert [Path(path).as_posix() for path in expand_wildcards([pattern])] == expected
    assert expand_wildcards([str(project / pattern)]) == [str(project / it) for it in expected]


def test_each_command_takes_wildcards(project):
    pattern = Path("my/b*.rat")
    assert "Checked 2 files" in command("ratls", "check", pattern, cwd=project).stderr
    assert command("rat", "test", pattern, cwd=project).stdout == "2 passed, 0 failed\n"
    assert command("ratls", "format", pattern, cwd=project).returncode == 0
    texts = [(project / f"my/{name}.rat").read_text() for name in ("a", "b", "bb")]
    assert texts == [MESSY.format("a"), TIDY.format("b"), TIDY.format("bb")]


@pytest.mark.parametrize(("line", "status"), [("ratls check", 2), ("rat test", 1)])
def test_a_wildcard_that_matches_nothing_is_named(project, line, status):
    done = command(*line.split(), "z*.rat", cwd=project)
    assert done.returncode == status
    assert "z*.rat: cannot be read: No such file or directory" in done.stderr


def test_a_script_is_never_taken_for_a_wildcard(project):
    assert command("rat", "2*3", cwd=write_files(project, {"2x3": ""})).stdout == "6\n"


@pytest.mark.parametrize(
    ("arguments", "status", "error"),
    [([], 0, b""), (["use sys inkey; inkey(0)"], 1, b"error: `inkey`: the input has ended")],
    ids=["REPL", "inkey"],
)
def test_the_null_device_is_no_terminal(arguments, status, error):
    line = [BIN / "rat", *arguments]
    done = subprocess.run(line, stdin=DEVNULL, capture_output=True, timeout=120)
    assert (done.returncode, done.stdout, done.stderr.partition(b"\n")[0]) == (status, b"", error)


@pytest.mark.parametrize(
    "line",
    [["rat", "loop { say('y') }"], ["rat", "1"], ["ratls", "rule"]],
    ids=["as it runs", "at its end", "ratls"],
)
def test_a_closed_pipe_ends_a_command_quietly(line):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        done = subprocess.run([BIN / line[0], *line[1:]], stdout=pipe, stderr=PIPE, timeout=120)
    assert (done.returncode, done.stderr) == (141, b"")


def test_a_script_starts_without_what_only_workers_need():
    imported = command("rat", "1/3", env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert ("gmpy2" in imported, "psutil" in imported) == (True, False)


def test_text_is_utf8_with_plain_line_ends(tmp_path):
    folder = write_files(tmp_path / "é ж 𝄞", {"my/f.rat": "say('ü𝄞', inp());\r\nargs"})
    done = command("rat", folder / "my/f.rat", "length('ж')", stdin="ë\r\n")
    assert done.stdout == "ü𝄞 ë\nlist[1]\n"


def test_a_finding_names_its_file_as_the_system_does(tmp_path):
    write_files(tmp_path, {"my/f.rat": "oops"})
    done = command("ratls", "check", "--output-format", "concise", cwd=tmp_path)
    assert done.stdout.startswith(f"{Path('my/f.rat')}:1:1:")
    done = command("ratls", "check", "--output-format", "sarif", cwd=tmp_path)
    (location,) = json.loads(done.stdout)["runs"][0]["results"][0]["locations"]
    assert location["physicalLocation"]["artifactLocation"]["uri"] == "my/f.rat"


def test_exclusions_are_written_with_slashes(tmp_path):
    files = {"rat.toml": 'exclude = ["old/my/*.rat"]', "old/my/f.rat": "oops", "a.rat": "1"}
    done = command("ratls", "check", cwd=write_files(tmp_path, files))
    assert (done.returncode, "Checked 1 file" in done.stderr) == (0, True)


def test_deep_recursion_needs_no_large_stack(tmp_path):
    count = "function f(n); if n == 0 { 0 } else { 1 + f(n - 1) }"
    nested = "use my f; " + "(1 + " * 400 + "f(100000)" + ")" * 400
    write_files(tmp_path, {"my/f.rat": count, "a.rat": nested})
    assert command("rat", "a.rat", cwd=tmp_path).stdout == "100400\n"
    assert command("ratls", "check", cwd=tmp_path).returncode == 0


TYPE_KEYS = """
import ctypes, msvcrt, struct, subprocess, sys
keys = [(0x10, 0), (0x30, 0xE0), (0x26, 0), (0x70, 0), (0, 0xD834), (0, 0xDD1E), (0x41, 0x61)]
events = [struct.pack("<H2xiHHHHI", 1, down, 1, code, 0, unit, 0)
          for code, unit in keys for down in (1, 0)]
with open("CONIN$", "r+b", buffering=0) as console:
    handle = ctypes.c_void_p(msvcrt.get_osfhandle(console.fileno()))
    count = ctypes.byref(ctypes.c_ulong())
    assert ctypes.windll.kernel32.WriteConsoleInputW(handle, b"".join(events), len(events), count)
    subprocess.run(sys.argv[1:], stdin=console, check=True, timeout=100)
"""


@pytest.mark.skipif(sys.platform != "win32", reason="types into a console of Windows")
def test_inkey_tells_letters_from_special_keys():
    script = "use sys inkey; list[inkey(0), inkey(0), inkey(0), inkey(0), inkey(0)]"
    line = [sys.executable, "-c", TYPE_KEYS, BIN / "rat", script]
    hidden_console = subprocess.CREATE_NO_WINDOW
    done = subprocess.run(line, capture_output=True, creationflags=hidden_console, timeout=120)
    keys = [ord(key) for key in "à↑\x1b𝄞a"]
    assert (done.stdout.decode(), done.stderr) == (f"list{keys}\n", b"")
