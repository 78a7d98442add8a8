"""How much rat takes on. Each limit turns a crash or a hang into a message."""

import sys
from _thread import allocate_lock
from contextlib import AbstractContextManager

MAX_FILE_BYTES = 8 * 2**20
MAX_NESTING = 500
MAX_DIGITS = 100_000_000
MAX_BITS = MAX_DIGITS * 3322 // 1000
MAX_LIST_LENGTH = 100_000_000

# A rat call takes one Python frame, and a few more through `lazy` or a function such as `every`.
MAX_FRAMES = 500_000
MAX_WIDE_CALLS = 1000


class _RecursionLimit:
    """Python's recursion limit, which all threads share: raised while any of them runs rat."""

    def __init__(self) -> None:
        self._lock = allocate_lock()
        self._users = 0
        self._before = 0

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._before = sys.getrecursionlimit()
                sys.setrecursionlimit(max(self._before, MAX_FRAMES))
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                sys.setrecursionlimit(self._before)


_RECURSION_LIMIT = _RecursionLimit()


def deep_recursion() -> AbstractContextManager[None]:
    """Let Python recurse as deep as rat may. Calls between Python functions use no C stack."""
    return _RECURSION_LIMIT
