"""`ratls check` and `ratls rule`, as real processes."""

import json
import os
import subprocess
import sys

import pexpect
import pytest

from permissions import obey_permissions
from ratls.check.rules import RULES
from ratls.cli.parallel import map_in_processes
from support import BIN, command, write_files

FAULTY = "let a = 1;\nnope + a\n"


def check(folder, *arguments, **options):
    return command("ratls", "check", *arguments, cwd=folder, **options)


def listed(folder, *arguments, **options):
    done = check(folder, "--output-format=json", *arguments, **options)
    return [(found["file"], found["rule"]) for found in json.loads(done.stdout)]


@pytest.mark.parametrize(
    ("text", "arguments", "status", "summary"),
    [
        ("1", [], 0, "nothing found."),
        ("", [], 0, "nothing found."),
        (FAULTY, [], 1, "1 error found."),
        ("use sys abs; nope", [], 1, "1 error and 1 warning found. `--fix` mends 1."),
        ("let a = 1", [], 1, "1 warning found."),
        (FAULTY, ["--exit-zero"], 0, "1 error found."),
    ],
)
def test_status_and_summary(tmp_path, text, arguments, status, summary):
    done = check(write_files(tmp_path, {"a.rat": text}), *arguments)
    assert (done.returncode, done.stderr) == (status, f"Checked 1 file: {summary}\n")


def test_folders_are_searched_in_order_without_hidden_ones(tmp_path):
    names = ["b.rat", "a.rat", "my/c.rat", ".git/d.rat", "my/.e.rat", "f.txt", "g.rat/h.rat"]
    write_files(tmp_path, dict.fromkeys(names, FAULTY))
    (tmp_path / "my/round").symlink_to(tmp_path)
    assert [file for file, _ in listed(tmp_path)] == ["a.rat", "b.rat", "g.rat/h.rat", "my/c.rat"]
    named = listed(tmp_path, "f.txt", ".git", "a.rat", "./my/../a.rat")
    assert [file for file, _ in named] == [".git/d.rat", "a.rat"]


def test_finding_no_file_is_a_failure(tmp_path):
    done = check(write_files(tmp_path, {"notes.txt": ""}), "--exit-zero")
    assert (done.returncode, done.stderr) == (2, "error: no .rat files were found in .\n")


@pytest.mark.parametrize("words", [["format"], ["check", "--fix"]])
def test_only_rat_files_are_rewritten_even_if_others_are_named(tmp_path, words):
    text = "--par 7\n1 != 2" if "--fix" in words else "--7\n"
    others = ["m.ratu", "m.rati", "rat.toml", "start.repl", "script", "m.rat.bak"]
    names = [f"a/{name}" for name in others]
    write_files(tmp_path, dict.fromkeys([*names, "b.rat", "C.RAT"], text))
    done = command("ratls", *words, *names, cwd=tmp_path)
    assert done.returncode == 2
    assert done.stderr.startswith("error: no .rat files were found in a/m.ratu")
    command("ratls", *words, *names, "b.rat", "C.RAT", cwd=tmp_path)
    assert {(tmp_path / name).read_text() for name in names} == {text}
    assert text not in {(tmp_path / name).read_text() for name in ("b.rat", "C.RAT")}


def test_a_named_script_without_the_suffix_is_not_skipped_in_silence(tmp_path):
    write_files(tmp_path, {"tool": FAULTY, "my/a.rat": "1", "my/a.ratu": "", "rat.toml": ""})
    done = check(tmp_path, "tool", "my/a.rat", "my/a.ratu", "rat.toml")
    [warning, summary] = done.stderr.splitlines()
    assert warning.startswith("warning: tool was skipped, since it is not a .rat file.")
    assert (done.returncode, summary) == (0, "Checked 1 file: nothing found.")


def test_a_missing_path_is_reported_whatever_its_name(tmp_path):
    done = check(write_files(tmp_path, {"a.rat": "1"}), "a.rat", "folder")
    assert done.returncode == 2
    assert "folder: cannot be read" in done.stderr


@pytest.mark.parametrize(("last", "count"), [("r % 2", 1), ("r", 2)])
def test_only_what_fix_mends_is_counted_as_fixable(tmp_path, last, count):
    write_files(tmp_path, {"a.rat": f"let r = [];\nupdate r = r + 1;\n{last}"})
    report = json.loads(check(tmp_path, "--output-format=json").stdout)
    assert sum(found["fixable"] for found in report) == count
    assert check(tmp_path).stderr.endswith(f"`--fix` mends {count}.\n")
    assert check(tmp_path, "--fix").stderr.startswith(f"Fixed {count} finding")


def test_unreadable_files_are_reported_and_the_rest_are_checked(tmp_path):
    write_files(tmp_path, {"latin.rat": b"1;\n'caf\xe9'", "z.rat": FAULTY})
    (tmp_path / "link.rat").symlink_to("gone")
    done = check(tmp_path, "--output-format=concise", "missing.rat", ".")
    assert done.returncode == 2
    assert done.stdout == "z.rat:2:1: error[unknown-name]: nope: not a variable or function\n"
    assert done.stderr.splitlines()[:3] == [
        "error: missing.rat: cannot be read: No such file or directory",
        "error: latin.rat:2: byte 0xE9 is not valid UTF-8; the file may be in a legacy code page."
        " Save it as UTF-8",
        "error: link.rat: cannot be read: No such file or directory",
    ]


def test_forbidden_files_and_folders(tmp_path):
    write_files(tmp_path, {"a.rat": "1", "closed/b.rat": "1", "z.rat": FAULTY})
    for name in ("a.rat", "closed"):
        (tmp_path / name).chmod(0)
    done = check(tmp_path, preexec_fn=obey_permissions)
    (tmp_path / "closed").chmod(0o700)
    assert (done.returncode, done.stderr.count("Permission denied")) == (2, 2)
    assert "z.rat:2:1" in done.stdout


def test_each_file_is_seen_from_its_own_project(tmp_path):
    caller = "use my f; f(1)"
    files = {"one/my/f.rat": "function (a); a", "two/my/f.rat": "function (); 1"}
    files |= {"one/my/g.rat": caller, "two/rat.toml": "", "two/deep/er/g.rat": caller}
    assert listed(write_files(tmp_path, files)) == [("two/deep/er/g.rat", "argument-count")]


def test_a_large_library_gives_the_same_on_one_core_and_on_many(tmp_path):
    text = "function (a); use my f{0:03}; let b = 1; if a {{ f{0:03}() }}"
    write_files(tmp_path, {f"my/f{n:03}.rat": text.format(n * 7 % 300) for n in range(300)})
    shared = check(tmp_path)
    assert shared.stderr == "Checked 300 files: 300 errors and 300 warnings found.\n"
    if sys.platform == "linux":
        core = min(os.sched_getaffinity(0))
        alone = check(tmp_path, preexec_fn=lambda: os.sched_setaffinity(0, {core}))
        assert alone.stdout == shared.stdout


def test_a_share_whose_process_dies_is_still_done():
    parent = os.getpid()

    def work(items):
        return [-item for item in items] if os.getpid() == parent else os._exit(9)

    assert map_in_processes(work, [*range(1000)], size=abs) == [*range(0, -1000, -1)]


def test_faults_in_a_cycle_of_calls_are_found_from_either_end(tmp_path):
    text = "function (n); use my {0}; if -n < 0 {{ {0}('text') }}"
    write_files(tmp_path, {"my/a.rat": text.format("b"), "my/b.rat": text.format("a")})
    assert listed(tmp_path) == [("my/a.rat", "wrong-type"), ("my/b.rat", "wrong-type")]


def test_standard_input_stands_for_the_named_file(tmp_path):
    write_files(tmp_path, {"my/f.rat": "function (a); a", "my/g.rat": "1"})
    assert listed(tmp_path, "-", stdin="use my f; f()") == [("<stdin>", "argument-count")]
    for name in ("my/g.rat", "my/new.rat"):
        found = listed(tmp_path, "-", "--stdin-filename", name, stdin="use my f; f()")
        assert found == [(name, "argument-count")]


@pytest.mark.parametrize(
    "arguments",
    [["check", "-", "a.rat"], ["check", "--output-format=xml"], ["check", "--fi"], ["chek"]],
)
def test_a_wrong_command_line(tmp_path, arguments):
    done = command("ratls", *arguments, cwd=write_files(tmp_path, {"a.rat": "1"}))
    assert (done.returncode, done.stdout) == (2, "")
    assert "error: " in done.stderr


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_files_as_people_save_them(tmp_path, encoding, newline):
    def saved(text):
        return text.replace("\n", newline).encode(encoding)

    text = "# Größe\nsay('𝄞'); abs(nope) # ratls: ignore[wrong-type]\n"
    write_files(
        tmp_path, {"a.rat": saved(text), "rat.toml": saved("[rules]\nunused-suppression = 'off'")}
    )
    done = check(tmp_path, "--fix", "--output-format=concise")
    assert done.stdout == "a.rat:3:15: error[unknown-name]: nope: not a variable or function\n"
    assert (tmp_path / "a.rat").read_bytes() == saved(text.replace("say", "use sys abs;\nsay"))


def test_fix_reports_what_is_left_and_touches_nothing_else(tmp_path):
    write_files(tmp_path, {"a.rat": "mutable n = 1\nabs(n) != 2", "b.rat": FAULTY})
    untouched = (tmp_path / "b.rat").stat().st_ino
    done = check(tmp_path, "--fix")
    assert (tmp_path / "a.rat").read_text() == "use sys abs;\nlet n = 1;\nabs(n) <> 2"
    assert (tmp_path / "b.rat").stat().st_ino == untouched
    assert done.returncode == 1
    assert done.stderr == "Fixed 4 findings. Checked 2 files: 1 error found.\n"


def test_a_file_that_two_projects_link_to_is_fixed_once(tmp_path):
    write_files(tmp_path, {"lib/f.rat": "1 != 2", "a/rat.toml": "", "b/rat.toml": ""})
    for project in "ab":
        (tmp_path / project / "usr").symlink_to("../lib")
    assert check(tmp_path, "--fix").stderr == "Fixed 1 finding. Checked 2 files: nothing found.\n"
    assert (tmp_path / "lib/f.rat").read_text() == "1 <> 2"


def test_fix_as_a_filter(tmp_path):
    done = check(tmp_path, "--fix", "-", stdin="abs(nope)")
    assert (done.returncode, done.stdout) == (1, "use sys abs;\nabs(nope)")
    assert "<stdin>:2:5" in done.stderr


def test_fix_leaves_a_read_only_file(tmp_path):
    write_files(tmp_path, {"a.rat": "1 != 2"})
    (tmp_path / "a.rat").chmod(0o444)
    done = check(tmp_path, "--fix", preexec_fn=obey_permissions)
    assert (done.returncode, (tmp_path / "a.rat").read_text()) == (2, "1 != 2")
    assert "a.rat: cannot be written" in done.stderr
    assert "`!=`" in done.stdout


@pytest.mark.parametrize(
    ("env", "is_coloured"), [({}, True), ({"NO_COLOR": "1"}, False), ({"TERM": "dumb"}, False)]
)
def test_colour_on_a_terminal(tmp_path, env, is_coloured):
    write_files(tmp_path, {"a.rat": FAULTY})
    env = {**os.environ, "NO_COLOR": "", "TERM": "xterm", **env}
    shown = pexpect.run(f"{BIN / 'ratls'} check", cwd=tmp_path, env=env, timeout=300)
    assert b"not a variable" in shown
    assert (b"\x1b[" in shown) == is_coloured
    assert "\x1b" not in check(tmp_path, env=env).stdout


def test_output_is_utf8_in_any_locale(tmp_path):
    write_files(tmp_path, {"é.rat": "'é' * 2"})
    done = check(tmp_path, env={"LC_ALL": "C", "PYTHONIOENCODING": "ascii"})
    assert "é.rat:1:1\n 1 | 'é' * 2" in done.stdout


def test_a_closed_pipe_ends_it_quietly(tmp_path):
    write_files(tmp_path, {"a.rat": "nope;\n" * 3000})
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([BIN / "ratls", "check"], cwd=tmp_path, **pipes) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.parametrize("name", ["check", "format"])
def test_the_server_is_not_imported(tmp_path, name):
    write_files(tmp_path, {"a.rat": "1"})
    line = [sys.executable, "-X", "importtime", "-m", "ratls", name]
    imports = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, check=True).stderr
    assert f"ratls.cli.{name}" in imports
    assert not any(word in imports for word in ("pygls", "lsprotocol", "prompt_toolkit"))


def test_rule_lists_and_explains():
    assert [line.split()[0] for line in command("ratls", "rule").stdout.splitlines()] == [*RULES]
    done = command("ratls", "rule", "ratio-literal")
    assert done.stdout.startswith("ratio-literal (warning)\n\nA ratio such as")
    assert "x / 2 / 3" in done.stdout
    done = command("ratls", "rule", "ratio")
    assert (done.returncode, done.stdout) == (2, "")
    assert "Did you mean `list-append`?" in command("ratls", "rule", "list_apend").stderr
