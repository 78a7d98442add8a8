"""Chars and Text: recognising them, and reading Text as a Python string."""

from typing import Any

from ratlang.runtime.persistent import PersistentList


def is_char(value: Any) -> bool:
    """Whether `value` is an Int that is a Unicode scalar value."""
    is_int = getattr(value, "denominator", None) == 1
    return is_int and (0 <= value < 0xD800 or 0xDFFF < value <= 0x10FFFF)


def as_string(value: Any) -> str | None:
    """The characters of `value`, if it is Text."""
    if not isinstance(value, PersistentList):
        return None
    if type(value.cells) is bytes:
        return value.cells.decode("latin-1")
    items = value.elements()
    try:
        return bytes(items).decode("latin-1")
    except (TypeError, ValueError):
        return "".join([chr(int(item)) for item in items]) if all(map(is_char, items)) else None


def printable_text(value: Any) -> str | None:
    """The characters of `value`, if it is Text that a person could read."""
    string = as_string(value)
    if string is None:
        return None
    return string if string.translate(dict.fromkeys(b"\t\r\n")).isprintable() else None
