"""Natives that use a List as a dictionary or as a heap."""

from heapq import heapify
from operator import le

from ratlang.runtime import dictionary
from ratlang.runtime.errors import RatError
from ratlang.runtime.natives import native
from ratlang.runtime.values import List, Value, listed

native("std/lookup")(dictionary.lookup)
native("std/store")(dictionary.store)
native("std/without_key")(dictionary.without_key)


def _as_binary_heap(value: Value, user: str) -> List:
    """A heap with each element at position p no greater than those at 2p and 2p + 1."""
    items = listed(value, user)
    if getattr(items, "is_heap", False):
        return items
    elements = items.items()
    if not all(map(le, elements, elements[1::2])) or not all(map(le, elements, elements[2::2])):
        if min(elements) < elements[0]:
            hint = "Build a heap with `heap_push`, starting from `list[]`, or with `sort`."
            raise RatError(
                f"`{user}`: the first element is not the least, so this is no heap", hint
            )
        heapify(elements)
        items = List(elements)
    items.is_heap = True
    return items


def _rewritten(heap: List, positions: list[int], elements: list[Value]) -> List:
    heap = heap.rewritten(positions, elements)
    heap.is_heap = True
    return heap


@native("std/heap_push")
def heap_push(items: Value, new: Value) -> List:
    heap = _as_binary_heap(items, "heap_push").appended(new)
    at, hole = heap.at, heap.size
    positions, elements = [hole], []
    while hole > 1 and new < (parent := at(hole := hole // 2)):
        positions.append(hole)
        elements.append(parent)
    return _rewritten(heap, positions, [*elements, new])


@native("std/heap_pop")
def heap_pop(items: Value) -> List:
    heap = _as_binary_heap(items, "heap_pop")
    if not heap.size:
        raise RatError("`heap_pop`: the heap is empty")
    last, size = heap.at(heap.size), heap.size - 1
    heap = heap.sliced(0, size)
    if not size:
        return heap
    at, hole = heap.at, 1
    positions, elements = [hole], []
    while (hole := 2 * hole) <= size:
        child = at(hole)
        if hole < size and (sibling := at(hole + 1)) < child:
            hole, child = hole + 1, sibling
        if last <= child:
            break
        positions.append(hole)
        elements.append(child)
    return _rewritten(heap, positions, [*elements, last])
