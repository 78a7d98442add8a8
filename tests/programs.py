"""Programs from outside Python that tests drive, such as editors."""

import os
import re
import shutil
import subprocess
from functools import cache
from pathlib import Path

import pytest

# Where `.ci/install` puts them.
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "ratls/programs")


def require(program, executable, version=""):
    """The path of `executable`, from the cached `program` or else from PATH.

    `program` is its name for `.ci/install`, and `version` is how its version must start. Without
    it the test is skipped, unless RATLS_REQUIRE_PROGRAMS is set, as it is by `.ci/run`.
    """
    for found in (shutil.which(CACHE / program / "bin" / executable), shutil.which(executable)):
        if found and (not version or f"{_version_of(found)}.".startswith(f"{version}.")):
            return Path(found)
    return _give_up(f"{program} is missing: put it on PATH, or run `.ci/install {program}`")


def require_from_system(executable, package):
    """The path of `executable`, which the system's `package` provides. Else as `require`."""
    if found := shutil.which(executable):
        return Path(found)
    return _give_up(f"{executable} is missing: install your system's {package} package")


def _give_up(reason):
    return (pytest.fail if os.environ.get("RATLS_REQUIRE_PROGRAMS") else pytest.skip)(reason)


@cache
def _version_of(executable):
    output = subprocess.run([executable, "--version"], capture_output=True, text=True).stdout
    found = re.search(r"\d+(\.\d+)+", output)
    return found[0] if found else ""
