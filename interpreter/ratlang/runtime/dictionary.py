"""Dictionaries: Lists of pairs, with a hash index that finds a key in O(1)."""

from collections.abc import Hashable
from typing import Self

from ratlang.runtime.errors import RatError
from ratlang.runtime.printing import show
from ratlang.runtime.values import Function, List, Value, are_rats, listed


class KeyIndex:
    """The hash index of a dictionary. It is built on demand, and is a `persistent.Index`.

    It covers the first `covered` pairs: `values` has their values by key, and `keys` their keys in
    order. Many dictionaries only ever get new keys, so `positions` is filled only when needed.
    """

    __slots__ = ("_noted", "covered", "keys", "positions", "values")

    def __init__(self) -> None:
        self.covered = self._noted = 0
        self.keys: list[Hashable] = []
        self.values: dict[Hashable, Value] = {}
        self.positions: dict[Hashable, int] = {}  # among the first `_noted` pairs

    def copy(self) -> Self:
        copy = type(self)()
        copy.covered, copy.keys, copy.values = self.covered, self.keys.copy(), self.values.copy()
        copy._noted, copy.positions = self._noted, self.positions.copy()
        return copy

    def without(self, position: int) -> Self:
        """The index of the List without one pair, whose key occurs only there."""
        copy = self.copy()
        del copy.values[copy.keys.pop(position - 1)]
        copy.covered -= 1
        copy._noted, copy.positions = 0, {}  # the later pairs have moved
        return copy

    def cover(self, key: Hashable, value: Value) -> None:
        """Add the next pair to the index."""
        self.covered += 1
        if key not in self.values:
            self.values[key] = value
        self.keys.append(key)

    def position_of(self, key: Hashable) -> int:
        """The position of the first pair with `key`, which must be among those covered."""
        while (position := self.positions.get(key)) is None:
            self.positions.setdefault(self.keys[self._noted], self._noted + 1)
            self._noted += 1
        return position

    def before_change(self, position: int, old: Value = None, new: Value = None) -> None:
        """Follow a new value for an old key. For any other change, forget from `position` on."""
        if position > self.covered:
            return
        if is_pair(new) and old.at(1) is new.at(1):
            if self.position_of(key := self.keys[position - 1]) == position:
                self.values[key] = new.at(2)
            return
        while (last := self.covered) >= position:
            key = self.keys[-1]
            if len(self.values) == last or self.position_of(key) == last:
                del self.values[key]
                if key in self.positions:
                    del self.positions[key]
            del self.keys[-1]
            self.covered = last - 1
            if self._noted == last:
                self._noted = last - 1


def is_pair(value: Value) -> bool:
    """Whether `value` is a List of two elements."""
    return type(value) is List and value.size == 2


def lookup(items: Value, key: Value, default: Value, hashed: Hashable = None) -> Value:
    """The value for `key`, or `default`. A caller may give `hashable(key)` in place of it."""
    if hashed is None:
        hashed = (type(key) is List and (key.key or key.as_tuple())) or hashable(key)
    index = items.index if type(items) is List else None
    if index is None or index.covered != items.size:
        index = _indexed(items, hashed, "lookup")
    return index.values.get(hashed, default)


def store(items: Value, key: Value, value: Value, in_place: bool = False) -> Value:
    """The dictionary with `value` for `key`. `in_place` is for a root that nothing refers to."""
    if type(key) is int:
        hashed = key
    else:
        hashed = (type(key) is List and (key.key or key.as_tuple())) or hashable(key)
    index = items.index if type(items) is List else None
    if index is None or index.covered != items.size:
        index = _indexed(items, hashed, "store")
    position = index.positions.get(hashed)
    if position is None and hashed not in index.values:
        if in_place:
            items.cells.append(List([key, value]))
            items.size += 1
        else:
            items = items.appended(List([key, value]))
        index = items.index  # `cover`, for a key that is known to be new
        index.values[hashed] = value
        index.covered = items.size
        index.keys.append(hashed)
        return items
    position = position or index.position_of(hashed)
    old = items.cells[items.offset + position]
    pair = List([old.cells[old.offset + 1], value])  # with the old key, so that the index holds
    if not in_place:
        return items.replaced(position, pair)
    items.cells[items.offset + position] = pair
    index.values[hashed] = value
    return items


def without_key(items: Value, key: Value) -> Value:
    """The dictionary with no pair for `key`."""
    hashed = hashable(key)
    index = _indexed(items, None, "without_key")  # no key is None, so this covers every pair
    if hashed not in index.values:
        return items
    if len(index.values) < items.size:  # some key occurs twice
        return List([pair for pair, its in zip(items, index.keys, strict=True) if its != hashed])
    if index.keys[-1] == hashed:
        return items.sliced(0, items.size - 1)
    position = index.keys.index(hashed) + 1
    shorter = List(items.items(0, position - 1) + items.items(position))
    shorter.index = index.without(position)
    return shorter


def _indexed(items: Value, key: Hashable, user: str) -> KeyIndex:
    """A dictionary's index, extended until it has `key` or all pairs. `items` becomes the root."""
    listed(items, user).reroot()
    # Taken off meanwhile, because reading a key that is a version of `items` would change it.
    index: KeyIndex = KeyIndex() if items.index is None else items.index
    items.index = None
    while key not in index.values and index.covered < items.size:
        pair = items.at(index.covered + 1)
        if not is_pair(pair):
            hint = "A dictionary is a List of pairs `list[key, value]`."
            raise RatError(f"`{user}`: an element is not a pair", hint)
        index.cover(hashable(pair.at(1)), pair.at(2))
    items.reroot()
    items.index = index
    return index


def hashable(value: Value) -> Value:
    """A Python dictionary key for `value`. Two are equal exactly where the values are."""
    if type(value) is not List:
        return _digest(value) if type(value) is Function else value
    key = value.key or value.as_tuple()
    if key is not None:
        return key
    elements = value.items()
    return tuple(elements) if are_rats(elements) else _digest(value)


def _digest(value: List | Function) -> bytes:
    """A cryptographic hash of a value of any depth. A part that is shared is read once."""
    from hashlib import blake2b

    digests: dict[int, bytes] = {}
    pending = [value]
    while pending:
        whole = pending[-1]
        is_list = isinstance(whole, List)
        parts = whole.items() if isinstance(whole, List) else whole.bound
        if new := [p for p in parts if type(p) in (List, Function) and id(p) not in digests]:
            pending += {id(part): part for part in new}.values()
            continue
        written = [digests.get(id(part)) or show(part) for part in parts]
        summary = repr(("" if is_list else show(whole), written))
        digests[id(pending.pop())] = blake2b(summary.encode(), digest_size=24).digest()
    return digests[id(value)]
