"""`rat test --coverage`, `--lcov` and `--fail-under`."""

import json

import pytest

from ratlang.project.module import BUNDLED_ROOT
from support import command, write_files

SIGN = """\
# @example sign_of(5) => 1
function (r);
if r == 0 {
    say('zero');
    return 0
};
when {
    r > 0 => 1;
    r < 0 => -1
}
"""


def measured(folder, files, *arguments):
    """The run, and the lines of each file's LCOV record."""
    write_files(folder, files)
    done = command("rat", "test", "--lcov", "out/lcov.info", *arguments, cwd=folder)
    *records, rest = (folder / "out/lcov.info").read_text("utf-8").split("end_of_record\n")
    assert rest == ""
    lines = [record.splitlines() for record in records]
    return done, {first.removeprefix("SF:"): others for first, *others in lines}


def line_counts(record):
    return dict(map(int, line[3:].split(",")) for line in record if line.startswith("DA:"))


def test_the_table_has_every_file_loaded_or_not(tmp_path):
    write_files(tmp_path, {"my/sign_of.rat": SIGN, "tools/unused.rat": "1;\n\n2", "empty.rat": ""})
    done = command("rat", "test", "--coverage", cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout == (
        "File              Statements  Branches  Covered  Missed\n"
        "empty.rat                0/0       0/0     100%\n"
        "my/sign_of.rat           3/6       2/5    45.4%  4-5, else of 7, 9\n"
        "tools/unused.rat         0/2       0/0       0%  1-3\n"
        "Total                    3/8       2/5    38.4%\n"
        "\n"
        "1 passed, 0 failed\n"
    )


def test_lcov(tmp_path):
    _, records = measured(tmp_path, {"my/sign_of.rat": SIGN, "my/idle.rat": "if 1 { 2 }"})
    assert " ".join(records["my/sign_of.rat"]) == (
        "FN:2,my/sign_of FNDA:1,my/sign_of FNF:1 FNH:1 "
        "BRDA:3,0,0,0 BRDA:3,0,1,1 BRDA:7,1,0,1 BRDA:7,1,1,0 BRDA:7,1,2,0 BRF:5 BRH:2 "
        "DA:2,1 DA:3,1 DA:4,0 DA:5,0 DA:7,1 DA:8,1 DA:9,0 LF:7 LH:4"
    )
    assert " ".join(records["my/idle.rat"]) == (
        "FN:1,my/idle FNDA:0,my/idle FNF:1 FNH:0 "
        "BRDA:1,0,0,- BRDA:1,0,1,- BRF:2 BRH:0 DA:1,0 LF:1 LH:0"
    )


def test_quoted_code_is_not_counted(tmp_path):
    code = (
        "# @example f() => 1\n"
        "use sys tree_text as quote; use sys is_var; use sys is_evald; use sys variable;\n"
        "quote(if 1 {\n2 });\n"
        "is_evald(if 0 {\n2 });\n"
        "is_var(variable(if 1 {\n'say' }))"
    )
    _, records = measured(tmp_path, {"my/f.rat": code})
    assert line_counts(records["my/f.rat"]) == {3: 1, 5: 1, 6: 0, 7: 1, 8: 1}
    assert "BRF:4" in records["my/f.rat"]


def test_every_kind_of_test_adds_up_even_if_it_fails(tmp_path):
    files = {
        "rat.toml": "",
        "my/sign_of.rat": SIGN,
        "my/sign_of.ratu": "--par 0\nwrong",
        "tests/a.rati": "--cmd my/sign_of.rat -3\n-1\n--arg use my sign_of; sign_of(2); absent",
    }
    done, records = measured(tmp_path, files)
    assert done.returncode == 1
    assert done.stdout.endswith("2 passed, 2 failed\n")
    assert line_counts(records["my/sign_of.rat"]) == {2: 4, 3: 4, 4: 1, 5: 1, 7: 3, 8: 2, 9: 1}


def test_a_missing_else_is_a_branch(tmp_path):
    files = {"my/f.rat": "# @example f(1) => 2\nfunction (a);\nif a { 2 }"}
    done, _ = measured(tmp_path, files)
    assert "75%  else of 3\n" in done.stdout
    done, _ = measured(tmp_path, {"my/f.ratu": "--par 0\n0"}, "--fail-under", "100")
    assert done.returncode == 0


def test_what_follows_an_error_is_missed(tmp_path):
    _, records = measured(tmp_path, {"my/f.rat": "# @example f() => 1\n1;\nabsent;\n3"})
    assert line_counts(records["my/f.rat"]) == {2: 1, 3: 1, 4: 0}


def test_a_lazy_argument_counts_at_each_evaluation(tmp_path):
    files = {
        "my/twice.rat": "function (lazy x, lazy y); x + x",
        "my/f.rat": "# @example f() => 2\nuse my twice; let g = twice;\n"
        "g(if 1 {\n1 }, if 1 {\n2 })",
    }
    _, records = measured(tmp_path, files)
    assert line_counts(records["my/f.rat"]) == {2: 1, 3: 1, 4: 2, 5: 0}


@pytest.mark.parametrize("hang", ["loop {}", "is_prime(2^216091 - 1)"], ids=["loop", "gmp"])
def test_a_test_that_times_out_counts_what_it_reached(hang, tmp_path):
    files = {
        "my/f.rat": f"use std is_prime; function (a);\nif a {{\n{hang};\n1\n}};\n2",
        "my/f.ratu": "--par 0\n2\n--par 1\n--par 0\n2",
    }
    done, records = measured(tmp_path, files, "--timeout", "3")
    assert "Timed out" in done.stdout
    assert line_counts(records["my/f.rat"]) == {1: 3, 2: 3, 3: 1, 4: 0, 6: 2}


def test_counting_changes_no_result_at_the_limits(tmp_path):
    loops = "".join(f"each i{n} in list[1] {{ " for n in range(8))
    files = {
        "my/deep.rat": "# @example deep() => 7\nuse sys attempt; function deep();\n"
        "attempt(deep(), if 1 { 7 })",
        "my/nested.rat": "# @example nested() => 97\nuse sys parse; parse('1');\n"
        f"{loops}return element('a', 1){' }' * 8}",
    }
    done, _ = measured(tmp_path, files, "--timeout", "200")
    assert done.stdout.endswith("2 passed, 0 failed\n")


@pytest.mark.parametrize(("least", "status"), [("0", 0), ("45.45", 0), ("45.46", 1), ("100", 1)])
def test_fail_under(least, status, tmp_path):
    done, _ = measured(tmp_path, {"my/sign_of.rat": SIGN}, "--fail-under", least)
    assert done.returncode == status
    assert done.stderr == f"error: Coverage is 45.4%, which is under {least}%\n" * status


def test_a_project_with_no_code_cannot_meet_a_threshold(tmp_path):
    done, records = measured(tmp_path, {"a.rati": "--arg 1\n1"}, "--fail-under", "50")
    assert (done.returncode, records) == (1, {})
    assert "no `.rat` file" in done.stderr


@pytest.mark.parametrize(
    "words", ["--fail-under 101", "--fail-under nan", "--fail-under=-1", "--list --coverage"]
)
def test_a_wrong_option_is_refused(words, tmp_path):
    done = command("rat", "test", *words.split(), cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, "")
    assert "rat test --help" in done.stderr


@pytest.mark.parametrize("option", ["--lcov", "--junit"])
def test_a_report_never_overwrites_a_source(option, tmp_path):
    write_files(tmp_path, {"my/sign_of.rat": SIGN})
    done = command("rat", "test", option, "my/sign_of.rat", cwd=tmp_path)
    assert (done.returncode, "would overwrite `my/sign_of.rat`" in done.stderr) == (1, True)
    assert (tmp_path / "my/sign_of.rat").read_text("utf-8") == SIGN


def test_broken_files_are_not_covered(tmp_path):
    files = {"my/sign_of.rat": SIGN, "my/bad.rat": "if 1 { let = (", "my/old.rat": b"'\xe9'"}
    done, _ = measured(tmp_path, files)
    assert " 0%  has a syntax error\n" in done.stdout
    assert " 0%  cannot be read\n" in done.stdout


def test_one_test_is_measured_against_its_whole_project_without_what_is_excluded(tmp_path):
    files = {"rat.toml": 'exclude = ["old"]', "my/sign_of.rat": SIGN, "usr/g.rat": "1"}
    _, records = measured(tmp_path, files | {"old/h.rat": "1"}, "my/sign_of.rat:1")
    assert list(records) == ["my/sign_of.rat", "usr/g.rat"]


def test_a_linked_file_is_one_file(tmp_path):
    write_files(tmp_path, {"lib/f.rat": "7", "my/f.ratu": "--par\n7"})
    (tmp_path / "my/f.rat").symlink_to("../lib/f.rat")
    _, records = measured(tmp_path, {})
    assert {file: line_counts(record) for file, record in records.items()} == {"lib/f.rat": {1: 1}}


def test_json_stays_one_object(tmp_path):
    done, _ = measured(tmp_path, {"my/sign_of.rat": SIGN}, "--json")
    totals = {
        "percent": 500 / 11,
        "statements": {"covered": 3, "total": 6},
        "branches": {"covered": 2, "total": 5},
    }
    file = {"file": str(tmp_path / "my/sign_of.rat"), **totals, "missed_lines": [4, 5, 9]}
    assert json.loads(done.stdout)["coverage"] == totals | {"files": [file]}
    assert "coverage" not in json.loads(command("rat", "test", "--json", cwd=tmp_path).stdout)


def test_the_bundled_library_can_be_measured():
    done = command("rat", "test", "--coverage", "--json", BUNDLED_ROOT / "usr")
    report = json.loads(done.stdout)
    assert report["failed"] == 0
    assert report["coverage"]["statements"]["covered"] > 0
