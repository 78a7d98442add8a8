"""Names the difference between two lines that look alike."""

import unicodedata
from itertools import zip_longest

_NAMES = {" ": "a space", "\t": "a tab", "\r": "a carriage return"}
_VARIATION_SELECTORS = range(0xFE00, 0xFE10)


def appearance(text: str) -> str:
    """What can be seen of a text: no blanks or control characters, and accents in one form."""
    return "".join(filter(_is_visible, unicodedata.normalize("NFD", text)))


def hidden_difference(expected: str, actual: str) -> str | None:
    """How two lines differ, if only in what cannot be seen."""
    if expected == actual or appearance(expected) != appearance(actual):
        return None
    pairs = enumerate(zip_longest(expected, actual, fillvalue=""))
    index, (wanted, found) = next(pair for pair in pairs if len(set(pair[1])) > 1)
    if not found:
        return f"the expected line ends in {_name(expected[-1])}"
    if not wanted:
        return f"the actual line ends in {_name(actual[-1])}"
    return (
        f"the expected line has {_name(wanted)} at column {index + 1},"
        f" where the actual one has {_name(found)}"
    )


def hidden_difference_within(expected: str, line: str) -> str | None:
    """How `expected` differs from a part of `line`, if only in what cannot be seen."""
    wanted = appearance(expected)
    start = appearance(line).find(wanted)
    if start < 0 or not wanted:
        return None
    offsets = [offset for offset, character in enumerate(line) for _ in appearance(character)]
    first, last = offsets[start], offsets[start + len(wanted) - 1]
    indent = expected[: next(i for i, character in enumerate(expected) if appearance(character))]
    if not line.endswith(indent, 0, first):
        return f"the expected line starts with {_name(indent[0])}"
    return hidden_difference(expected, line[first - len(indent) : last + 1])


def _is_visible(character: str) -> bool:
    is_blank = unicodedata.category(character) in ("Zs", "Zl", "Zp", "Cc", "Cf")
    return not is_blank and ord(character) not in _VARIATION_SELECTORS


def _name(character: str) -> str:
    if character in _NAMES:
        return _NAMES[character]
    if character.isascii() and character.isprintable():
        return f"`{character}`"
    return f"U+{ord(character):04X} {unicodedata.name(character, '')}".rstrip()
