"""Owned Lists: the plain Python containers that compiled code changes in place.

The compiler proves that only one variable refers to such a container, and turns it into a `List`
with `shared` before anything else can see it. So natives never meet one.

| Kind       | Container                                                                         |
|------------|-----------------------------------------------------------------------------------|
| array      | a `list` with a spare cell first, so that a position is an index                  |
| queue      | a `deque`, with the same spare cell                                               |
| tuple      | a `tuple` with None first, whose fields may be owned too                          |
| dictionary | a `dict` by hashed key                                                            |
| heap       | a `Heap`                                                                          |

A *table* is an array whose rows may be owned arrays. Then its spare cell is True.

The `own_…` functions make a List owned. They copy a List only once its updates have cost as much
as the copy, so a List that is shared between updates is not copied each time.
"""

from collections import deque
from collections.abc import Hashable

from ratlang.runtime.dictionary import from_dict, to_dict
from ratlang.runtime.keys import hashable
from ratlang.runtime.natives.containers import as_heap, is_heap
from ratlang.runtime.natives.lists import checked_range, element, replace_element
from ratlang.runtime.persistent import SHARED_FROM
from ratlang.runtime.values import List, Value, adopt


class Heap(list[Value]):
    """A list in the order of `heapq`."""

    __slots__ = ()


def is_owned(value: Value) -> bool:
    """Whether `value` is one of these containers."""
    if type(value) is tuple:  # hashed keys are tuples too
        return bool(value) and value[0] is None
    return type(value) in (list, deque, dict, Heap)


def shared(value: Value) -> Value:
    """An owned List as a `List`, which takes over the container. Any other value as it is."""
    kind = type(value)
    if kind is list and value[0]:
        return List([adopt(row) if type(row) is list else row for row in value[1:]])
    if kind is list:
        return adopt(value)
    if kind is dict:
        return from_dict(value)
    if kind is tuple:
        return List([*map(shared, value[1:])])
    return snapshot(value) if kind is deque or kind is Heap else value


def snapshot(value: Value) -> Value:
    """An owned List as a `List` that is a copy. Any other value as it is."""
    if not is_owned(value):
        return value
    if type(value) is dict:
        return from_dict(value.copy())
    if type(value) is Heap:
        return as_heap(List([*value]))
    spare, *elements = value
    has_owned_parts = type(value) is tuple or (type(value) is list and spare)
    return List([*map(snapshot, elements)] if has_owned_parts else elements)


def view(value: Value) -> Value:
    """Like `snapshot`, but it may not copy. Only read its length or elements, and don't keep it."""
    return adopt(value) if type(value) is list and not value[0] else snapshot(value)


def own_array(value: Value) -> Value:
    """An owned copy of a List that is about to be updated, if a copy is due. Else `value`."""
    return [None, *value.elements()] if type(value) is List and value.charge_update() else value


def own_queue(value: Value) -> Value:
    is_due = type(value) is List and value.charge_update()
    return deque([None, *value.elements()]) if is_due else value


def own_dictionary(value: Value) -> Value:
    if type(value) is List and type(value.index) is dict and value.size < SHARED_FROM:
        return value.index.copy()  # a fast path for short dictionaries
    entries = to_dict(value) if type(value) is List and value.charge_update() else None
    return value if entries is None else entries


def own_heap(value: Value) -> Value:
    return Heap(value.elements()) if is_heap(value) and value.charge_update() else value


def key_of_array(cells: list[Value]) -> Hashable:
    """The hashed key of an owned array."""
    try:
        hash(key := tuple(cells[1:]))  # only Rats have a hash
    except TypeError:
        return hashable(snapshot(cells))
    return key


# The slow paths of compiled code: for a List that may or may not be owned, and for errors.


def element_of(items: Value, position: Value) -> Value:
    """`element`, for any kind but a dictionary."""
    if type(items) in (list, deque, tuple):
        return items[index_in(items, position, "element")]
    return element(snapshot(items), position)


def index_in(cells: Value, position: Value, caller: str) -> int:
    """`position` as an index of an owned array, checked to be in range."""
    return checked_range(len(cells) - 1, position, 1, caller)[1]


def shared_row(table: list[Value], position: Value) -> Value:
    """Turn an owned row of a table into a `List`, in the table too, and give it."""
    row = table[int(position)] = adopt(table[int(position)])
    return row


def changed_row(table: Value, to: Value, source: Value, column: Value, value: Value) -> Value:
    """The table's row at `source` with `value` at `column`, for `with_row` to put at `to`."""
    row = table[int(source)]
    if type(row) is list and to != source:  # the table keeps the old row too
        row = shared_row(table, source)
    if type(row := own_array(row)) is not list:
        return replace_element(row, column, value)
    row[index_in(row, column, "replace_element")] = value
    return row


def with_row(table: Value, to: Value, row: Value) -> Value:
    """The table with a row, which may be owned, at position `to`."""
    if type(table := own_array(table)) is not list:
        return replace_element(table, to, shared(row))
    table[index_in(table, to, "replace_element")] = row
    if type(row) is list:
        table[0] = True
    return table
