"""Reads the calls and the variables of a running program from Python's frames."""

from collections.abc import Iterable, Iterator
from traceback import walk_tb
from types import FrameType, TracebackType
from typing import NamedTuple

from ratlang.compiler.variables import local
from ratlang.runtime.code import show_tree
from ratlang.runtime.errors import Place
from ratlang.runtime.scope import Scope
from ratlang.runtime.values import List, Thunk, Value


class Frame(NamedTuple):
    """A call, or the evaluation of a lazy expression, and the `place` that it has got to."""

    python: FrameType
    place: Place

    @property
    def is_lazy(self) -> bool:
        """Whether it is a lazy expression. It has only those variables that it mentions."""
        return "<locals>" in self.python.f_code.co_qualname

    @property
    def scope(self) -> Scope | None:
        """The Scope that holds the variables which are not Python locals, if there is one."""
        return self.python.f_locals.get("scope")

    def variables(self) -> dict[str, Value]:
        """The variables that are bound. Their values are the program's own: see `snapshot`."""
        prefix = local("")
        found = {
            name.removeprefix(prefix): value
            for name, value in self.python.f_locals.items()
            if name.startswith(prefix) and value is not None
        }
        scope = self.scope
        return found | scope.values if scope else found

    def variables_among(self, names: Iterable[str]) -> dict[str, Value]:
        """Those of `names` that are bound. For a few names, it is quicker than `variables`."""
        python_locals = self.python.f_locals
        scope = python_locals.get("scope")
        found = {}
        for name in names:
            value = scope.values.get(name) if scope else None
            if value is not None or (value := python_locals.get(local(name))) is not None:
                found[name] = value
        return found

    def snapshot(self, name: str, value: Value) -> Value:
        """The `value` of a variable, to keep or compute with: a copy if it changes in place."""
        state = self.python.f_locals
        if state.get(f"own{local(name)}") is None:
            return value
        items = value.items()
        for position in state[f"rows{local(name)}"]:
            items[position - 1] = List(items[position - 1].items())
        return List(items)

    def owns_rows(self, name: str) -> bool:
        """Whether elements of a variable's List change in place too."""
        return bool(self.python.f_locals.get(f"rows{local(name)}"))


def frames_from(frame: FrameType | None) -> Iterator[Frame]:
    """The rat frames from a Python frame outwards."""
    while frame:
        if places := frame.f_globals.get("__places__"):
            yield Frame(frame, places[frame.f_lineno or 0])
        frame = frame.f_back


def frames_in(traceback: TracebackType) -> Iterator[Frame]:
    """The rat frames that an error has left, innermost first."""
    for frame, line in reversed([*walk_tb(traceback)]):
        if places := frame.f_globals.get("__places__"):
            yield Frame(frame, places[line or 0])


def lazy_code(thunk: Thunk) -> str:
    """The code of a lazy value, found without evaluating it. Empty if it has none."""
    places = getattr(thunk.force, "__globals__", {}).get("__places__")
    if not places:  # as when `parse` has made it
        return show_tree(thunk.tree) if thunk.tree else ""
    place: Place = places[thunk.force.__code__.co_firstlineno]
    return place.module.source[place.span]
