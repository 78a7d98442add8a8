"""The type of each of the resolver's states. Types only widen, up to a fixed point."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Generic, TypeVar

from ratlang.names.bindings import Merge, State
from ratls.analysis.type_system.shapes import Shape
from ratls.analysis.type_system.types import Type

T = TypeVar("T", Type, Shape)


class StateTypes(Generic[T]):
    """A type or a shape for each state, which notices when one widens after it was read.

    A pass is divided into regions, a new one at each outermost loop. The current region can be
    visited again by itself, so iterating a loop takes no pass over the whole function.
    """

    def __init__(self, merges: Iterable[Merge], never: T) -> None:
        self.is_stale = True
        """Whether a read in an earlier region of this pass saw a type that has widened since."""
        self.is_region_stale = False
        """Whether a read in the current region has."""
        self._never: T = never
        self._types: dict[State, T] = {}
        self._read_earlier: set[State] = set()
        self._read_in_region: set[State] = set()
        self._merged_into: dict[State, list[State]] = defaultdict(list)
        for merge in merges:
            for source in merge.sources:
                self._merged_into[source].append(merge)

    def start_pass(self) -> None:
        """Forget all reads, before a pass over the whole function."""
        self.is_stale = False
        self._read_earlier.clear()

    def restart_region(self) -> None:
        """Forget the reads of the current region, before it is visited again."""
        self.is_region_stale = False
        self._read_in_region.clear()

    def end_region(self) -> None:
        """Count the reads of the current region as earlier ones, and begin the next."""
        self.is_stale |= self.is_region_stale
        self._read_earlier |= self._read_in_region
        self.restart_region()

    def read(self, state: State) -> T:
        """The type of `state` so far."""
        self._read_in_region.add(state)
        return self._types.get(state, self._never)

    def widen(self, state: State, more: T) -> None:
        """Add `more` to the type of `state`, and of the merges that it flows into."""
        pending = [state]
        for state in pending:  # a worklist
            before = self._types.get(state, self._never)
            if (after := before | more) != before:
                self._types[state] = after
                if state in self._read_earlier:
                    self.is_stale = True
                if state in self._read_in_region:
                    self.is_region_stale = True
                pending += self._merged_into.get(state, ())
