"""Reads the calls and the variables of a running or failed program from Python's frames.

Nothing is recorded while a program runs. Each compiled module has a table, its `DebugInfo`, that
leads from Python's line numbers and locals back to rat's places and variables.
"""

from collections.abc import Iterable, Iterator, Mapping, Set
from functools import cached_property
from types import FrameType, TracebackType
from typing import NamedTuple

from ratlang.base.record import Record
from ratlang.compiler.ir.nodes import Const, InlinedPlace, Operand, Var
from ratlang.runtime.code import show_tree
from ratlang.runtime.errors import Place
from ratlang.runtime.scope import Scope
from ratlang.runtime.values import Thunk, Value

DEBUG_INFO = "__debug_info__"  # the global that holds the table


class DebugInfo(Record):
    """A compiled module's places by line number, and the Python name of each of its variables."""

    places: list[Place | None]
    locals: Mapping[Var, str]
    parameters: list[Var]
    borrowed: Set[Var]

    @cached_property
    def variables(self) -> dict[str, str]:
        """The Python name of each rat variable that has one."""
        return {variable.name: local for variable, local in self.locals.items() if variable.name}


class Frame(NamedTuple):
    """A call, or the evaluation of a lazy expression, and the `place` that it has got to.

    Inlined calls share their caller's `python` frame, and have only arguments.
    """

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

    def variables(
        self, among: Iterable[str] | None = None, viewed: Set[str] = frozenset()
    ) -> dict[str, Value]:
        """The variables that are bound, or those `among` some names, with copies of owned Lists.

        Those that are only `viewed`, for their length or an element, are spared the copy.
        """
        from ratlang.runtime.owned import snapshot, view  # a calculation does without

        table, state, scope = self._table.variables, self.python.f_locals, self.scope
        in_scope = scope.values if scope else {}
        found = {}
        for name in [*table, *in_scope] if among is None else among:
            value = in_scope.get(name)
            if value is not None or (value := state.get(table.get(name, ""))) is not None:
                found[name] = view(value) if name in viewed else snapshot(value)
        return found

    def arguments(self) -> dict[str, Value | None]:
        """The call's arguments by parameter, as they were given.

        One is None if it has not been kept, because the call may change its List in place.
        """
        table = self._table
        if type(self.place) is InlinedPlace:
            return {name: self._given(each) for name, each in self.place.call.arguments.items()}
        parameters = [] if self.is_lazy else table.parameters
        return {each.name: self._given(each) for each in parameters if each.name}

    @property
    def _table(self) -> DebugInfo:
        return self.python.f_globals[DEBUG_INFO]  # type: ignore[no-any-return]

    def _given(self, argument: Operand) -> Value | None:
        from ratlang.runtime.owned import is_owned, snapshot

        if isinstance(argument, Const):
            return argument.value
        value = self.python.f_locals.get(self._table.locals.get(argument, ""))
        if argument in self._table.borrowed:
            return snapshot(value)
        return None if is_owned(value) else value


def _frames_at(python: FrameType, line: int | None) -> Iterator[Frame]:
    """The rat frames that one Python frame stands for, innermost first."""
    table: DebugInfo | None = python.f_globals.get(DEBUG_INFO)
    place = table.places[line or 0] if table else None
    while place:
        yield Frame(python, place)
        place = place.call.place if type(place) is InlinedPlace else None


def frames_from(frame: FrameType | None) -> Iterator[Frame]:
    """The rat frames from a Python frame outwards."""
    while frame:
        yield from _frames_at(frame, frame.f_lineno)
        frame = frame.f_back


def frames_in(traceback: TracebackType | None) -> Iterator[Frame]:
    """The rat frames that an error has left, innermost first."""
    entries = []
    while traceback:
        entries.append(traceback)
        traceback = traceback.tb_next
    for entry in reversed(entries):
        yield from _frames_at(entry.tb_frame, entry.tb_lineno)


def lazy_code(thunk: Thunk) -> str:
    """The code of a lazy value, found without evaluating it. Empty if it has none."""
    table: DebugInfo | None = getattr(thunk.force, "__globals__", {}).get(DEBUG_INFO)
    place = table and table.places[thunk.force.__code__.co_firstlineno]
    if not place:  # as when `parse` has made it
        return show_tree(thunk.tree) if thunk.tree else ""
    return place.module.source[place.span]
