"""A persistent list: a change makes a new version in amortised O(1), and old ones stay as they are.

This is Baker's persistent array, extended to changes at both ends. Versions share one Python list,
and the one that holds it is the *root*. A change hands the list on to the new version, and leaves
an undo record in the old one:

    a = [1, 2, 3]; b = a.replaced(2, 9)      a: "b, with 2 at position 2"     b: [1, 9, 3]

Reading `a` *reroots*: it applies the record, takes the list back, and leaves a record in `b`.

Each record that is made or undone adds to the root's `overhead`: what sharing has cost so far. When
that passes a fraction of the length, the next change makes a copy. So no version keeps a long chain
of records alive, and two versions that are read in turns soon have a list each.

Cells that have not been changed may be a tuple or `bytes`, and a *deferred* list has none until it
is read. The first change that shares them turns them into a Python list.

KeyboardInterrupt and RecursionError are raised at calls, so a change makes no call once it has
begun to write.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain
from os import urandom
from typing import Any, Protocol, Self, TypeAlias

# A list shorter than this is copied at each change, which is as quick as keeping a record.
SHARED_FROM = 128
# Versions stop sharing when they have one record for this many elements.
ELEMENTS_PER_RECORD = 4
# This many elements are copied in the time of one change that shares its cells.
ELEMENTS_PER_CHANGE = 100
# It is fewer for a list with an index, whose copy is converted to a `dict` and back.
INDEXED_ELEMENTS_PER_CHANGE = 8
# A slice can be a view if it both keeps and omits this many elements. At least SHARED_FROM.
VIEW_FROM = 256
_SHORTEST_CHUNK = 16
_LONGEST_CHUNK = 4096

# Where a change is: one position, a slice counted from 0, or positions with their elements.
Where: TypeAlias = int | slice | dict[int, Any]

_allocate = object.__new__


class Index(Protocol):
    """A cache of facts about the elements, such as a hash index. It moves with the cells."""

    def copy(self) -> Self: ...

    def forget(self, position: int) -> None:
        """Called before the element at `position` is replaced."""

    def forget_from(self, position: int) -> None:
        """Called before all elements from `position` on may change."""


class PersistentList:
    """A sequence that never changes. Positions count from 1, and the caller checks them.

    The interface is `size`, iteration and the public methods. Only `List`, `dictionary.py` and
    the compiler's inline code know the other attributes.
    """

    __slots__ = ("cells", "index", "key", "offset", "overhead", "size", "undo")
    cells: Any  # None unless this is the root
    offset: int  # position p is `cells[offset + p]`; any spare cells are at the front
    overhead: int
    # If `cells` is None: the next version toward the root, and the change that turns it into this
    # one. For a deferred list it is a function that takes the list and gives its cells.
    undo: Any
    index: Any  # None, an Index, or a `dict` that describes this version only
    key: Any  # a cache for subclasses, None at first

    def __init__(self, cells: list[Any] | tuple[Any, ...] | bytes) -> None:
        """Take over `cells`, which the caller must not change again."""
        self.cells = cells
        self.size = len(cells)
        self.offset = -1
        self.overhead = 0
        self.index = self.key = None

    def at(self, position: int) -> Any:
        """The element at a positive `position`. Beyond the end, it raises IndexError."""
        return (self.cells or self.reroot())[self.offset + position]

    __getitem__ = at

    def elements(self) -> Any:
        """The elements as a Python list, tuple or `bytes` that no later change affects."""
        return (self.cells or self.reroot())[self.offset + 1 :]

    def items(self, start: int = 0, stop: int | None = None) -> list[Any]:
        """A new Python list of the elements, or of a slice of them."""
        cells, first = self.cells or self.reroot(), self.offset + 1
        part = cells[first + start : None if stop is None else first + stop]
        return part if type(part) is list else [*part]

    def __iter__(self) -> Iterator[Any]:
        if self.size < SHARED_FROM:
            return iter((self.cells or self.reroot())[self.offset + 1 :])  # type: ignore[no-any-return]
        return chain.from_iterable(self.chunks())

    def chunks(self) -> Iterator[list[Any]]:
        """Copies of the elements in growing pieces, so that a loop which ends early is cheap."""
        start, length = 0, min(_SHORTEST_CHUNK, SHARED_FROM)
        while start < self.size:
            yield self.items(start, start + length)
            start, length = start + length, min(4 * length, _LONGEST_CHUNK)

    # The commonest changes inline `_changed`, which is several times quicker.

    def replaced(self, position: int, element: Any) -> Self:
        """A version with `element` at `position`. Beyond the end, it fails before it writes."""
        size = self.size
        if size < SHARED_FROM and self.index is None:
            cells = self.cells[self.offset + 1 :]
            if type(cells) is not list:
                cells = [*cells]
            cells[position - 1] = element
            return type(self)(cells)
        cells, cost = self.cells or self.reroot(), self.overhead + 1
        if self.index is not None or type(cells) is not list or cost * ELEMENTS_PER_RECORD > size:
            return self._changed(position, element, 1)
        new = _allocate(type(self))
        new.cells, new.size, new.overhead = cells, size, cost
        new.index = new.key = None
        new.offset = self.offset
        cell = self.offset + position
        self.undo = (new, position, cells[cell])
        cells[cell] = element
        self.cells = None
        return new

    def appended(self, element: Any) -> Self:
        """A version with `element` added at the end."""
        size = self.size
        if size < SHARED_FROM and self.index is None:
            cells = self.cells[self.offset + 1 :]
            if type(cells) is not list:
                return type(self)([*cells, element])
            cells.append(element)
            return type(self)(cells)
        cells, cost = self.cells or self.reroot(), self.overhead + 1
        if self.index is not None or type(cells) is not list or cost * ELEMENTS_PER_RECORD > size:
            return self._changed(slice(size, size), (element,), 1)
        new = _allocate(type(self))
        new.cells, new.size, new.overhead = cells, size + 1, cost
        new.offset, new.index, new.key = self.offset, None, None
        undo = (new, slice(size, new.size), ())
        cells += [element]
        self.undo = undo
        self.cells = None
        return new

    def rewritten(self, elements: dict[int, Any]) -> Self:
        """A version with each of `elements` at the position that is its key."""
        return self._changed(elements, None, len(elements) or 1)

    def spliced(self, start: int, stop: int, elements: Sequence[Any]) -> Self:
        """A version with `elements` in place of a slice. At either end, nothing else moves."""
        if self.size - (stop - start) >= SHARED_FROM:
            return self._changed(slice(start, stop), elements, stop - start + len(elements) or 1)
        cells = self.items()
        cells[start:stop] = elements
        return type(self)(cells)

    def joined(self, other: Self) -> Self:
        """A version with the elements of `other` after these. It copies only the shorter."""
        size = self.size
        if not other.size:
            return self
        if size < SHARED_FROM > other.size:
            ours = (self.cells or self.reroot())[self.offset + 1 :]
            theirs = (other.cells or other.reroot())[other.offset + 1 :]
            return type(self)(ours + theirs if type(ours) is type(theirs) else [*ours, *theirs])
        if size < other.size:
            return other.spliced(0, 0, self.items())
        return self.spliced(size, size, other.elements())

    def sliced(self, start: int, stop: int) -> Self:
        """A version with only the elements of a slice, counted from 0."""
        size, length = self.size, stop - start
        if length >= VIEW_FROM and (view := self._viewed(start, stop)) is not None:
            return view
        if length < SHARED_FROM or (size - length) * ELEMENTS_PER_RECORD > size:
            cells, first = self.cells or self.reroot(), self.offset + 1
            return type(self)(cells[first + start : first + stop])
        if length == size - 1:
            return self._without_end(is_first=start > 0)
        if not start:
            return self._changed(slice(stop, size), (), size - stop or 1)
        front = self if stop == size else self.sliced(0, stop)
        return front._changed(slice(0, start), (), start)

    def _viewed(self, start: int, stop: int) -> Self | None:
        """A long slice as a view of this list's elements, or None if it should be a copy.

        A view keeps the whole list alive, so it is used only once slicing has cost several copies.
        """
        base: PersistentList = self
        length = stop - start
        if self.cells is None and type(self.undo) is _View:
            base, start = self.undo.base, self.undo.start + start
        elif self.size - length < VIEW_FROM:
            return None
        else:
            self.reroot()
            if 2 * self.overhead * ELEMENTS_PER_RECORD <= self.size:
                self.overhead += length // ELEMENTS_PER_CHANGE
                return None
        view = type(self)(())
        view.cells, view.size, view.undo = None, length, _View(base, start, length)
        return view

    def _without_end(self, *, is_first: bool) -> Self:
        """A version without the first element, or without the last."""
        cells, size, cost = self.writable_cells(), self.size, self.overhead + 1
        gone = 0 if is_first else size - 1
        if self.index is not None or cost * ELEMENTS_PER_RECORD > size:
            return self._changed(slice(gone, gone + 1), (), 1)
        new = _allocate(type(self))
        new.cells, new.size, new.overhead = cells, size - 1, cost
        new.offset, new.index, new.key = self.offset + is_first, None, None
        cell = self.offset + 1 + gone
        self.undo = (new, slice(gone, gone), (cells[cell],))
        if is_first:
            cells[cell] = None
        else:
            del cells[cell]
        self.cells = None
        return new

    def charge_update(self) -> bool:
        """Whether the changes so far have cost as much as a copy. If so, the caller must copy."""
        size = self.size
        if size < SHARED_FROM:
            return True
        if self.cells is None and type(self.undo) is tuple:
            self.reroot()
        rate = ELEMENTS_PER_CHANGE if self.index is None else INDEXED_ELEMENTS_PER_CHANGE
        if self.overhead * rate <= size:
            return False
        self._reduce_overhead(rate)
        return True

    def writable_cells(self) -> list[Any]:
        """Make this version a root whose cells and index can be passed on, and give the cells."""
        cells = self.cells or self.reroot()
        if type(cells) is not list:
            self.cells, self.undo = self.items(), None
        if type(self.index) is dict:
            self.index = None
        return self.cells  # type: ignore[no-any-return]

    def reroot(self) -> Any:
        """Give the cells for reading. A version that shares them becomes the root."""
        if self.cells is not None:
            return self.cells
        if type(self.undo) is not tuple:
            return self.undo(self)
        root, position, element = self.undo
        cells: list[Any] = root.cells
        cost = root.overhead + 1
        is_one_step = cells is not None and type(position) is int and root.index is None
        if not is_one_step or cost * ELEMENTS_PER_RECORD > root.size:
            return self._reroot_along_path()
        cell = root.offset + position
        root.undo = (self, position, cells[cell])
        cells[cell] = element
        self.cells, self.offset, self.overhead = cells, root.offset, cost
        root.cells = self.undo = None
        return cells

    def _reroot_along_path(self) -> list[Any]:
        """`reroot` in general: apply each undo record between the root and this version."""
        path, root = [], self
        while root.cells is None:
            path.append(root)
            root = root.undo[0]
        if (root.overhead + len(path)) * ELEMENTS_PER_RECORD > root.size:
            root._reduce_overhead(ELEMENTS_PER_RECORD)
            root = root._indexed_copy()
            root._reduce_overhead(ELEMENTS_PER_RECORD)
        for version in reversed(path):
            _, where, what = version.undo
            root._hand_over(version, where, what, 1)
            root = version
        return self.cells  # type: ignore[no-any-return]

    def _indexed_copy(self) -> Self:
        """A copy with a copy of the index."""
        copy = type(self)(self.items())
        if self.index is not None:
            copy.index = self.index.copy()
        return copy

    def _splice_in_place(self, start: int, stop: int, elements: Sequence[Any]) -> list[Any]:
        """Change a root that nothing else refers to, and give the elements that were there."""
        if self.index is not None:
            self.index.forget_from(start + 1)
        cells, first = self.cells, self.offset + 1
        removed: list[Any] = cells[first + start : first + stop]
        growth = len(elements) - (stop - start)
        size = self.size + growth
        if start or stop == self.size:
            cells[first + start : first + stop] = elements
        elif not 0 <= first - growth <= 2 * size:  # too few spare cells, or too many
            spare = size if growth > 0 else 0
            cells[: first + stop] = [*[None] * spare, *elements]
            self.offset = spare - 1
        else:
            freed = -growth if growth < 0 else 0
            cells[first - growth - freed : first + stop] = [*[None] * freed, *elements]
            self.offset -= growth
        self.size = size
        return removed

    def _changed(self, where: Where, what: Any, cost: int) -> Self:
        """A version with any change. It shares the cells, unless a copy is due."""
        self.writable_cells()
        size = self.size
        if size < SHARED_FROM or (self.overhead + cost) * ELEMENTS_PER_RECORD > size:
            new = self._indexed_copy()
            new._apply(where, what)
            if self.overhead:
                self._reduce_overhead(ELEMENTS_PER_RECORD)
        else:
            new = _allocate(type(self))
            new.key = None
            self._hand_over(new, where, what, cost)
        return new

    def _hand_over(self, successor: Self, where: Where, what: Any, cost: int) -> None:
        """Change the cells in place, and make `successor`, the changed version, the root."""
        size = self.size
        where, what = self._apply(where, what)
        successor.cells, successor.offset, successor.size = self.cells, self.offset, self.size
        successor.overhead, successor.index, successor.undo = self.overhead + cost, self.index, None
        self.size, self.undo = size, (successor, where, what)
        self.cells = self.index = None

    def _apply(self, where: Where, what: Any) -> tuple[Where, Any]:
        """Make a change in place, and give the change that undoes it."""
        cells, offset, index = self.cells, self.offset, self.index
        if isinstance(where, slice):
            start = where.start
            return slice(start, start + len(what)), self._splice_in_place(start, where.stop, what)
        if isinstance(where, dict):
            self.index = None
            before = {position: cells[offset + position] for position in where}
            # One loop that runs no Python code, so nothing can interrupt it half-way.
            [*map(cells.__setitem__, [offset + position for position in where], where.values())]
            return before, None
        old = cells[offset + where]
        if index is not None:
            index.forget(where)
        cells[offset + where] = what
        return where, old

    def _reduce_overhead(self, rate: int) -> None:
        """Lower the overhead to at most half of `size / rate`, because a copy has been made."""
        # The new value is random. Otherwise a program that backtracks at a fixed period could
        # discard every version that was copied, and the chain of records would grow for ever.
        self.overhead = urandom(1)[0] % (self.size // (2 * rate) + 1)


class _View:
    """Stands in for the cells of a deferred slice, until its reads have cost as much as a copy."""

    __slots__ = ("base", "length", "reads", "start")

    def __init__(self, base: PersistentList, start: int, length: int) -> None:
        self.base, self.start, self.length, self.reads = base, start, length, 0

    def __call__(self, view: PersistentList) -> Any:
        self.reads += 1
        if self.reads * ELEMENTS_PER_CHANGE <= self.length:
            return self
        view.cells, view.undo = self[:], None
        return view.cells

    def __getitem__(self, where: int | slice) -> Any:
        cells = self.base.cells or self.base.reroot()
        first = self.base.offset + 1 + self.start
        found = range(first, first + self.length)[where]
        return cells[found if isinstance(found, int) else slice(found.start, found.stop)]
