"""What test files and `@example` lines mean."""

import json

import pytest

from support import command, write_files

HALF = "function (r); r / 2"


def run(folder, files, *arguments, **options):
    write_files(folder, files)
    done = command("rat", "test", "--json", *arguments, cwd=folder, **options)
    report = json.loads(done.stdout)
    assert done.returncode == int(bool(report["failed"] or report["errors"] or not report["tests"]))
    return report


def messages(report):
    return [test["message"] for test in report["tests"]]


PASSING = """\
--// a comment
--par 1
1/2

--arg (3) 
--// between the lines
3/2
--cmd '(1)' -dec2
0.50
--par 'x'
--rv 1
--err
is not a Rat
my/half.rat:1
--par 4
--rv 0
2
--par 1/3
--out has
/6
--par 2/3
--out re
^\\d/\\d$
--out has
3
--par
--rv 1
--err re
takes 1 arg.* got 0
"""  # noqa: W291


@pytest.mark.parametrize(
    "saved",
    [
        PASSING.encode(),
        PASSING.encode("utf-8-sig"),
        PASSING.encode("utf-16"),
        PASSING.encode("utf-16-be"),
        PASSING.replace("\n", "\r\n").encode(),
        PASSING.replace("\n", "\r").encode(),
        PASSING.rstrip().encode(),
    ],
    ids=["plain", "mark", "utf-16", "unmarked utf-16", "crlf", "cr", "no final newline"],
)
def test_every_directive_however_the_file_is_saved(saved, tmp_path):
    report = run(tmp_path, {"my/half.rat": HALF, "my/half.ratu": saved})
    assert messages(report) == [""] * 8
    assert [test["line"] for test in report["tests"]] == [2, 5, 8, 10, 15, 18, 21, 26]


def test_command_lines_run_in_the_project_root_with_no_shell(tmp_path):
    files = {
        "rat.toml": "",
        "my/half.rat": HALF,
        "auto/op_neg.ratu": "--cmd -text\n_fn(auto/op_neg)\n--par 2\n-2",
        "tests/deep/all.rati": (
            "--arg -3\n-3\n--par 1 + 1\n2\n--cmd my/half.rat -3\n-3/2\n"
            "--cmd -text \"'$HOME > `x`'\"\n'$HOME > `x`'\n"
            "--arg say('--'); say(); say(' a')\n--\n\n a\n0\n"
            "--cmd -quiet \"say('a'); say(); say(' ')\"\na\n"
        ),
    }
    assert messages(run(tmp_path, files)) == [""] * 8


@pytest.mark.parametrize(
    ("text", "message", "expected", "actual"),
    [
        ("--arg 1\n2", "Standard output differs at line 1", "2", "1"),
        ("--arg 1\n1\n2", "Standard output differs at line 2", "1\n2", "1"),
        (
            "--arg 1\n1 ",
            "Standard output differs at line 1, only in its spaces:"
            " the expected line ends in a space",
            "1 ",
            "1",
        ),
        ("--arg 1", "Standard output should be empty", "", "1"),
        ("--arg 12\n--out\n1", "Standard output differs at line 1", "1", "12"),
        ("--arg 12\n--out has\n1\n3", "Standard output lacks `3`", "1\n3", "12"),
        ("--arg 12\n--out re\n^2", "Standard output has no line that matches `^2`", "^2", "12"),
        ("--arg 1\n1\n--err\nboom", "Standard error lacks `boom`", "boom", ""),
        ("--arg 1\n--rv 1", "The exit status is 0, not 1", "exit status 1", "exit status 0\n1"),
        ("--cmd -decx\n1", "The exit status is 1, not 0", "1", "error: `-decx` needs a number"),
        ("--cmd -decx\n--rv 1", "Standard error should be empty", "", "error: `-decx` needs a"),
    ],
)
def test_failures(text, message, expected, actual, tmp_path):
    [test] = run(tmp_path, {"a.rati": text})["tests"]
    assert (test["status"], test["message"], test["expected"]) == ("failed", message, expected)
    assert test["actual"].startswith(actual) if "error" in actual else test["actual"] == actual


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("\nstray\n", 2, "must start with"),
        ("--rv 1\n", 1, "must start with"),
        ("--arg 1\n1\n--pra 2\n", 3, "unknown directive `--pra`"),
        ("--arg 1\n--rv one\n", 2, "needs an exit status"),
        ("--arg 1\n--rv 0\n--rv 1\n", 3, "already"),
        ("--arg 1\n--out 1\n", 2, "not `1`"),
        ("--arg 1\n--out re\n(\n", 3, "not a regular expression"),
        ("--cmd 'open\n", 1, "no closing quotation"),
    ],
)
def test_a_malformed_test_is_named_and_the_others_run(text, line, cause, tmp_path):
    report = run(tmp_path, {"a.rati": f"{text}--arg 2\n2\n"})
    [error] = report["errors"]
    assert (error["file"], error["line"]) == (str(tmp_path / "a.rati"), line)
    assert cause in error["message"]
    assert messages(report) == [""]


def test_files_that_cannot_be_taken_in(tmp_path):
    files = {"old.rati": "--arg 1\n--arg 'é'".encode("latin-1"), "notes.txt": ""}
    report = run(tmp_path, files, "old.rati", "notes.txt", "absent")
    old, notes, absent = report["errors"]
    assert (old["line"], "not valid UTF-8" in old["message"]) == (2, True)
    assert "`.ratu`" in notes["message"]
    assert "No such file" in absent["message"]


def test_examples(tmp_path):
    half = """\
# Half.
#
# @example half(1) => 0.5
# @example size(half(-2)) => let a = 1; a
# @example say('dropped'); case 1 { 1 => half(4) } => 2
# @example use sys parse; parse('half(6)') => 3
# @example half(1) => 1/3
# @example as_text(half(2)) => '2'
# @example half('x') => 1
# @example half(1)
function (r); use sys abs as size; r / 2
"""
    report = run(tmp_path, {"my/half.rat": half})
    *passed, number, text, error = report["tests"]
    assert [(test["line"], test["status"]) for test in passed] == [
        (line, "passed") for line in (3, 4, 5, 6)
    ]
    assert (number["name"], number["expected"], number["actual"]) == (
        "half(1) => 1/3",
        "1/3",
        "1/2",
    )
    assert (text["expected"], text["actual"]) == ("'2'", "'1'")
    assert "'x' is not a Rat" in error["message"]
    assert [problem["line"] for problem in report["errors"]] == [10]


def test_tests_share_nothing_and_have_no_input(tmp_path):
    draw = "use std rand; rand(1, 1e30)"
    seed = {"RAT_SEED": "7"}
    drawn = command("rat", draw, env=seed).stdout
    files = {
        "a/auto/op_add.rat": "function (a, b); 42",
        "a/rat.toml": "",
        "a/t.rati": "--arg 1 + 1\n42",
        "b/t.rati": "--arg let x = 1 + 1; x\n2\n--arg inp()\nlist[]\n"
        + f"--arg {draw}\n{drawn}" * 2,
    }
    assert messages(run(tmp_path, files, stdin="typed\n", env=seed)) == [""] * 5


def test_input(tmp_path):
    both = "--arg list[inp(), inp()]"
    tests = f"""\
{both}
--in
a
--// not input
b
--out
list[list[97], list[98]]

{both}
--in

b
--rv 0
list[list[], list[98]]

{both}
list[list[], list[]]

--arg use sys inkey; list[inkey(0), inkey(0)]
list[97, 10]
--in
a

--arg use sys inkey; inkey(0)
--rv 1
--err
the input has ended
--in

--cmd -dec2 -
--in
1/3
+ 1
--out
1.33
"""
    files = {"lf.rati": tests, "crlf.rati": tests.replace("\n", "\r\n")}
    assert messages(run(tmp_path, files)) == [""] * 12
