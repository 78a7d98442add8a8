"""Ways to write a List on one line, as Text or as numbers, and a guess at which is meant.

Text is a List of Ints, so nothing but their values tells `'FPZ'` from `list[70, 80, 90]`.
"""

from collections import Counter
from enum import IntEnum
from itertools import islice
from unicodedata import name

from ratlang.runtime.characters import is_char, printable_text
from ratlang.runtime.printing import show
from ratlang.runtime.show.numerals import SHORT_FRACTION, printed_within, rounded
from ratlang.runtime.values import List, Value, are_rats, is_finite, is_int, is_rat

SHORT_INT = 40  # characters; a longer Int is rounded inside a List
LEAST_ROOM = 16  # characters, for a part that is worth starting
LINE_BREAKS = str.maketrans({"\n": "↵", "\r": "␍", "\t": "⇥"})

_SAMPLED_ELEMENTS = 100  # a List is judged by its start
_SAMPLED_LISTS = 50
_KANA = {"HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA"}  # Japanese mixes them with CJK


class Likeness(IntEnum):
    """How much a List looks like Text."""

    NUMBERS = 0  # it cannot be read as Text
    SYMBOLS = 1  # it can, but may as well be numbers: 'FPZ', '#.#'
    WORDS = 2  # it is mostly small letters, digits and spaces


def text_start(items: List, length: int) -> str | None:
    """The first characters of a List, if they are printable Text."""
    start = list(islice(items, length))
    # Asked first, since trying a huge Int as a character would copy it whole.
    return printable_text(List(start)) if all(map(is_char, start)) else None


def _likeness(items: List) -> Likeness:
    """How much `items` looks like Text."""
    return _likeness_of(text_start(items, _SAMPLED_ELEMENTS))


def _likeness_of(string: str | None) -> Likeness:
    """The likeness of some characters. Letters from several scripts are taken for numbers."""
    if not string or not string.strip("\t\r\n"):
        return Likeness.NUMBERS
    foreign = [char for char in string if not char.isascii() and char.isalnum()]
    scripts = {name(char, "").partition(" ")[0] for char in foreign} - _KANA
    if len(scripts) > 1 and 2 * len(foreign) > len(string):
        return Likeness.NUMBERS
    ordinary = sum(char == " " or (char.isalnum() and not char.isupper()) for char in string)
    return Likeness.WORDS if 2 * ordinary >= len(string) else Likeness.SYMBOLS


def are_texts(peers: list[List]) -> bool:
    """One guess for Lists that stand alike: whether those that can be Text are meant as that."""
    flat = [items for items in peers if items.size and are_rats(islice(items, _SAMPLED_ELEMENTS))]
    strings = [string for items in flat if (string := text_start(items, _SAMPLED_ELEMENTS))]
    # The rows of a matrix are read alike, though one may happen to spell a word.
    are_rows = len({items.size for items in flat}) == 1
    if len(strings) < (len(flat) if are_rows else len(flat) / 2):
        return False
    return _likeness_of("".join(strings[:_SAMPLED_LISTS])) == Likeness.WORDS


class Reading:
    """One way to write a value on a line: it decides which Lists are written as Text.

    Those are the Lists whose Likeness is `text_from` or more; with no `text_from`, none.
    Long numbers are rounded, unless the reading is `exact`. Every List takes up some of the room
    that is left, so the room bounds both the recursion and the work.
    """

    def __init__(
        self, text_from: Likeness | None = None, *, empty: str = "list[]", exact: bool = False
    ) -> None:
        self._text_from = text_from
        self._empty = empty
        self._exact = exact
        # By identity, since reading a huge number takes a while and it may be there many times.
        self._numbers: dict[int, tuple[Value, str]] = {}

    def is_text(self, items: List) -> bool:
        """Whether this reading writes `items` as Text."""
        return self._text_from is not None and _likeness(items) >= self._text_from

    def line(self, value: Value, room: int) -> str:
        """`value` whole if it fits, else its start, with the length of a List that is cut."""
        length = f" (length {value.size:,})" if type(value) is List else ""
        return self.whole(value, room) or self.start(value, room - len(length)) + length

    def whole(self, value: Value, room: int) -> str | None:
        """`value` with no element left out, if that fits."""
        if type(value) is not List:
            shown = self._atom(value, room)
        elif value.size == 0:
            shown = self._empty
        elif value.size > room:
            return None
        elif self.is_text(value) and (string := text_start(value, room)):
            shown = f"'{string.translate(LINE_BREAKS)}'"
        else:
            parts = self._first_elements(value, room - len("list[]"))
            shown = f"list[{', '.join(parts)}]" if len(parts) == value.size else None
        return shown if shown and len(shown) <= room else None

    def start(self, value: Value, room: int) -> str:
        """As much as fits of a value that is too long."""
        if type(value) is not List or room < len("list[…]"):
            return "…"
        if self.is_text(value) and (string := text_start(value, room - len("'…'"))):
            return f"'{string.translate(LINE_BREAKS)}…'"
        room -= len("list[, …]")
        parts = self._first_elements(value, room)
        if not parts and room >= LEAST_ROOM and type(first := next(iter(value))) is List:
            last = self._value_of_pair(value, room // 2)
            parts = [self.start(first, room - len("".join(last))), *last]
        return f"list[{', '.join(parts if len(parts) == value.size else [*parts, '…'])}]"

    def _value_of_pair(self, items: List, room: int) -> list[str]:
        """The value of what looks like a dictionary's pair, so that a long key does not hide it."""
        if items.size != 2:
            return []
        key, value = items
        if type(value) is List and not (self.is_text(key) or self.is_text(value)):
            return []
        return [self.whole(value, room) or self.start(value, room)]

    def _first_elements(self, items: List, room: int) -> list[str]:
        """The elements that fit whole, with commas between them."""
        parts = []
        for item in items:
            if room <= 0 or (part := self.whole(item, room)) is None:
                break
            parts.append(part)
            room -= len(part) + len(", ")
        return parts

    def _atom(self, value: Value, room: int) -> str | None:
        if not is_finite(value):
            return show(value)
        if self._exact:
            return printed_within(value, room)
        if id(value) not in self._numbers:
            printed = printed_within(value, SHORT_INT if is_int(value) else SHORT_FRACTION)
            self._numbers[id(value)] = value, printed or rounded(value)
        return self._numbers[id(value)][1]


def readings(value: List) -> list[Reading]:
    """The likeliest way to read `value`, and then one with more Text, if that is likely too."""
    found = _survey(value)
    texts = found[Likeness.WORDS] + found[Likeness.SYMBOLS]
    # The rows of a matrix are read alike, though one may happen to spell a word.
    cautious = Reading(None if is_matrix(value) else Likeness.WORDS)
    if found[Likeness.NUMBERS] > texts:
        return [cautious]
    empty = "''" if texts and not found[Likeness.NUMBERS] else "list[]"
    if found[Likeness.SYMBOLS] or (found[Likeness.NUMBERS] and is_matrix(value)):
        return [cautious, Reading(Likeness.SYMBOLS, empty=empty)]
    return [Reading(Likeness.WORDS, empty=empty)]


def likeliest_line(value: Value, room: int) -> str:
    """`value` in its likeliest reading alone, so that several values fit on a line."""
    reading = readings(value)[0] if type(value) is List else Reading()
    return reading.line(value, room)


def table_rows(value: List, count: int) -> list[List]:
    """The first rows of `value`, if there are several and they are Lists of one length."""
    rows = list(islice(value, count))
    is_table = len(rows) > 1 and all(type(row) is List and row.size == rows[0].size for row in rows)
    return rows if is_table and rows[0].size else []


def is_matrix(value: List) -> bool:
    """Whether `value` starts as a table of Rats."""
    rows = table_rows(value, _SAMPLED_LISTS)
    return bool(rows) and all(all(map(is_rat, islice(row, _SAMPLED_ELEMENTS))) for row in rows)


def _survey(value: List) -> Counter[Likeness]:
    """How many of the first Lists of Rats in `value`, itself included, have each likeness."""
    found: Counter[Likeness] = Counter()
    pending = [value]
    for _ in range(_SAMPLED_LISTS):
        if not pending:
            break
        items = pending.pop()
        start = list(islice(items, _SAMPLED_ELEMENTS))
        if start and all(map(is_rat, start)):
            found[_likeness(items)] += 1
        pending += [item for item in reversed(start) if type(item) is List]
    return found
