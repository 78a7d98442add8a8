"""A test that could not be read, or was not run, is never reported as a pass."""

import json
from xml.etree import ElementTree

import pytest

from permissions import obey_permissions
from ratlang.project.project import Files
from ratlang.testing.execute import execute
from ratlang.testing.reader import read_tests
from support import command, write_files

PASSES, FAILS = "--arg 1\n1\n", "--arg 1\n2\n"


def rat_test(folder, *arguments, **options):
    return command("rat", "test", *arguments, cwd=folder, **options)


def test_a_malformed_test_is_an_error_in_every_format(tmp_path):
    write_files(tmp_path, {"a.rati": f"{PASSES}{FAILS}--bogus 1\n"})
    text = rat_test(tmp_path, "--junit", "report.xml")
    assert (text.returncode, text.stdout) == (1, "1 passed, 0 failed, 1 could not be read\n")
    assert "a.rati:5: unknown directive `--bogus`" in text.stderr
    cases = ElementTree.parse(tmp_path / "report.xml").findall(".//testcase")
    assert [[child.tag for child in case] for case in cases] == [[], ["error"]]
    for arguments in (["a.rati:3"], ["-k", "absent"], ["--list", "a.rati:4"]):
        done = rat_test(tmp_path, "--json", *arguments)
        report = json.loads(done.stdout)
        [error] = report["errors"]
        assert (done.returncode, report["tests"], report["passed"]) == (1, [], 0)
        assert [error[key] for key in ("line", "column", "end_column", "test_line")] == [5, 1, 8, 3]


def test_linked_folders_are_searched_and_cycles_end(tmp_path):
    write_files(tmp_path, {"elsewhere/f.rat": "# @example f() => 1\n2", "project/a.rati": PASSES})
    (tmp_path / "project/usr").symlink_to(tmp_path / "elsewhere")
    (tmp_path / "elsewhere/back").symlink_to(tmp_path / "project")
    (tmp_path / "project/gone.rati").symlink_to("absent")
    done = rat_test(tmp_path / "project")
    assert done.stdout.startswith("FAIL usr/f.rat:1")
    assert done.stdout.endswith("1 passed, 1 failed, 1 could not be read\n")


def test_what_is_excluded_is_mentioned_and_runs_when_named(tmp_path):
    write_files(tmp_path, {"rat.toml": 'exclude = ["old"]', "old/a.rati": FAILS, "b.rati": PASSES})
    done = rat_test(tmp_path)
    assert (done.returncode, done.stdout) == (0, "1 passed, 0 failed\n")
    assert done.stderr.startswith("note: old: `rat.toml` excludes it")
    for named in ("old", "old/a.rati"):
        assert rat_test(tmp_path, named).stdout.endswith("0 passed, 1 failed\n")


def test_an_example_outside_the_doc_comment_is_mentioned(tmp_path):
    write_files(tmp_path, {"my/f.rat": "# @example f() => 1\n\n# @example f() => 2\n1"})
    done = rat_test(tmp_path)
    assert (done.returncode, done.stdout) == (0, "1 passed, 0 failed\n")
    assert done.stderr.startswith("note: my/f.rat:3: this `@example` is not run")


@pytest.mark.parametrize("locked", ["my", "my/a.rati"])
def test_what_cannot_be_opened_fails_the_run(locked, tmp_path):
    write_files(tmp_path, {"my/a.rati": FAILS, "b.rati": PASSES})
    (tmp_path / locked).chmod(0)
    done = rat_test(tmp_path, preexec_fn=obey_permissions)
    (tmp_path / locked).chmod(0o700)
    assert (done.returncode, done.stdout) == (1, "1 passed, 0 failed, 1 could not be read\n")
    assert f"{locked}: cannot be read: Permission denied" in done.stderr


def test_a_report_that_cannot_be_written_fails_the_run(tmp_path):
    write_files(tmp_path, {"a.rati": PASSES, "report.xml": "kept"})
    (tmp_path / "report.xml").chmod(0o444)
    done = rat_test(tmp_path, "--junit", "report.xml", preexec_fn=obey_permissions)
    assert (done.returncode, (tmp_path / "report.xml").read_text()) == (1, "kept")
    assert "report.xml: cannot be written: Permission denied" in done.stderr


def test_an_example_that_changed_after_it_was_found_fails(tmp_path, monkeypatch):
    monkeypatch.chdir(write_files(tmp_path, {"my/f.rat": "# @example f() => 1\n1"}))
    [test] = read_tests(tmp_path / "my/f.rat").tests
    assert execute(test, Files()) is None
    write_files(tmp_path, {"my/f.rat": "# @example f() => 12\n1"})
    assert "was not run" in execute(test, Files()).message


def test_junit_gives_each_case_its_own_name(tmp_path):
    tests = (
        f"{PASSES}{FAILS}--arg 1 #2\n1\n--arg 1 #\x01\n--arg 1 #\x02\n--arg 1\n--no\n--arg 1\n--no"
    )
    rat_test(write_files(tmp_path, {"a.rati": tests}), "--junit", "report.xml")
    names = [
        case.get("name") for case in ElementTree.parse(tmp_path / "report.xml").iter("testcase")
    ]
    assert names == ["1", "1 #3", "1 #2", "1 #\ufffd", "1 #\ufffd #2", "a.rati", "a.rati #2"]
