"""Library functions written in Python. Each has a `.rat` file with its docs and its parameters."""

from collections.abc import Callable
from importlib import import_module
from typing import Literal, TypeVar

from ratlang.record import Record
from ratlang.runtime.values import Value

F = TypeVar("F", bound=Callable[..., Value])

# In the order in which they are searched, so that a script imports only what it needs.
_TOPICS = ("lists", "numbers", "io", "reflection", "exact", "approximations", "notations", "chance")


class Native(Record):
    """`run` takes what it `needs`, if anything, before the rat arguments."""

    run: Callable[..., Value]
    needs: Literal["console", "scope"] | None


_NATIVES: dict[str, Native] = {}


def native(*names: str, needs: Literal["console", "scope"] | None = None) -> Callable[[F], F]:
    """Register a function under qualified names such as `sys/abs`. Lazy arguments are Thunks."""

    def register(run: F) -> F:
        _NATIVES.update(dict.fromkeys(names, Native(run, needs)))
        return run

    return register


def find_native(name: str) -> Native:
    for topic in _TOPICS:
        if name in _NATIVES:
            break
        import_module(f"{__name__}.{topic}")
    return _NATIVES[name]
