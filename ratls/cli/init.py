"""`ratls init`: starts a project."""

import os
from pathlib import Path

from ratlang.project.module import FOLDERS
from ratlang.project.project import CONFIG_NAME, absolute
from ratlang.render import display_path
from ratls.cli.messages import report, say

_CONFIG = """\
# This file marks the project's root, and holds the settings of `ratls`.
line-width = 100

# The libraries that the project uses. `ratls add` writes their entries.
[dependencies]
"""
_FUNCTION = """\
# The number that lies halfway between `a` and `b`.
#
# @type (Rat, Rat) -> Rat
# @example halfway(1/3, 1/2) => 5/12
# @property halfway(a, b) == halfway(b, a)
function (a, b);

(a + b) / 2
"""
_SCRIPT = """\
use my halfway;

halfway(1/3, 1/2)
"""
_FILES = {CONFIG_NAME: _CONFIG, "my/halfway.rat": _FUNCTION, "main.rat": _SCRIPT}


def run_init(folder: str) -> int:
    """Write each file of a new project that is not there yet, and return the exit status."""
    root = absolute(folder)
    if root.name in FOLDERS:
        cause = f"a folder named `{root.name}` holds functions, so it cannot be a project's root"
        report("error", f"{root}: {cause}")
        return 2
    for name, text in _FILES.items():
        path = root / name
        try:
            is_new = _create(path, text)
        except OSError as error:
            place = display_path(Path(error.filename or path))
            reason = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
            report("error", f"{place}: cannot be written: {reason}")
            return 2
        say(f"Created {display_path(path)}" if is_new else f"Kept {display_path(path)} as it is")
    where = "" if root == Path.cwd() else f" in {display_path(root)}"
    say(f"Next, try `rat main.rat`, `rat test` and `ratls doc`{where}.")
    return 0


def _create(path: Path, text: str) -> bool:
    """Write a new file, wholly or not at all. False if something has that name already."""
    if os.path.lexists(path):
        return False
    path.parent.mkdir(parents=True, exist_ok=True)
    file = path.open("xb")
    try:
        with file:
            file.write(text.encode())
    except BaseException:
        path.unlink()
        raise
    return True
