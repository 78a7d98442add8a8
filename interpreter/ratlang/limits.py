"""How much rat takes on. Each limit turns a crash or a hang into a message."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

MAX_FILE_BYTES = 8 * 2**20
MAX_NESTING = 500
MAX_DIGITS = 100_000_000
MAX_BITS = MAX_DIGITS * 3322 // 1000
MAX_LIST_LENGTH = 100_000_000

# A rat call takes one Python frame, and a few more through `lazy` or a function such as `every`.
MAX_FRAMES = 500_000


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Let Python recurse as deep as rat may. Calls between Python functions use no C stack."""
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(max(before, MAX_FRAMES))
    try:
        yield
    finally:
        sys.setrecursionlimit(before)
