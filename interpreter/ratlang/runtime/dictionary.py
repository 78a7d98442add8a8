"""Dictionaries: Lists of pairs in which a key is found in O(1).

A dictionary's `index` takes one of two forms:

- Its *entries*: a Python `dict` of the values by hashed key, for a List with no key twice. It is
  never changed, so `store` copies it, and the result has no pairs until they are read.
- A `KeyIndex`, for a long dictionary and any other List. Each new version takes it over along with
  the cells, so `store` copies nothing.
"""

from collections.abc import Hashable
from itertools import count
from typing import Self, TypeAlias

from ratlang.runtime.errors import RatError
from ratlang.runtime.keys import hashable, unhashed
from ratlang.runtime.values import List, Value, listed

Entries: TypeAlias = dict[Hashable, Value]

# `store` copies the entries of a dictionary that is shorter than this.
COPIED_BELOW = 128
# The limit is lower once the pairs have been built, since the copy may have to build them again.
# It is at most `persistent.SHARED_FROM`, so that such a short dictionary never shares its cells.
RECORD_BELOW = 16

_allocate = object.__new__


class KeyIndex:
    """The position of each key among the first pairs of a List. It is a `persistent.Index`.

    It is extended on demand. A change of the List only marks it stale, and `refresh` updates it.
    """

    __slots__ = ("is_current", "keys", "positions", "replaced", "valid")

    def __init__(self) -> None:
        self.keys: list[Hashable] = []  # of the pairs that are indexed so far, in order
        self.positions: dict[Hashable, int] = {}  # of the first pair with each key
        self.is_current = True
        # While it is stale: the first `valid` keys are right, except at the `replaced` positions.
        self.valid = 0
        self.replaced: set[int] = set()

    @classmethod
    def of(cls, keys: list[Hashable]) -> Self:
        """The index of pairs with these keys, which all differ."""
        index = cls()
        index.keys, index.positions = keys, dict(zip(keys, count(1)))
        return index

    def copy(self) -> Self:
        copy = type(self)()
        copy.keys, copy.positions = self.keys.copy(), self.positions.copy()
        copy.is_current, copy.valid = self.is_current, self.valid
        copy.replaced = self.replaced.copy()
        return copy

    def forget(self, position: int) -> None:
        self.forget_from(len(self.keys) + 1)
        self.replaced.add(position)

    def forget_from(self, position: int) -> None:
        self.valid = min(len(self.keys) if self.is_current else self.valid, position - 1)
        self.is_current = False

    def add(self, key: Hashable) -> None:
        """Index the next pair."""
        self.keys.append(key)
        self.positions.setdefault(key, len(self.keys))

    def refresh(self, items: List) -> None:
        """Update a stale index, so that it is right for `items`."""
        self._truncate(self.valid)
        keys, positions = self.keys, self.positions
        now = {p: _key_of(items.at(p)) for p in self.replaced if p <= len(keys)}
        if changed := {p: key for p, key in now.items() if key != keys[p - 1]}:
            new = {key: p for p, key in changed.items() if key is not None}
            is_distinct = len(positions) == len(keys) and len(new) == len(changed)
            if is_distinct and all(positions.get(key, p) in changed for key, p in new.items()):
                for position, key in changed.items():
                    del positions[keys[position - 1]]
                    keys[position - 1] = key
                positions |= new
            else:
                self._truncate(min(changed) - 1)
        self.replaced.clear()
        self.is_current = True

    def _truncate(self, length: int) -> None:
        """Drop all but the first `length` pairs from the index."""
        for position in range(len(self.keys), length, -1):
            if self.positions[key := self.keys.pop()] == position:
                del self.positions[key]


def from_dict(entries: Entries) -> List:
    """The dictionary with these entries, in O(1). The caller must not change them again."""
    items = _allocate(List)
    items.cells = items.key = None
    items.size, items.offset, items.overhead = len(entries), -1, 0
    items.index, items.undo = entries, _build_pairs
    return items


def _build_pairs(items: List) -> list[List]:
    """Give a List from `from_dict` its cells."""
    items.cells = cells = [List((unhashed(key), value)) for key, value in items.index.items()]
    return cells


def to_dict(items: Value) -> Entries | None:
    """A new `dict` of the entries, or None unless `items` is a List of pairs with no key twice."""
    if type(items) is not List:
        return None
    if (entries := _entries(items)) is not None:
        return entries.copy()
    index = _indexed(items, None)
    if len(index.positions) < items.size:
        return None
    return dict(zip(index.keys, [pair.at(2) for pair in items.elements()], strict=True))


def lookup(items: Value, key: Value, default: Value) -> Value:
    """The value for `key`, or `default`."""
    if type(key) is not int:
        key = (type(key) is List and key.key) or hashable(key)
    if type(items) is List and type(entries := items.index) is dict:
        return entries.get(key, default)
    return lookup_key(items, key, default)


def lookup_key(items: Value, key: Hashable, default: Value) -> Value:
    """`lookup`, for a hashed key."""
    index = items.index if type(items) is List else None
    if type(index) is dict:
        return index.get(key, default)
    if index is not None and index.is_current and len(index.keys) == items.size:
        position = index.positions.get(key)
    elif (entries := _entries(listed(items, "lookup"))) is not None:
        return entries.get(key, default)
    else:
        position = _position(items, key, "lookup")
    if position is None:
        return default
    pair = items.cells[items.offset + position]
    return (pair.cells or pair.reroot())[pair.offset + 2]


def store(items: Value, key: Value, value: Value) -> List:
    """The dictionary with `value` for `key`."""
    if type(key) is not int:
        key = (type(key) is List and key.key) or hashable(key)
    return store_key(items, key, value)


def store_key(items: Value, key: Hashable, value: Value) -> List:
    """`store`, for a hashed key."""
    index = items.index if type(items) is List else listed(items, "store")
    if index is None:
        index = _entries(items)
    if type(index) is dict and items.size < (RECORD_BELOW if items.cells else COPIED_BELOW):
        entries = index.copy()
        entries[key] = value
        return from_dict(entries)
    if type(index) is KeyIndex and index.is_current and len(index.keys) == items.size:
        position = index.positions.get(key)
    else:
        position = _position(items, key, "store")
    # Moving the index to the result by hand is quicker than marking it stale and refreshing it.
    index, items.index = items.index, None
    if position is None:
        stored: List = items.appended(List((key if type(key) is int else unhashed(key), value)))
    else:
        stored = items.replaced(position, List((items.at(position).at(1), value)))
    if items.cells is not None:  # the cells were copied
        items.index, index = index, index.copy()
    if position is None:
        index.add(key)
    stored.index = index
    return stored


def without_key(items: Value, key: Value) -> Value:
    """The dictionary with no pair for `key`."""
    key, entries = hashable(key), _entries(listed(items, "without_key"))
    if entries is not None and key not in entries:
        return items
    if entries is not None and (items.size < COPIED_BELOW or key != next(reversed(entries))):
        entries = entries.copy()
        del entries[key]
        return from_dict(entries)
    _position(items, None, "without_key")  # no key is None, so this indexes every pair
    keys, positions = items.index.keys, items.index.positions
    if (position := positions.get(key)) is None:
        return items
    if position == items.size:
        return items.sliced(0, position - 1)
    if len(positions) < items.size:  # some key occurs twice
        return List([pair for pair, its in zip(items, keys, strict=True) if its != key])
    shorter = List(items.items(0, position - 1) + items.items(position))
    shorter.index = KeyIndex.of(keys[: position - 1] + keys[position:])
    return shorter


def visible_entries(items: Value, caller: str) -> Entries:
    """The entries, from the first pair with each key. The result must not be changed."""
    entries = _entries(listed(items, caller))
    if entries is None:
        entries = {}
        for pair in items.elements():
            if (key := _key_of(pair)) is None:
                raise _not_a_pair(caller)
            entries.setdefault(key, pair.at(2))
    return entries


def _key_of(pair: Value) -> Hashable:
    """The hashed key of a pair, or None for any other value."""
    return hashable(pair.at(1)) if type(pair) is List and pair.size == 2 else None


def _entries(items: List) -> Entries | None:
    """The List's entries, if that is its form of index. A short List gets them on first use."""
    if items.index is None and items.size < RECORD_BELOW:
        entries = {key: pair.at(2) for pair in items if (key := _key_of(pair)) is not None}
        if len(entries) == items.size:
            items.index = entries
    return items.index if type(items.index) is dict else None


def _position(items: List, key: Hashable, caller: str) -> int | None:
    """The position of the first pair with `key`. All elements before it must be pairs."""
    index = _indexed(items, key)
    position = index.positions.get(key)
    if position is None and len(index.keys) < items.size:
        raise _not_a_pair(caller)
    return position


def _not_a_pair(caller: str) -> RatError:
    hint = "A dictionary is a List of pairs `list[key, value]`."
    return RatError(f"`{caller}`: an element is not a pair", hint)


def _indexed(items: List, key: Hashable) -> KeyIndex:
    """The List's KeyIndex, extended to `key` or as far as there are pairs. It becomes the root."""
    items.reroot()
    index: KeyIndex | Entries | None = items.index
    # Detach the index: a key may be another version of `items`, and reading that would change it.
    items.index = None
    if not isinstance(index, KeyIndex):
        index = KeyIndex.of(list(index or ()))
    if not index.is_current:
        index.refresh(items)
    while key not in index.positions and len(index.keys) < items.size:
        if (following := _key_of(items.at(len(index.keys) + 1))) is None:
            break
        index.add(following)
    items.writable_cells()
    items.index = index
    return index
