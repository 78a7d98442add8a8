"""Processes a long list of files on several cores.

A fork inherits the files and the imports at no cost. A pool from `multiprocessing` would need
shared memory, which some CI containers lack, and its workers would outlive a killed parent.
"""

import os
import pickle
import sys
from bisect import bisect_left
from collections.abc import Callable
from functools import partial
from itertools import accumulate, pairwise
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_MIN_CHUNK = 100  # items; fewer are not worth a fork
_MAX_PROCESSES = 8


def map_in_processes(
    work: Callable[[list[Item]], list[Result]], items: list[Item], size: Callable[[Item], int]
) -> list[Result]:
    """`work(items)`, split among processes into chunks of about equal total `size`.

    The work must have no side effects, and results that can be pickled.
    """
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else 1
    count = max(1, min(cores, _MAX_PROCESSES, len(items) // _MIN_CHUNK))
    totals = [0, *accumulate(map(size, items))]
    cuts = [bisect_left(totals, totals[-1] * n // count) for n in range(count)]
    first, *others = (items[start:end] for start, end in pairwise([*cuts, len(items)]))
    pending = [_start_in_child(partial(work, chunk)) for chunk in others]
    return [*work(first), *(result for finish in pending for result in finish())]


def _start_in_child(task: Callable[[], Result]) -> Callable[[], Result]:
    """Start `task` in a child process, and return a function that waits for its result.

    If the child cannot start or fails, that function runs the task itself.
    """
    try:
        reader, writer = os.pipe()
        child = os.fork()
    except OSError:
        return task
    if child == 0:
        try:
            os.close(reader)
            with open(writer, "wb") as pipe:
                pickle.dump(task(), pipe)
            os._exit(0)
        finally:
            os._exit(1)
    os.close(writer)

    def finish() -> Result:
        with open(reader, "rb") as pipe:
            data = pipe.read()
        result: Result = task() if os.waitpid(child, 0)[1] else pickle.loads(data)
        return result

    return finish
