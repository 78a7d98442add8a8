"""`rat test --watch`: runs the tests again when a file that they may depend on changes."""

import os
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from ratlang.project.disk.changes import DiskCache
from ratlang.project.disk.discovery import find_files
from ratlang.project.project import Project, absolute, root_of_file, root_of_files_in
from ratlang.render import display_path, visible
from ratlang.testing.reader import SUFFIXES

_POLL_SECONDS = 0.25


def watch(paths: list[str], run: Callable[[], object]) -> NoReturn:
    """Call `run` now, and after each change in the projects of `paths`, until Ctrl-C."""
    contents = DiskCache(_read)

    def snapshot() -> dict[Path, bytes | None]:
        contents.refresh()
        return {file: contents.get(file) for file in _watched_files(paths)}

    before = snapshot()  # ahead of the run, so that an edit during it counts
    while True:
        run()
        print("Waiting for a change. Ctrl-C ends this.", file=sys.stderr, flush=True)
        while (now := snapshot()) == before:
            time.sleep(_POLL_SECONDS)
        time.sleep(_POLL_SECONDS)  # an editor may save in several steps, or several files
        changed = sorted({file for file, _ in before.items() ^ now.items()})
        before = snapshot()
        more = f" and {len(changed) - 1} more" if len(changed) > 1 else ""
        print(f"\n{visible(display_path(changed[0]))}{more} changed.", file=sys.stderr, flush=True)


def _watched_files(paths: list[str]) -> set[Path]:
    """The code, tests and settings of the projects and their dependencies, excluded ones too."""
    roots = {
        (root_of_files_in if os.path.isdir(path) else root_of_file)(absolute(path))
        for path in paths
    }
    roots |= {
        each.root for root in roots for each in Project(root).dependency_projects if each.root
    }
    found = set(find_files(sorted(roots), (*SUFFIXES, ".toml"), skip_excluded=False))
    return {file for file in found if file.suffix != ".toml" or file.name == "rat.toml"} | {
        folder / "rat.toml" for root in roots for folder in (root, *root.parents)
    }


def _read(path: Path) -> bytes | None:
    try:
        return path.read_bytes() if path.is_file() else None
    except OSError:
        return None
