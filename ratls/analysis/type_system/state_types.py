"""The type of each of the resolver's states. Types only widen, up to a fixed point."""

from collections import defaultdict
from collections.abc import Iterable

from ratlang.names.bindings import Merge, State
from ratls.analysis.type_system.types import NEVER, Type


class StateTypes:
    """A type for each state, which notices when one widens after it was read.

    Reads come in stretches of code. The current stretch can be visited again by itself, which
    saves a loop's later rounds from a pass over the whole function.
    """

    def __init__(self, merges: Iterable[Merge]) -> None:
        self.is_stale = True
        """Whether a read in an earlier stretch of this pass has seen less than is known now."""
        self.is_stretch_stale = False
        """Whether a read in the current stretch has."""
        self._types: dict[State, Type] = {}
        self._read_earlier: set[State] = set()
        self._read_in_stretch: set[State] = set()
        self._merged_into: dict[State, list[State]] = defaultdict(list)
        for merge in merges:
            for source in merge.sources:
                self._merged_into[source].append(merge)

    def start_pass(self) -> None:
        """Forget all reads, before a pass over the whole function."""
        self.is_stale = False
        self._read_earlier.clear()

    def restart_stretch(self) -> None:
        """Forget the reads of the current stretch, before it is visited again."""
        self.is_stretch_stale = False
        self._read_in_stretch.clear()

    def end_stretch(self) -> None:
        """Count the reads of the current stretch as earlier ones, and begin the next."""
        self.is_stale |= self.is_stretch_stale
        self._read_earlier |= self._read_in_stretch
        self.restart_stretch()

    def read(self, state: State) -> Type:
        """The type of `state` so far."""
        self._read_in_stretch.add(state)
        return self._types.get(state, NEVER)

    def widen(self, state: State, more: Type) -> None:
        """Add `more` to the type of `state`, and of the merges that it flows into."""
        pending = [state]
        for state in pending:  # grows as it goes
            before = self._types.get(state, NEVER)
            if (after := before | more) != before:
                self._types[state] = after
                if state in self._read_earlier:
                    self.is_stale = True
                if state in self._read_in_stretch:
                    self.is_stretch_stale = True
                pending += self._merged_into.get(state, ())
