"""How often Python's cycle collector runs in a process that runs rat code."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_ALLOCATIONS_BETWEEN_COLLECTIONS = 100_000
_COLLECTIONS_BETWEEN_OLDER_ONES = 20


def collect_garbage_rarely() -> None:
    """Run the collector less often: rat makes many small objects and hardly any cycles."""
    older = _COLLECTIONS_BETWEEN_OLDER_ONES
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS, older, older)


@contextmanager
def collecting_rarely() -> Iterator[None]:
    """The same for a `with` block, in a process that is not ours."""
    before = gc.get_threshold()
    if not 0 < before[0] < _ALLOCATIONS_BETWEEN_COLLECTIONS:  # so by its owner, or another thread
        yield
        return
    collect_garbage_rarely()
    try:
        yield
    finally:
        gc.set_threshold(*before)
