"""Natives that cut Text into pieces and put it together."""

from ratlang.base.limits import MAX_LIST_LENGTH
from ratlang.runtime.characters import as_string
from ratlang.runtime.errors import RatError
from ratlang.runtime.natives import native
from ratlang.runtime.printing import show
from ratlang.runtime.values import List, Value, check_length, from_string, is_rat, listed, text


@native("std/split")
def split(whole: Value, separator: Value) -> List:
    is_plain = type(whole) is List is type(separator) and separator.size
    if is_plain and type(whole.cells) is bytes is type(separator.cells):
        return List([List(piece) for piece in whole.cells.split(separator.cells)])
    string, mark = text(whole, "split"), text(separator, "split")
    if not mark:
        raise RatError("`split`: the separator is empty")
    return List(list(map(from_string, string.split(mark))))


@native("std/join")
def join(pieces: Value, separator: Value) -> List:
    try:  # a fast path, which raises unless all are Text whose cells are bytes
        parts = [piece.cells for piece in pieces.elements()]
        if sum(map(len, parts)) + separator.size * len(parts) <= MAX_LIST_LENGTH:
            return List(separator.cells.join(parts))
    except (AttributeError, TypeError):
        pass
    if as_string(pieces) and type(separator) is List and as_string(separator) is None:
        raise RatError("`join`: the List comes first", "Call it as `join(items, separator)`.")
    pieces, mark = listed(pieces, "join"), text(separator, "join")
    # Pieces may be one long Text many times over, so their length is checked before they are read.
    length = sum(piece.size for piece in pieces if type(piece) is List)
    check_length(length + len(mark) * (pieces.size - 1), "join")
    return from_string(mark.join([text(piece, "join") for piece in pieces]))


@native("std/text")
def text_(*parts: Value) -> List:
    check_length(sum(part.size for part in parts if type(part) is List), "text")
    return from_string("".join([show(p) if is_rat(p) else text(p, "text") for p in parts]))
