"""Paths from the root of the repository, which is how a code host such as GitHub names files."""

import os
from functools import cache
from pathlib import Path

from ratlang.project.project import real_path
from ratlang.render import display_name
from ratlang.syntax.source import Source


def repository_path(source: Source) -> Path:
    """A source's path in the repository, or its usual name if it is in none.

    Links are resolved, since a code host knows a file only by its real path.
    """
    root = _repository_root()
    if root and source.path:
        for path in (real_path(source.path), source.path):
            if path.is_relative_to(root):
                return path.relative_to(root)
    return Path(display_name(source))


@cache
def _repository_root() -> Path | None:
    """The root of the checkout that the command runs in."""
    here = Path.cwd()
    checkouts = [folder for folder in (here, *here.parents) if os.path.exists(folder / ".git")]
    if name := os.environ.get("GITHUB_WORKSPACE"):
        # A workflow may check out into a subfolder. A checkout within that one is a submodule.
        workspace = real_path(Path(name))
        return next((each for each in checkouts[::-1] if each.is_relative_to(workspace)), workspace)
    return next(iter(checkouts), None)
