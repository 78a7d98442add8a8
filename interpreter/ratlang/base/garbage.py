"""How often Python's cycle collector runs in a process that runs rat code."""

import gc

_ALLOCATIONS_BETWEEN_COLLECTIONS = 100_000
_COLLECTIONS_BETWEEN_OLDER_ONES = 20


def collect_garbage_rarely() -> None:
    """Run the collector less often: rat makes many small objects and hardly any cycles."""
    older = _COLLECTIONS_BETWEEN_OLDER_ONES
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS, older, older)
