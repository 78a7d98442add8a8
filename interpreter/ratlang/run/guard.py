"""The guard of a child process: it kills the child once the parent has gone, or at a memory limit.

    python guard.py PROCESS_ID [BYTES]

It is a process, and not one of the child's threads, because those stand still during a GMP call.
Only the parent holds the guard's standard input open, so that ends however the parent does.
"""

import os
import sys
from contextlib import suppress
from threading import Thread

import psutil

_FASTEST_GROWTH = 8 * 2**30  # bytes a second
_SHORTEST_WAIT = 0.01  # seconds


def _guard(child: psutil.Process, max_memory: int | None) -> None:
    parent = Thread(target=os.read, args=(sys.stdin.fileno(), 1), daemon=True)
    parent.start()
    try:
        while max_memory and parent.is_alive():
            room = max_memory - child.memory_info().rss
            if room < 0:
                print("out of memory", flush=True)
                return
            parent.join(max(room / _FASTEST_GROWTH, _SHORTEST_WAIT))
        parent.join()
    finally:
        child.kill()


if __name__ == "__main__":
    with suppress(psutil.NoSuchProcess):
        _guard(psutil.Process(int(sys.argv[1])), int(sys.argv[2]) if sys.argv[2:] else None)
