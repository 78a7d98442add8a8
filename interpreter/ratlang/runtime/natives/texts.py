"""Natives that cut Text into pieces and put it together."""

from ratlang.runtime.characters import as_string
from ratlang.runtime.errors import RatError
from ratlang.runtime.natives import native
from ratlang.runtime.values import List, Value, check_length, from_string, listed, text


@native("std/split")
def split(whole: Value, separator: Value) -> List:
    string, mark = text(whole, "split"), text(separator, "split")
    if not mark:
        raise RatError("`split`: the separator is empty")
    return List(list(map(from_string, string.split(mark))))


@native("std/join")
def join(pieces: Value, separator: Value) -> List:
    if as_string(pieces) and type(separator) is List and as_string(separator) is None:
        raise RatError("`join`: the List comes first", "Call it as `join(items, separator)`.")
    pieces, mark = listed(pieces, "join"), text(separator, "join")
    # Pieces may be one long Text many times over, so their length is checked before they are read.
    length = sum(piece.size for piece in pieces if type(piece) is List)
    check_length(length + len(mark) * (pieces.size - 1), "join")
    return from_string(mark.join([text(piece, "join") for piece in pieces]))
