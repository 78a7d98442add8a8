"""`rat test --update`."""

import json

import pytest

from support import command, write_files

UPDATES = [
    ("--arg 1 + 1\n3\n", "--arg 1 + 1\n2\n"),
    ("--arg 2\n\n--// next\n", "--arg 2\n2\n\n--// next\n"),
    ("--arg 2\n7\n--// why\n8\n\n\n", "--arg 2\n2\n--// why\n\n\n"),
    (
        "--arg say('a'); say(''); 2\n--out  exact \n7\n",
        "--arg say('a'); say(''); 2\n--out  exact \na\n\n2\n",
    ),
    ("--arg 2\n--out\n", "--arg 2\n--out\n2\n"),
    ("--arg length(inp())\n--in\nabc\n\n", "--arg length(inp())\n--in\nabc\n--out\n3\n\n"),
    ("--cmd -quiet 1\n1\n", "--cmd -quiet 1\n"),
    ("--arg say('ab'); 2\n--out has\nb\n7\n", "--arg say('ab'); 2\n--out has\nb\n2\n"),
    (
        "--arg must(0, 'new')\n--rv 1\n--err\nold\n",
        "--arg must(0, 'new')\n--rv 1\n--err\nerror: new\n",
    ),
    ("--arg must(0, 'new')\n--rv 1\n", "--arg must(0, 'new')\n--rv 1\n--err\nerror: new\n"),
    ("--arg   5  \n5\n", "--arg   5  \n5\n"),
    ("--arg 'é' == 1\n7", "--arg 'é' == 1\n0"),
]


@pytest.mark.parametrize(
    ("encoding", "line_break"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")]
)
def test_only_the_expected_lines_change(encoding, line_break, tmp_path):
    before, after = (
        "".join(texts).replace("\n", line_break) for texts in zip(*UPDATES, strict=True)
    )
    write_files(tmp_path, {"a.rati": before.encode(encoding)})
    done = command("rat", "test", "--update", cwd=tmp_path)
    assert (tmp_path / "a.rati").read_bytes() == after.encode(encoding)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith("UPDATED a.rati:1: 1 + 1\n  - 3\n  + 2\n")
    assert done.stdout.count("UPDATED") == len(UPDATES) - 1


@pytest.mark.parametrize(
    ("test", "cause"),
    [
        ("--arg 1 + x\n2\n", "exit status"),
        ("--arg 1\n--rv 1\n--err\nwrong\n", "exit status"),
        ("--arg loop { 1 }\n2\n", "exit status"),
        ("--arg 1\n--out re\n^2$\n", "regular expression"),
        ("--cmd -quiet 1\n--out has\n2\n", "nothing came"),
        ("--arg say('--rv 1'); 1\n2\n", "cannot hold"),
        ("--arg say('--// no'); 1\n2\n", "cannot hold"),
        ("--arg say('--arg 1'); 1\n2\n", "cannot hold"),
        ("--arg say(list[97, 13]); 1\n2\n", "cannot hold"),
    ],
)
def test_what_is_never_accepted(test, cause, tmp_path):
    write_files(tmp_path, {"a.rati": test})
    timeout = 1 if "loop" in test else 200
    done = command("rat", "test", "--update", f"--timeout={timeout}", cwd=tmp_path)
    assert (tmp_path / "a.rati").read_text() == test
    assert done.returncode == 1
    assert "not updated" in done.stderr
    assert cause in done.stderr


def test_only_the_chosen_tests_of_test_files_change(tmp_path):
    files = {"my/f.rat": "# @example f(1) => 5\nfunction (n); n", "my/f.ratu": "--par 1\n--par 2\n"}
    write_files(tmp_path, files)
    done = command("rat", "test", "--update", "my/f.rat", "my/f.ratu:2", cwd=tmp_path)
    assert done.stdout.endswith("1 passed, 1 failed\n")
    assert (tmp_path / "my/f.rat").read_text() == files["my/f.rat"]
    assert (tmp_path / "my/f.ratu").read_text() == "--par 1\n--par 2\n2\n"


def test_the_report_has_the_new_lines_and_real_verdicts(tmp_path):
    write_files(tmp_path, {"a.rati": "--arg 1\n--arg use std rand; rand(1, 10^30)\n--arg x\n"})
    done = command("rat", "test", "--update", "--json", cwd=tmp_path, env={"RAT_SEED": ""})
    found = [(test["line"], test["status"]) for test in json.loads(done.stdout)["tests"]]
    assert found == [(1, "passed"), (3, "failed"), (5, "failed")]
