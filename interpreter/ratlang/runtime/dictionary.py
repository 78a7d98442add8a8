"""Finds a key in a List of pairs in O(1), by a hash table that goes along with the List."""

from collections.abc import Hashable
from typing import Self

from ratlang.runtime.errors import RatError
from ratlang.runtime.printing import show
from ratlang.runtime.values import Function, List, Value, are_rats, listed


class KeyIndex(dict[Hashable, int]):
    """The first position of each key among the first `covered` pairs, in order of position."""

    __slots__ = ("covered",)
    covered: int

    def copy(self) -> Self:
        copy = type(self)(self)
        copy.covered = self.covered
        return copy

    def before_change(self, position: int, old: Value = None, new: Value = None) -> None:
        if position > self.covered or (is_pair(new) and old.at(1) is new.at(1)):
            return
        self.covered = position - 1
        if position == 1:
            self.clear()
        while self and next(reversed(self.values())) >= position:
            self.popitem()


def is_pair(value: Value) -> bool:
    return type(value) is List and value.size == 2


def lookup(items: Value, key: Value, default: Value, hashed: Hashable = None) -> Value:
    """The value for `key`, or `default`. A caller may give `hashable(key)` in place of it."""
    if hashed is None:
        hashed = (type(key) is List and (key.key or key.as_tuple())) or hashable(key)
    index = items.index if type(items) is List else None
    if index is not None and index.covered == items.size:
        position = index.get(hashed)
    else:
        position = _search(items, hashed, "lookup")
    if position is None:
        return default
    pair = items.cells[items.offset + position]
    return pair.cells[pair.offset + 2]


def store(items: Value, key: Value, value: Value, in_place: bool = False) -> Value:
    """The dictionary with `value` for `key`. `in_place` is for a root that nothing refers to."""
    if type(key) is int:
        hashed = key
    else:
        hashed = (type(key) is List and (key.key or key.as_tuple())) or hashable(key)
    index = items.index if type(items) is List else None
    if index is not None and index.covered == items.size:
        position = index.get(hashed)
    else:
        position = _search(items, hashed, "store")
    if position is None:
        if in_place:
            items.cells.append(List([key, value]))
            items.size += 1
        else:
            items = items.appended(List([key, value]))
        items.index[hashed] = items.index.covered = items.size
        return items
    old = items.cells[items.offset + position]
    pair = List([old.cells[old.offset + 1], value])  # with the old key, so that the index holds
    if not in_place:
        return items.replaced(position, pair)
    items.cells[items.offset + position] = pair
    return items


def without_key(items: Value, key: Value) -> List:
    """The dictionary with no pair for `key`."""
    hashed = hashable(key)
    position = _search(items, hashed, "without_key")
    _search(items, None, "without_key")  # no key is None, so this covers every pair
    if position is None:
        return items  # type: ignore[no-any-return]
    keys = list(items.index)
    if len(keys) < items.size:  # a key occurs twice
        return List([pair for pair in items if hashable(pair.at(1)) != hashed])
    if position < items.size:
        del keys[position - 1]
        shorter = List(items.items(0, position - 1) + items.items(position))
        shorter.index = KeyIndex(zip(keys, range(1, items.size), strict=True))
        shorter.index.covered = shorter.size
        return shorter
    return items.sliced(0, position - 1)  # type: ignore[no-any-return]


def _search(items: Value, key: Hashable, user: str) -> int | None:
    """The first position of a key, indexing as far as that. It leaves `items` as the root."""
    listed(items, user).reroot()
    # Taken off meanwhile, because reading a key that is a version of `items` would change it.
    index, items.index = items.index, None
    if index is None:
        index = KeyIndex()
        index.covered = 0
    while key not in index and index.covered < items.size:
        pair = items.at(index.covered + 1)
        if not is_pair(pair):
            hint = "A dictionary is a List of pairs `list[key, value]`."
            raise RatError(f"`{user}`: an element is not a pair", hint)
        index.setdefault(hashable(pair.at(1)), index.covered + 1)
        index.covered += 1
    items.reroot()
    items.index = index
    return index.get(key)  # type: ignore[no-any-return]


def hashable(value: Value) -> Value:
    """Something that Python can hash, and finds equal exactly where the values are."""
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
