"""Each name's state along one path. Branches are undone, not copied, so a walk stays linear."""

from collections import defaultdict

from ratlang.names.bindings import LAZY, NOTHING, Definition, Merge, Names, State

Mark = tuple[int, bool]
Outcome = tuple[dict[str, State], bool]


class Environment:
    def __init__(self, names: Names) -> None:
        self.alive = True  # whether any path gets here
        self._names = names
        self._states: dict[str, State] = {}
        self._trail: list[tuple[str, State]] = []
        self._derived: list[State] = []  # states whose facts follow from those of others

    def get(self, name: str) -> State:
        state = self._states.get(name)
        if state is None:
            state = self._states[name] = self._names.lookup(name) or NOTHING
        return state

    def set(self, name: str, state: State) -> None:
        self._trail.append((name, self.get(name)))
        self._states[name] = state

    def update(self, definition: Definition) -> None:
        self._derived.append(definition)
        self.set(definition.name, definition)

    def merge(self, *sources: State) -> Merge:
        merged = Merge(list(sources))
        self._names.merges.append(merged)
        self._derived.append(merged)
        return merged

    def mark(self) -> Mark:
        return len(self._trail), self.alive

    def outcome(self, mark: Mark) -> Outcome:
        """What has changed since `mark`."""
        return {name: self._states[name] for name, _ in self._trail[mark[0] :]}, self.alive

    def restore(self, mark: Mark) -> None:
        length, self.alive = mark
        while len(self._trail) > length:
            name, state = self._trail.pop()
            self._states[name] = state

    def join(self, mark: Mark, outcomes: list[Outcome]) -> None:
        """Go on from where paths that parted at `mark` meet again."""
        self.restore(mark)
        paths = [changes for changes, alive in outcomes if alive]
        self.alive = bool(paths)
        paths = paths or [changes for changes, _ in outcomes]
        changed = defaultdict(list)
        for changes in paths:
            for name, state in changes.items():
                changed[name].append(state)
        for name, states in changed.items():
            if len(states) < len(paths):
                states.append(self.get(name))
            distinct = dict.fromkeys(states)
            self.set(name, states[0] if len(distinct) == 1 else self.merge(*distinct))

    def settle(self) -> None:
        """Work out all facts. A loop's head depends on later states, so repeat until they hold."""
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
