"""Library functions written in Python, one module a topic.

Each has a `.rat` file in `stdlib/` with its parameters and its doc comment, which is why a native
has no docstring here.
"""

import os
from _thread import allocate_lock  # importing `threading` would slow every start
from collections.abc import Callable, Iterator
from importlib import import_module
from typing import Literal, TypeVar

from ratlang.base.record import Record
from ratlang.runtime.values import Value

F = TypeVar("F", bound=Callable[..., Value])

# These are searched first, so that most scripts import few topics.
_COMMON_TOPICS = ("lists", "numbers", "folds", "containers", "io", "exact", "integers", "functions")


class Native(Record):
    """A library function's Python code.

    If it `needs` the console, the host or the caller's scope, `run` takes that first.
    """

    run: Callable[..., Value]
    needs: Literal["console", "host", "scope"] | None


_NATIVES: dict[str, Native] = {}
_SEARCH_LOCK = allocate_lock()  # so that no thread gets a native of a half-imported module


def native(
    *names: str, needs: Literal["console", "host", "scope"] | None = None
) -> Callable[[F], F]:
    """Register a function under qualified names such as `sys/abs`. Lazy arguments are Thunks."""

    def register(run: F) -> F:
        _NATIVES.update(dict.fromkeys(names, Native(run, needs)))
        return run

    return register


def find_native(name: str) -> Native:
    """The native with this qualified name. Topics are imported until one has registered it."""
    with _SEARCH_LOCK:
        for topic in _topics():
            if name in _NATIVES:
                break
            import_module(f"{__name__}.{topic}")
        return _NATIVES[name]


def _topics() -> Iterator[str]:
    """The modules of this package, the common ones first."""
    yield from _COMMON_TOPICS
    for file in sorted(os.listdir(__path__[0])):
        if file.endswith(".py") and file[0].isalpha():
            yield file.removesuffix(".py")
