"""Copies one commit of a repository into the cache, with the user's own `git`."""

import os
import re
import shutil
import stat
import subprocess
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from ratlang.project.checkouts import COMMIT_PATTERN, checkouts_folder
from ratlang.project.project import real_path

# It is given each line of git's progress, such as "Receiving objects:  40% (4/10)".
Progress = Callable[[str], object]

_STAGING_PREFIX = ".fetching-"
_ABANDONED_SECONDS = 24 * 60 * 60
_GENERAL_ADVICE = " Could not read from remote repository."  # it follows the real cause
# A git hook has these set, and they would point our commands at the user's own repository.
_REPOSITORY_VARIABLES = (
    "GIT_ALTERNATE_OBJECT_DIRECTORIES",
    "GIT_COMMON_DIR",
    "GIT_DIR",
    "GIT_INDEX_FILE",
    "GIT_NAMESPACE",
    "GIT_OBJECT_DIRECTORY",
    "GIT_WORK_TREE",
)


class GitError(Exception):
    """A fetch that failed. The text gives the cause."""


def fetch_commit(url: str, revision: str, start: Path, progress: Progress) -> str:
    """Put a revision's files into the cache, and give its commit id. Raises GitError.

    `revision` is a commit, a tag, a branch or `HEAD`. A URL that is a relative path starts from
    the folder `start`. The files are put together elsewhere and then renamed in one step, so a
    checkout is whole or absent, whatever stops this or runs beside it.
    """
    cache = checkouts_folder()
    try:
        cache.mkdir(parents=True, exist_ok=True)
        _remove_abandoned(cache)
        with tempfile.TemporaryDirectory("", _STAGING_PREFIX, cache, True) as staging:
            clone = _Clone(Path(staging, "git"), url, start, progress)
            commit = clone.find_commit(revision)
            if not (cache / commit).is_dir():
                clone.export(commit, files := Path(staging, "files"))
                _remove_outward_links(files)
                _publish(files, cache / commit)
            return commit
    except OSError as error:
        raise GitError(f"the cache {cache} cannot be written: {error.strerror}") from None


class _Clone:
    """A bare clone of `url`, which is made in `folder` at once."""

    def __init__(self, folder: Path, url: str, start: Path, progress: Progress) -> None:
        self._folder = folder
        self._start = start
        self._progress = progress
        # git would take `file:/srv/dice` as a path on a host that is called `file`.
        self._url = url if url.startswith("file://") else url.removeprefix("file:")
        try:
            self._git("clone", "--bare", "--progress", "--template=", "--", self._url, str(folder))
        except _CommandError as error:
            raise GitError(f"git could not clone {url}: {error}") from None

    def find_commit(self, revision: str) -> str:
        """The id of the commit that `revision` names."""
        names = [revision]
        if revision == "HEAD":  # it may name a branch that was never pushed
            branches = self._in_clone("for-each-ref", "--format=%(refname)", "refs/heads").split()
            names += branches if len(branches) == 1 else ()
        for name in names:
            with suppress(_CommandError):
                return self._peel(name)
        if re.fullmatch(COMMIT_PATTERN, revision):  # it may be on no branch, as a pull request is
            with suppress(_CommandError):
                self._in_clone("fetch", "--progress", "--", self._url, revision)
                return self._peel(revision)
        if revision == "HEAD":
            raise GitError(f"{self._url} has no commit on its default branch")
        raise GitError(f"{self._url} has no commit, tag or branch `{revision}`")

    def export(self, commit: str, folder: Path) -> None:
        """Write a commit's files into a new folder."""
        folder.mkdir()
        self._in_clone(f"--work-tree={folder}", "read-tree", "--reset", "-u", commit)

    def _peel(self, name: str) -> str:
        return self._in_clone("rev-parse", "--verify", "--end-of-options", f"{name}^{{commit}}")

    def _in_clone(self, *arguments: str) -> str:
        return self._git(f"--git-dir={self._folder}", "-c", "core.autocrlf=false", *arguments)

    def _git(self, *arguments: str) -> str:
        """Run git, and give its output."""
        program = shutil.which("git")
        if program is None:
            raise GitError("`git` is not installed, or is not on the PATH")
        environment = {k: v for k, v in os.environ.items() if k not in _REPOSITORY_VARIABLES}
        complaints = []
        with (
            tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as output,
            subprocess.Popen(
                [os.path.abspath(program), "-c", "protocol.ext.allow=never", *arguments],
                cwd=self._start,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
            ) as process,
        ):
            for line in map(str.strip, process.stderr or ()):
                if re.search(r": +\d+% \(|objects: \d+|Total \d+|^Cloning into|^done\.$", line):
                    self._progress(line)
                elif line:
                    complaints.append(line.removeprefix("fatal: "))
            if process.wait():
                said = " ".join(complaints) or "git failed, and gave no reason"
                raise _CommandError(said.partition(_GENERAL_ADVICE)[0])
            output.seek(0)
            return output.read().strip()


class _CommandError(GitError):
    """A git command that exited with an error. The text is git's own."""


def _remove_outward_links(files: Path) -> None:
    """Delete the links that leave a checkout, lest `ratls doc` publish a file of the user's."""
    inside = real_path(files)
    paths = (Path(top, name) for top, folders, names in os.walk(files) for name in folders + names)
    links = [path for path in paths if path.is_symlink()]
    for link in [link for link in links if not real_path(link).is_relative_to(inside)]:
        link.unlink()


def _publish(files: Path, checkout: Path) -> None:
    """Make the files read-only, and their folder the checkout."""
    writable = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
    for folder, _, names in os.walk(files):
        for path in (Path(folder, name) for name in names):
            if not path.is_symlink():
                path.chmod(path.stat().st_mode & ~writable)
    try:
        files.rename(checkout)
    except OSError:
        if not checkout.is_dir():  # else another fetch was quicker
            raise


def _remove_abandoned(cache: Path) -> None:
    """Delete what killed fetches have left. A recent folder may belong to one that is running."""
    for folder in cache.glob(f"{_STAGING_PREFIX}*"):
        with suppress(OSError):
            if time.time() - folder.stat().st_mtime > _ABANDONED_SECONDS:
                shutil.rmtree(folder)
