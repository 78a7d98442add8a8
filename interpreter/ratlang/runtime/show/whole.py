"""A List for reading, with nothing left out: Text as Text, and rows as a table."""

from collections.abc import Iterator
from functools import cached_property

from ratlang.base.limits import MAX_LIST_LENGTH
from ratlang.render import table
from ratlang.runtime.characters import printable_text
from ratlang.runtime.errors import RatError
from ratlang.runtime.printing import element_count, show
from ratlang.runtime.show.numerals import show_as_decimal
from ratlang.runtime.show.readings import LINE_BREAKS, are_texts
from ratlang.runtime.values import List, Value


class _Peers:
    """The Lists that stand alike: the elements of a List, or a column of a table."""

    def __init__(self, values: list[Value]) -> None:
        self._lists = [value for value in values if type(value) is List]
        self._inside: dict[int | None, _Peers] = {}

    @cached_property
    def are_texts(self) -> bool:
        return are_texts(self._lists)

    def inside(self, index: int) -> "_Peers":
        """The peers of the element at `index`, from 1, of one of these Lists."""
        column = index if self._are_rows else None
        if column not in self._inside:
            lists = self._containers
            self._inside[column] = _Peers(
                [items.at(column) for items in lists]
                if column
                else [item for items in lists for item in items]
            )
        return self._inside[column]

    @cached_property
    def _containers(self) -> list[List]:
        """Those that hold Lists, each once, since Lists that share parts can be huge."""
        distinct = {id(items): items for items in self._lists}.values()
        return [items for items in distinct if List in map(type, items)]

    @cached_property
    def _are_rows(self) -> bool:
        sizes = {items.size for items in self._containers}
        return len(self._lists) > 1 and len(sizes) == 1


class _Writer:
    """Writes values with numbers to `places`, or else exactly."""

    def __init__(self, places: int | None, *, all_text: bool) -> None:
        self._places = places
        self._all_text = all_text

    def text(self, items: List, peers: _Peers) -> str | None:
        """The characters of a List, if it is to be written as Text."""
        return printable_text(items) if self._all_text or peers.are_texts else None

    def atom(self, value: Value) -> str:
        return show(value) if self._places is None else show_as_decimal(value, self._places)

    def line(self, value: List, peers: _Peers) -> Iterator[str]:
        """A List on one line, in pieces. It does not recurse, however deep the List is."""
        pending: list[tuple[Iterator[tuple[int, Value]], _Peers | None]]
        pending = [(enumerate([value], 1), None)]
        while pending:
            items, outer = pending[-1]
            for index, item in items:
                separator = ", " if index > 1 else ""
                if type(item) is not List:
                    yield separator + self.atom(item)
                    continue
                own = outer.inside(index) if outer else peers
                if (string := self.text(item, own)) is not None:
                    yield f"{separator}'{string.translate(LINE_BREAKS)}'"
                else:
                    yield f"{separator}list["
                    pending.append((enumerate(item, 1), own))
                    break
            else:
                pending.pop()
                yield "]" if outer else ""

    def table(self, rows: list[List], peers: _Peers) -> str:
        """Rows in columns. One with only Lists stands on the left, and any other on the right."""
        cells = [
            [
                "".join(self.line(item, peers.inside(index)))
                if type(item) is List
                else self.atom(item)
                for index, item in enumerate(row, 1)
            ]
            for row in rows
        ]
        columns = zip(*rows, strict=True)
        sides = ("<" if all(type(item) is List for item in column) else ">" for column in columns)
        return table(cells, "".join(sides)).removesuffix("\n")


def whole_form(value: List, places: int | None = None, *, all_text: bool = False) -> Iterator[str]:
    """`value` in pieces, with numbers rounded to `places`. Raises RatError for a huge table.

    With `all_text`, every List that can be Text is. Otherwise that is guessed.
    """
    writer, peers = _Writer(places, all_text=all_text), _Peers([value])
    if (string := writer.text(value, peers)) is not None:
        yield f"'{string}'"
        return
    rows = value.items()
    is_table = len(rows) > 1 and all(type(row) is List and row.size == rows[0].size for row in rows)
    row_peers = peers.inside(1)
    if not is_table or not rows[0].size or _holds_text(rows, row_peers, writer):
        yield from writer.line(value, peers)
    elif element_count(value) > MAX_LIST_LENGTH:
        raise RatError(f"This table is too large: it has over {MAX_LIST_LENGTH:,} elements")
    else:
        yield writer.table(rows, row_peers)


def _holds_text(rows: list[List], peers: _Peers, writer: _Writer) -> bool:
    return any(writer.text(row, peers) is not None for row in rows)
