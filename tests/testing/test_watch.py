"""`rat test --watch`."""

import pytest

from support import BIN, command, write_files


def test_each_change_runs_the_tests_again(tmp_path):
    pexpect = pytest.importorskip("pexpect")
    write_files(tmp_path, {"my/f.rat": "# @example f() => 1\nuse usr g; g()", "usr/g.rat": "1"})
    words = ["test", "--watch", "--junit=report.xml", "my/f.rat"]
    with pexpect.spawn(str(BIN / "rat"), words, cwd=tmp_path, encoding="utf-8", timeout=200) as rat:

        def expect(*texts):
            for text in (*texts, "Waiting for a change"):
                rat.expect_exact(text)

        expect("1 passed, 0 failed")
        write_files(tmp_path, {"usr/g.rat": "2"})
        expect("usr/g.rat changed", "0 passed, 1 failed")
        (tmp_path / "usr/g.rat").unlink()
        expect("usr/g.rat changed", "There is no function `g`")
        write_files(tmp_path, {"usr/g.rat": "1"})
        expect("1 passed, 0 failed")
        (tmp_path / "my/f.rat").unlink()
        expect("could not be read")
        rat.sendintr()
        assert "Traceback" not in rat.read()
    assert rat.exitstatus == 130


def test_a_dependency_is_watched(tmp_path):
    pexpect = pytest.importorskip("pexpect")
    files = {
        "app/rat.toml": '[dependencies]\nlib = { path = "../lib" }\n',
        "app/a.rati": "--arg use usr g; g()\n1\n",
        "lib/my/g.rat": "1",
    }
    options = {"cwd": write_files(tmp_path, files) / "app", "encoding": "utf-8", "timeout": 200}
    with pexpect.spawn(str(BIN / "rat"), ["test", "--watch"], **options) as rat:
        rat.expect_exact("1 passed, 0 failed")
        write_files(tmp_path, {"lib/my/g.rat": "2"})
        rat.expect_exact("0 passed, 1 failed")


def test_it_does_not_update():
    done = command("rat", "test", "--watch", "--update")
    assert (done.returncode, done.stdout) == (1, "")
    assert "--watch with --update" in done.stderr
