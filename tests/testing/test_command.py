"""The options and the reports of `rat test`."""

import json
import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from support import BIN, command, write_files


@pytest.fixture
def rat_test(tmp_path):
    files = {
        "my/half.rat": "# @example half(2) => 1\nfunction (r); r / 2",
        "my/half.ratu": "--par 1\n1/2\n\n--par 3\n1\n",
        ".hidden/skipped.rati": "--arg 1\n2",
    }
    write_files(tmp_path, files)
    return lambda *arguments: command("rat", "test", *arguments, cwd=tmp_path)


@pytest.mark.every_system
def test_plain_report(rat_test):
    done = rat_test()
    assert (done.returncode, done.stderr) == (1, "")
    assert done.stdout == (
        f"FAIL my{os.sep}half.ratu:4: half(3)\n"
        "  Standard output differs at line 1\n"
        "  expected:\n    1\n  actual:\n    3/2\n\n"
        "2 passed, 1 failed\n"
    )


def test_long_output_is_shown_around_its_first_difference(rat_test, tmp_path):
    lines = "\n".join("wrong" if n == 500 else str(n) for n in range(1, 1001))
    script = "use std range; each i in range(1, 1000) { say(as_text(i)) }"
    write_files(tmp_path, {"long.rati": f"--arg {script}\n{lines}\n0"})
    shown = rat_test("long.rati").stdout
    assert "    499\n    wrong\n" in shown
    assert "    499\n    500\n" in shown
    assert shown.count("\n") < 100


@pytest.mark.every_system
def test_json(rat_test, tmp_path):
    report = json.loads(rat_test("--json", "my/half.ratu").stdout)
    assert all(test.pop("milliseconds") > 0 for test in report["tests"])
    file = str(tmp_path / "my/half.ratu")
    passed = {"status": "passed", "message": "", "expected": None, "actual": None}
    message = "Standard output differs at line 1"
    failed = {"status": "failed", "message": message, "expected": "1", "actual": "3/2"}
    assert report == {
        "tests": [
            {"file": file, "line": 1, "name": "half(1)", **passed},
            {"file": file, "line": 4, "name": "half(3)", **failed},
        ],
        "errors": [],
        "passed": 1,
        "failed": 1,
    }


def test_listing_as_json(rat_test, tmp_path):
    done = rat_test("--list", "--json", "my/half.rat")
    test = {"file": str(tmp_path / "my/half.rat"), "line": 1, "name": "half(2) => 1"}
    assert json.loads(done.stdout) == {"tests": [test], "errors": [], "passed": 0, "failed": 0}


@pytest.mark.parametrize(
    ("arguments", "listed"),
    [
        (["my/half.ratu:4"], ["my/half.ratu:4: half(3)"]),
        (["my/half.ratu:2"], ["my/half.ratu:1: half(1)"]),
        (["my/half.rat", "-k", "half", "my/half.rat:1"], ["my/half.rat:1: half(2) => 1"]),
        (["-k", "HALF(3"], ["my/half.ratu:4: half(3)"]),
        (["-k", "half.ratu"], ["my/half.ratu:1: half(1)", "my/half.ratu:4: half(3)"]),
    ],
)
@pytest.mark.every_system
def test_picking_tests(rat_test, arguments, listed):
    done = rat_test("--list", *arguments)
    assert (done.returncode, done.stdout.replace(os.sep, "/").splitlines()) == (0, listed)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-k", "absent"], "No test matches `absent`"),
        (["my/half.rat:2"], "my/half.rat:2: there is no test on this line"),
        (["absent.ratu"], "absent.ratu: cannot be read"),
        (["--timeout", "nan"], "`nan` is not a number"),
        (["--timeout", "0"], "`0` is not a number"),
        (["--jsn"], "--jsn"),
        (["my/half.rat", "--junit", "my"], "my: cannot be written"),
    ],
)
def test_errors(rat_test, arguments, message):
    done = rat_test(*arguments)
    assert done.returncode == 1
    assert message in done.stderr.replace(os.sep, "/")


def test_finding_no_tests_fails(tmp_path):
    done = command("rat", "test", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, "0 passed, 0 failed\n")
    assert done.stderr == "error: No tests found\n"


def test_junit_holds_any_text(rat_test, tmp_path):
    write_files(tmp_path, {"odd.rati": "--arg say('<&]]>é\x1b', list[0, 65535])\n--arg 1\n--oops"})
    rat_test("--junit", "reports/rat.xml")
    suites = ElementTree.parse(tmp_path / "reports/rat.xml").getroot()
    assert [suites.get(key) for key in ("tests", "failures", "errors")] == ["5", "2", "1"]
    odd = suites.find("testsuite[@name='odd.rati']")
    assert "<&]]>é" in odd.find("testcase/failure").text
    assert odd.find("testcase[error]").get("line") == "3"


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/stdout")
def test_junit_on_redirected_output_has_the_results(tmp_path):
    write_files(tmp_path, {"a.rati": "--arg 1\n1"})
    with (tmp_path / "out").open("w") as out:
        arguments = [BIN / "rat", "test", "--junit", "/dev/stdout"]
        subprocess.run(arguments, cwd=tmp_path, stdout=out, check=True, timeout=300)
    assert 'tests="1" failures="0"' in (tmp_path / "out").read_text()
