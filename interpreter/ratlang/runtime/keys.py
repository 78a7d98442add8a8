"""Hashed keys: values in a form that a Python `dict` accepts, and back."""

from collections.abc import Hashable

from ratlang.runtime.printing import show
from ratlang.runtime.values import Function, List, Value, are_rats


class _DigestKey:
    """The key for a value that cannot be a tuple. It is compared by a digest of the value."""

    __slots__ = ("digest", "value")

    def __init__(self, value: List | Function) -> None:
        self.value = value
        self.digest = _digest(value)

    def __hash__(self) -> int:
        return hash(self.digest)

    def __eq__(self, other: object) -> bool:
        return type(other) is _DigestKey and self.digest == other.digest


def hashable(value: Value) -> Hashable:
    """The hashed key for `value`. Two are equal exactly where the values are.

    A Rat is its own key, and that of a List of Rats is their tuple.
    """
    if type(value) is not List:
        return _DigestKey(value) if type(value) is Function else value
    if type(value.cells) is bytes:
        return value.key or tuple(value.cells)
    key: Hashable = value.key or value.as_tuple()
    if key is not None:
        return key
    elements = value.elements()
    return tuple(elements) if are_rats(elements) else _DigestKey(value)


def unhashed(key: Hashable) -> Value:
    """The value whose hashed key this is."""
    if type(key) is not tuple:
        return key.value if type(key) is _DigestKey else key
    return List(tuple(map(unhashed, key)) if tuple in map(type, key) else key)


def _digest(value: List | Function) -> bytes:
    """A cryptographic hash of a value of any depth. A part that is shared is read once."""
    from hashlib import blake2b

    digests: dict[int, bytes] = {}
    pending = [value]
    while pending:
        whole = pending[-1]
        parts = whole.items() if isinstance(whole, List) else whole.bound
        if new := [p for p in parts if type(p) in (List, Function) and id(p) not in digests]:
            pending += {id(part): part for part in new}.values()
            continue
        written = [digests.get(id(part)) or show(part) for part in parts]
        # A project's replacement prints like the bundled function, but is not equal to it.
        name = "" if isinstance(whole, List) else (show(whole), whole.module.bundled, whole.last)
        summary = repr((name, written))
        digests[id(pending.pop())] = blake2b(summary.encode(), digest_size=24).digest()
    return digests[id(value)]
