"""Rewriting keeps a file's owner, mode and links, and loses nothing if it is cut short."""

import errno
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from permissions import needs_root, obey_permissions
from ratlang.project.disk import rewriting
from support import command, write_files

MESSY, TIDY = "let a=1;a", "let a = 1;\na\n"
OTHER_USER = (1234, 5678)

pytestmark = pytest.mark.every_system
needs_modes = pytest.mark.skipif(sys.platform == "win32", reason="needs Unix's modes")
needs_signals = pytest.mark.skipif(sys.platform == "win32", reason="needs signals")


@pytest.fixture
def file(tmp_path):
    return write_files(tmp_path, {"my/a.rat": MESSY}) / "my/a.rat"


@pytest.fixture(params=["one name", "hard link"])
def linked_or_not(request, file, tmp_path):
    if request.param == "hard link":
        (tmp_path / "second").hardlink_to(file)
    return file


def run(file, **options):
    return command("ratls", "format", cwd=file.parent.parent, **options)


def beside(file):
    return {path.name: path.read_text() for path in file.parent.iterdir()}


def owner(file):
    return file.stat().st_uid, file.stat().st_gid


@needs_modes
def test_the_mode_and_a_symbolic_link_are_kept(linked_or_not, tmp_path):
    file = linked_or_not
    file.chmod(0o751)
    os.utime(file, (0, 0))
    (link := tmp_path / "link.rat").symlink_to(file)
    assert run(file).stderr == "1 file formatted, 0 already in shape.\n"
    assert link.is_symlink()
    assert (file.stat().st_mode & 0o777, beside(file)) == (0o751, {"a.rat": TIDY})
    assert file.stat().st_mtime > 0


@pytest.mark.parametrize("text", [MESSY, MESSY + " " * 100], ids=["grows", "shrinks"])
def test_a_hard_link_is_kept(file, tmp_path, text):
    file.write_text(text)
    (tmp_path / "second").hardlink_to(file)
    assert run(file).returncode == 0
    assert file.samefile(tmp_path / "second")
    assert beside(file) == {"a.rat": TIDY}


@needs_root
@pytest.mark.parametrize("powers", [None, obey_permissions], ids=["as root", "as another user"])
def test_the_owner_is_kept(file, powers):
    os.chown(file, *OTHER_USER)
    file.chmod(0o666)
    assert run(file, preexec_fn=powers).returncode == 0
    assert (owner(file), beside(file)) == (OTHER_USER, {"a.rat": TIDY})


def test_extended_attributes_are_kept(file):
    try:
        os.setxattr(file, "user.tag", b"red")
    except (AttributeError, OSError):
        pytest.skip("this file system has no extended attributes")
    run(file)
    assert (os.getxattr(file, "user.tag"), file.read_text()) == (b"red", TIDY)


def test_a_read_only_file_is_left(file):
    file.chmod(0o444)
    if sys.platform == "win32":
        with suppress(PermissionError), file.open("a"):
            pytest.skip("Wine lets root write to a read-only file")
    done = run(file, preexec_fn=obey_permissions)
    assert done.stderr == f"error: {Path('my/a.rat')}: cannot be written: Permission denied\n"
    assert (done.returncode, beside(file)) == (2, {"a.rat": MESSY})


@needs_modes
def test_a_read_only_folder_is_named(linked_or_not):
    file = linked_or_not
    file.parent.chmod(0o555)
    done = run(file, preexec_fn=obey_permissions)
    file.parent.chmod(0o755)
    assert f"the folder {file.parent} is read-only" in done.stderr
    assert (done.returncode, beside(file)) == (2, {"a.rat": MESSY})


@pytest.mark.parametrize("room", [3, len(MESSY) + 1], ids=["no copy fits", "only the old fits"])
def test_a_full_disk_loses_nothing(linked_or_not, room):
    resource = pytest.importorskip("resource", reason="needs a limit on the size of files")

    def run_out_of_room():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    # The limit would cut Python's own cache files short too.
    done = run(linked_or_not, preexec_fn=run_out_of_room, env={"PYTHONDONTWRITEBYTECODE": "1"})
    assert done.stderr == "error: my/a.rat: cannot be written: File too large\n"
    assert (done.returncode, beside(linked_or_not)) == (2, {"a.rat": MESSY})


def write_until_signal(file, number, writes):
    """Rewrite `file` in a process that gets a signal as it ends its nth write."""
    script = f"""
import itertools, os, pathlib, sys
from ratlang.project.disk.rewriting import write_atomically
count = itertools.count(1)
os.fsync = lambda _: next(count) == {writes} and os.kill(os.getpid(), {int(number)})
write_atomically(pathlib.Path(sys.argv[1]), {TIDY.encode()!r})
"""
    assert subprocess.run([sys.executable, "-c", script, file]).returncode == -number


@needs_signals
def test_a_request_to_end_waits_for_the_write(linked_or_not):
    write_until_signal(linked_or_not, signal.SIGTERM, writes=1)
    assert beside(linked_or_not) == {"a.rat": TIDY}


@needs_signals
def test_a_killed_process_leaves_the_old_file(linked_or_not):
    write_until_signal(linked_or_not, signal.SIGKILL, writes=1)
    assert linked_or_not.read_text() == MESSY


@needs_signals
def test_a_process_killed_as_it_overwrites_leaves_a_copy(file, tmp_path):
    (tmp_path / "second").hardlink_to(file)
    write_until_signal(file, signal.SIGKILL, writes=2)
    assert [copy.read_text() for copy in file.parent.glob("a.rat.*.orig")] == [MESSY]


def test_the_copy_is_named_if_the_old_text_cannot_be_put_back(file, tmp_path, monkeypatch):
    def fail_for_the_file(handle):
        if os.path.samestat(os.fstat(handle), file.stat()):
            raise OSError(errno.EIO, "Input/output error")

    (tmp_path / "second").hardlink_to(file)
    monkeypatch.setattr(os, "fsync", fail_for_the_file)
    with pytest.raises(OSError, match="Its old text is in") as caught:
        rewriting.write_atomically(file, TIDY.encode())
    [copy] = file.parent.glob("*.orig")
    assert (copy.read_text(), str(copy) in caught.value.strerror) == (MESSY, True)


def test_reading_a_project_imports_nothing_for_writing():
    script = "import sys, ratlang.project.project; print(*sys.modules)"
    imported = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "ratlang.project.files" in imported
    assert not {"shutil", "tempfile", "tomllib"} & {*imported}
