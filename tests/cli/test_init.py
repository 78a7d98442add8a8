"""`ratls init`."""

import pytest

from support import command, write_files


@pytest.mark.every_system
def test_a_new_project_passes_every_tool(tmp_path):
    assert command("ratls", "init", "new/séries 1", cwd=tmp_path).returncode == 0
    root = tmp_path / "new/séries 1"
    assert command("rat", "main.rat", cwd=root).stdout == "5/12\n"
    assert command("rat", "test", cwd=root).stdout == "2 passed, 0 failed\n"
    assert command("ratls", "check", cwd=root).stderr == "Checked 2 files: nothing found.\n"
    assert command("ratls", "format", "--check", cwd=root).returncode == 0
    assert command("ratls", "doc", cwd=root).returncode == 0


def test_nothing_is_overwritten(tmp_path):
    write_files(tmp_path, {"rat.toml": "# mine"})
    (tmp_path / "main.rat").symlink_to("missing.rat")
    done = command("ratls", "init", cwd=tmp_path)
    assert done.stderr.startswith("Kept rat.toml as it is\nCreated my/halfway.rat\nKept main.rat")
    assert (tmp_path / "rat.toml").read_text() == "# mine"
    assert not (tmp_path / "missing.rat").exists()


@pytest.mark.parametrize(
    ("folder", "message"),
    [("file", "file: cannot be written: it is not a folder"), ("my", "cannot be a project's root")],
)
def test_a_folder_that_cannot_be_a_project_is_refused(tmp_path, folder, message):
    done = command("ratls", "init", folder, cwd=write_files(tmp_path, {"file": ""}))
    assert done.returncode == 2
    assert message in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["file"]
