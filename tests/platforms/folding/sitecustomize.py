"""Makes Python ignore letter case and Unicode form in the folder FOLDING_ROOT, as macOS does.

It is for Linux, where a test cannot count on mounting such a file system.
"""

import builtins
import io
import os
from unicodedata import normalize

ROOT = os.environ["FOLDING_ROOT"] + os.sep
listdir = os.listdir


def on_disk(path):
    if not (isinstance(path, str | os.PathLike) and str(os.fspath(path)).startswith(ROOT)):
        return path
    found = ROOT
    for name in os.fspath(path).removeprefix(ROOT).split(os.sep):
        try:
            listed = {normalize("NFD", each).casefold(): each for each in listdir(found)}
        except OSError:
            listed = {}
        found = os.path.join(found, listed.get(normalize("NFD", name).casefold(), name))
    return found


def folding(function):
    return lambda path=".", *rest, **options: function(on_disk(path), *rest, **options)


for name in ("stat", "lstat", "listdir", "scandir", "open", "chdir", "readlink"):
    setattr(os, name, folding(getattr(os, name)))
io.open = builtins.open = folding(io.open)
