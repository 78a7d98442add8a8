"""The REPL's saved history: a file with one JSON string a line, oldest first."""

import json
import os
from collections.abc import Iterator
from contextlib import suppress

from platformdirs import user_state_path
from prompt_toolkit.history import History

_RECALLED_BYTES = 2**20


class StoredHistory(History):
    """The REPL's history on the disk. `error` is the last failure to store an entry, if any.

    The file is only appended to, with one write an entry, so REPLs can share it without a lock.
    """

    def __init__(self) -> None:
        super().__init__()
        self.path = user_state_path("rat", appauthor=False) / "history"
        self.error: OSError | None = None

    def load_history_strings(self) -> Iterator[str]:
        lines = []
        with suppress(OSError), self.path.open("rb") as file:
            file.seek(max(0, file.seek(0, os.SEEK_END) - _RECALLED_BYTES))
            lines = file.read(_RECALLED_BYTES).split(b"\n")
        for line in reversed(lines):
            if line.startswith(b'"'):
                with suppress(ValueError):  # cut off by a full disk, or by the seek above
                    yield json.loads(line)

    def store_string(self, string: str) -> None:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with open(self.path, "ab", buffering=0, opener=_open_privately) as file:
                # The line break comes first, so that a truncated line cannot corrupt this one.
                file.write(f"\n{json.dumps(string)}".encode())
        except OSError as error:
            self.error = error


def _open_privately(path: str, flags: int) -> int:
    return os.open(path, flags, 0o600)
