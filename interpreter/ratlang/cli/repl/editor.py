"""Opens a file in the user's editor, for `:edit`."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from ratlang.render import display_path
from ratlang.runtime.errors import RatError


def open_in_editor(path: Path) -> None:
    """Run `$VISUAL` or `$EDITOR` on a file, and wait until it ends. Raises RatError."""
    command = os.environ.get("VISUAL", "").strip() or os.environ.get("EDITOR", "").strip()
    if not command:
        hint = f"Set `VISUAL` or `EDITOR`, or open {display_path(path)} yourself."
        raise RatError("No editor is chosen", hint)
    try:
        program, *options = _words(command)
        status = subprocess.call([shutil.which(program) or program, *options, path])
    except (OSError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise RatError(f"Cannot run the editor `{command}`: {cause}") from None
    if status:
        raise RatError(f"The editor `{command}` ended with status {status}")


def _words(command: str) -> list[str]:
    """A program and its options. On Windows a backslash is no escape."""
    if os.path.isfile(command):
        return [command]
    return shlex.split(command.replace("\\", "\\\\") if sys.platform == "win32" else command)
