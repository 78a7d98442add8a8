"""Rewriting a user's file, so that it keeps its owner, mode and links and nothing can be lost."""

import errno
import os
import shutil
import signal
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ratlang.project.project import real_path

_MAX_STEM = 40  # characters of a file's name that go into its copy's, to stay a legal length


def write_atomically(path: Path, data: bytes) -> None:
    """Make `data` the contents of a file, or raise OSError and leave the old contents.

    A new file takes the old one's place in one step. Where that would split a hard link or change
    the owner, the file is overwritten instead, while a copy of it lies beside it.
    """
    path = real_path(path)
    with _signals_blocked():
        # Appending nothing refuses a read-only file, and gives a new one the usual permissions.
        path.open("ab").close()
        if path.stat().st_nlink > 1 or not _replace(path, data):
            _overwrite(path, data)


def _replace(path: Path, data: bytes) -> bool:
    """Rename a new file over `path`. False if that fails, or cannot keep the owner and mode."""
    old = path.stat()
    new = _write_beside(path, data, prefix=".", suffix=".tmp")
    try:
        made = new.stat()
        if sys.platform != "win32" and (made.st_uid, made.st_gid) != (old.st_uid, old.st_gid):
            os.chown(new, old.st_uid, old.st_gid)
        shutil.copystat(path, new)  # the mode, and extended attributes such as access lists
        os.utime(new)
        new.replace(path)
    except OSError:  # another user's file, or one that is mounted into a container
        return False
    finally:
        new.unlink(missing_ok=True)
    return True


def _overwrite(path: Path, data: bytes) -> None:
    """Write into the file itself. If the process is killed meanwhile, its `.orig` copy remains."""
    original = path.read_bytes()
    copy = _write_beside(path, original, prefix=f"{path.name[:_MAX_STEM]}.", suffix=".orig")
    try:
        _write_and_sync(path, data)
    except OSError as error:
        try:
            _write_and_sync(path, original)
        except OSError:
            raise OSError(error.errno, f"{error.strerror}. Its old text is in {copy}") from None
        copy.unlink()
        raise
    copy.unlink()


def _write_beside(path: Path, data: bytes, *, prefix: str, suffix: str) -> Path:
    """Save `data` under a new name in the folder of `path`."""
    try:
        handle, name = tempfile.mkstemp(suffix, prefix, path.parent)
    except PermissionError:
        cause = f"the folder {path.parent} is read-only, and a safe rewrite needs a new file there"
        raise PermissionError(errno.EACCES, cause) from None
    os.close(handle)
    try:
        _write_and_sync(Path(name), data)
    except BaseException:
        os.unlink(name)
        raise
    return Path(name)


def _write_and_sync(path: Path, data: bytes) -> None:
    """Write `data` through to the disk. Truncate last, to keep the space for a rollback."""
    with path.open("r+b") as file:
        file.write(data)
        file.truncate()
        file.flush()
        os.fsync(file.fileno())


@contextmanager
def _signals_blocked() -> Iterator[None]:
    """Delay SIGINT, SIGTERM and SIGHUP until the block is over."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(
        signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM, signal.SIGHUP}
    )
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
