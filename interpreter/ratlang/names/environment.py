"""The state of each name on the control-flow path that the resolver is following."""

from collections import defaultdict

from ratlang.base.record import Record
from ratlang.names.bindings import LAZY, NOTHING, Definition, Merge, Names, State


class Checkpoint(Record):
    """A point on a path, to which the environment can go back."""

    undo_length: int
    reachable: bool


class BranchEnd(Record):
    """The end of one branch: the states that it changed, and whether it is reachable."""

    changes: dict[str, State]
    reachable: bool


class Environment:
    """A map from names to states. Branches use an undo log, so a walk takes linear time."""

    def __init__(self, names: Names) -> None:
        self.reachable = True  # whether any path gets here
        self._names = names
        self._states: dict[str, State] = {}
        self._undo_log: list[tuple[str, State]] = []
        self._derived: list[State] = []  # states whose facts follow from those of others

    def get(self, name: str) -> State:
        """The current state of `name`, which is `NOTHING` if it is unbound."""
        state = self._states.get(name)
        if state is None:
            state = self._states[name] = self._names.lookup(name) or NOTHING
        return state

    def set(self, name: str, state: State) -> None:
        self._undo_log.append((name, self.get(name)))
        self._states[name] = state

    def update(self, definition: Definition) -> None:
        """Record an `update`, whose facts follow from those of the state before it."""
        self._derived.append(definition)
        self.set(definition.name, definition)

    def merge(self, *sources: State) -> Merge:
        """A new state that may be any of `sources`."""
        merged = Merge(list(sources))
        self._names.merges.append(merged)
        self._derived.append(merged)
        return merged

    def checkpoint(self) -> Checkpoint:
        """The current point, to `restore` or `join` at later."""
        return Checkpoint(len(self._undo_log), self.reachable)

    def branch_end(self, checkpoint: Checkpoint) -> BranchEnd:
        """End a branch that started at `checkpoint`."""
        changed = self._undo_log[checkpoint.undo_length :]
        return BranchEnd({name: self._states[name] for name, _ in changed}, self.reachable)

    def restore(self, checkpoint: Checkpoint) -> None:
        """Undo all that has changed since `checkpoint`."""
        self.reachable = checkpoint.reachable
        while len(self._undo_log) > checkpoint.undo_length:
            name, state = self._undo_log.pop()
            self._states[name] = state

    def join(self, checkpoint: Checkpoint, ends: list[BranchEnd]) -> None:
        """Merge the branches that started at `checkpoint`, and continue after them."""
        self.restore(checkpoint)
        paths = [end.changes for end in ends if end.reachable]
        self.reachable = bool(paths)
        paths = paths or [end.changes for end in ends]
        changed = defaultdict(list)
        for changes in paths:
            for name, state in changes.items():
                changed[name].append(state)
        for name, states in changed.items():
            if len(states) < len(paths):
                states.append(self.get(name))
            distinct = dict.fromkeys(states)
            self.set(name, states[0] if len(distinct) == 1 else self.merge(*distinct))

    def propagate_facts(self) -> None:
        """Propagate facts to a fixed point, since a loop's head depends on later states."""
        changed = True
        while changed:
            changed = False
            for state in self._derived:
                facts = state.facts
                if isinstance(state, Definition):
                    facts |= state.previous.facts & ~LAZY
                else:
                    for source in state.sources:
                        facts |= source.facts
                changed |= facts != state.facts
                state.facts = facts
