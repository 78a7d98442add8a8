"""Where fetched dependencies are kept: in the user's cache, in a folder for each commit."""

import re
from pathlib import Path

CHECKOUTS_NAME = "rat-checkouts"
COMMIT_PATTERN = "[0-9a-f]{40}|[0-9a-f]{64}"  # SHA-1 or SHA-256


def checkouts_folder() -> Path:
    from platformdirs import user_cache_path  # slow to import, and most projects never need it

    return user_cache_path("ratls", appauthor=False).absolute() / CHECKOUTS_NAME


def checkout_holding(path: Path) -> Path | None:
    """The checkout that `path` is or lies in, if any. Nothing in a checkout may be changed."""
    if CHECKOUTS_NAME not in path.parts:
        return None
    folders = (each for each in (path, *path.parents) if each.parent.name == CHECKOUTS_NAME)
    return next((each for each in folders if re.fullmatch(COMMIT_PATTERN, each.name)), None)
