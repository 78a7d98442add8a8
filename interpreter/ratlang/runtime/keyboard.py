"""Reads single keys for `inkey`. The sequence that an arrow key sends becomes an arrow."""

import codecs
import os
import select
import sys
from collections.abc import Callable
from typing import TextIO

_ARROWS = {"D": "←", "A": "↑", "C": "→", "B": "↓"}
_WINDOWS_ARROWS = {"K": "←", "H": "↑", "M": "→", "P": "↓"}
_ESCAPE = "\x1b"
_AFTER_ESCAPE = ("[", "O")  # what comes second in an arrow key's sequence
_CTRL_C, _CTRL_D = "\x03", b"\x04"
_ESCAPE_WAIT = 0.05  # seconds for the rest of an arrow key's sequence to arrive


def next_key(peek: Callable[[int], str]) -> tuple[str, int]:
    """The first key in piped input, and how many characters spell it. It is empty at the end.

    `peek` gives the first so many characters of the input.
    """
    if peek(1) == _ESCAPE and peek(2)[1:] in _AFTER_ESCAPE and peek(3)[2:] in _ARROWS:
        return _ARROWS[peek(3)[2]], 3
    return peek(1), 1


def read_key(stdin: TextIO) -> str:
    """The next key that is pressed on a terminal, with no Enter. It is empty at the end."""
    if sys.platform == "win32":
        import msvcrt

        key = msvcrt.getwch()
        if key == _CTRL_C:
            raise KeyboardInterrupt
        return _WINDOWS_ARROWS.get(msvcrt.getwch(), _ESCAPE) if key in "\0\xe0" else key
    import termios
    import tty

    terminal = stdin.fileno()
    before = termios.tcgetattr(terminal)
    try:
        tty.setcbreak(terminal, termios.TCSANOW)
        return _read_unbuffered_key(terminal)
    finally:
        termios.tcsetattr(terminal, termios.TCSANOW, before)


def _read_unbuffered_key(terminal: int) -> str:
    def more() -> str:
        is_ready = select.select([terminal], [], [], _ESCAPE_WAIT)[0]
        return os.read(terminal, 1).decode("latin-1") if is_ready else ""

    decoder = codecs.getincrementaldecoder("utf-8")("replace")
    key = ""
    while not key:
        byte = os.read(terminal, 1)
        if byte in (b"", _CTRL_D):
            return ""
        key = decoder.decode(byte)
    if key != _ESCAPE or more() not in _AFTER_ESCAPE:
        return key[0]
    while "0" <= (last := more()) <= "?":  # a sequence's parameters come before its letter
        pass
    return _ARROWS.get(last, _ESCAPE)
