"""The limits on sizes and on recursion. Each turns a crash or a hang into a message."""

import sys
from _thread import allocate_lock
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import TypeVar

T = TypeVar("T")


def bits_in_digits(digits: int) -> int:
    """How many bits a number of so many decimal digits takes: log2(10) is about 3.322."""
    return digits * 3322 // 1000


MAX_FILE_BYTES = 8 * 2**20
MAX_NESTING = 500
MAX_DIGITS = 100_000_000
MAX_BITS = bits_in_digits(MAX_DIGITS)
MAX_LIST_LENGTH = 100_000_000

# A rat call takes one Python frame, and a few more through `lazy` or a function such as `every`.
MAX_FRAMES = 500_000
# How deep calls with very many arguments may nest. They take C stack in CPython 3.11.
MAX_WIDE_CALLS = 1000


class _RecursionLimit:
    """Raises Python's recursion limit, which is process-wide, while any thread runs rat."""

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


def with_stack_room(run: Callable[[], T]) -> T:
    """Call `run` with memory for many Python frames preallocated, which speeds up recursion.

    CPython allocates frames in small chunks, and asks the system for a new chunk whenever a call
    crosses the end of one, which can double the time of a recursion. Chunk sizes are rounded up to
    a power of two. This function's frame is just over 1 MiB, so `run` gets the rest of 2 MiB.
    """
    return run()


with_stack_room.__code__ = with_stack_room.__code__.replace(co_stacksize=2**17)
