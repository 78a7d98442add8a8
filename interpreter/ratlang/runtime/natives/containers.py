"""Natives that use a List as a dictionary, as a set or as a heap.

The heap's functions break ties as `heapq` does, which compiled code uses on a heap that it owns.
"""

from heapq import heapify
from operator import le

from ratlang.runtime import dictionary
from ratlang.runtime.errors import RatError
from ratlang.runtime.keys import hashable, unhashed
from ratlang.runtime.natives import native
from ratlang.runtime.values import List, Value, listed

native("std/lookup")(dictionary.lookup)
native("std/store")(dictionary.store)
native("std/without_key")(dictionary.without_key)


@native("std/keys")
def keys(items: Value) -> List:
    return List(list(map(unhashed, dictionary.visible_entries(items, "keys"))))


@native("std/values")
def values(items: Value) -> List:
    return List(list(dictionary.visible_entries(items, "values").values()))


@native("std/unique")
def unique(items: Value) -> List:
    return List(list({hashable(item): item for item in listed(items, "unique")}.values()))


def is_heap(value: Value) -> bool:
    """Whether `value` is known to be a binary heap."""
    return getattr(value, "is_heap", False)


def as_heap(items: List) -> List:
    """Mark a List that is in the order of a binary heap, so that it is not checked again."""
    items.is_heap = True
    return items


def _as_binary_heap(value: Value, caller: str) -> List:
    """`value` in heap order: the element at p is no greater than those at 2p and 2p + 1."""
    items = listed(value, caller)
    if is_heap(items):
        return items
    elements = items.items()
    if not all(map(le, elements, elements[1::2])) or not all(map(le, elements, elements[2::2])):
        if min(elements) < elements[0]:
            hint = "Build a heap with `heap_push`, starting from `list[]`, or with `sort`."
            raise RatError(
                f"`{caller}`: the first element is not the least, so this is no heap", hint
            )
        heapify(elements)
        items = List(elements)
    return as_heap(items)


@native("std/heap_push")
def heap_push(items: Value, new: Value) -> List:
    heap = _as_binary_heap(items, "heap_push").appended(new)
    at, hole, moves = heap.at, heap.size, {}
    while hole > 1 and new < (parent := at(hole // 2)):
        moves[hole] = parent
        hole //= 2
    moves[hole] = new
    return as_heap(heap.rewritten(moves))


@native("std/heap_pop")
def heap_pop(items: Value) -> List:
    heap = _as_binary_heap(items, "heap_pop")
    if not heap.size:
        raise RatError("`heap_pop`: the heap is empty")
    last, size = heap.at(heap.size), heap.size - 1
    heap = heap.sliced(0, size)
    if not size:
        return heap
    at, hole, moves = heap.at, 1, {}
    while (below := 2 * hole) <= size:
        child = at(below)
        if below < size and (sibling := at(below + 1)) <= child:
            below, child = below + 1, sibling
        if last < child:
            break
        moves[hole] = child
        hole = below
    moves[hole] = last
    return as_heap(heap.rewritten(moves))
