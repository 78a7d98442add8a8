"""Reads single keys for `inkey`. The sequence that an arrow key sends becomes an arrow."""

import codecs
import os
import select
import struct
import sys
from collections.abc import Callable
from typing import TextIO

_ARROWS = {"D": "←", "A": "↑", "C": "→", "B": "↓"}
_ESCAPE = "\x1b"
_AFTER_ESCAPE = ("[", "O")  # what comes second in an arrow key's sequence
_CTRL_C, _CTRL_D = "\x03", b"\x04"
_ESCAPE_WAIT = 0.05  # seconds for the rest of an arrow key's sequence to arrive

# Windows's virtual-key codes. Page Up to Home, Insert, Delete and F1 to F24 count as Escape.
_WINDOWS_KEYS = dict.fromkeys([*range(0x21, 0x25), 0x2D, 0x2E, *range(0x70, 0x88)], _ESCAPE)
_WINDOWS_KEYS |= {0x25: "←", 0x26: "↑", 0x27: "→", 0x28: "↓"}
# Of an INPUT_RECORD: its kind, whether the key is down, its code, and a unit of UTF-16.
_INPUT_RECORD = struct.Struct("<H2xi2xH2x2s4x")
_KEY_EVENT = 1


def next_key(peek: Callable[[int], str]) -> tuple[str, int]:
    """The first key in piped input, and its length in characters. It is empty at the end.

    `peek(n)` gives the first n characters of the input, without consuming them.
    """
    if peek(1) == _ESCAPE and peek(2)[1:] in _AFTER_ESCAPE and peek(3)[2:] in _ARROWS:
        return _ARROWS[peek(3)[2]], 3
    return peek(1), 1


def read_key(stdin: TextIO) -> str:
    """The next key that is pressed on a terminal, with no Enter. It is empty at the end."""
    if sys.platform == "win32":
        return _read_console_key(stdin.fileno())
    import termios
    import tty

    terminal = stdin.fileno()
    before = termios.tcgetattr(terminal)
    try:
        tty.setcbreak(terminal, termios.TCSANOW)
        return _read_unbuffered_key(terminal)
    finally:
        termios.tcsetattr(terminal, termios.TCSANOW, before)


def _read_console_key(console: int) -> str:
    """Read a key on Windows. `msvcrt.getwch` cannot tell `à` from the start of an arrow key."""
    if sys.platform != "win32":
        raise NotImplementedError
    import ctypes
    import msvcrt

    kernel, handle = ctypes.windll.kernel32, ctypes.c_void_p(msvcrt.get_osfhandle(console))
    record, count = ctypes.create_string_buffer(_INPUT_RECORD.size), ctypes.c_ulong()
    decoder = codecs.getincrementaldecoder("utf-16-le")("replace")
    before = ctypes.c_ulong()
    kernel.GetConsoleMode(handle, ctypes.byref(before))
    kernel.SetConsoleMode(handle, 0)  # read Ctrl-C as a key: a signal would not end the wait
    try:
        while kernel.ReadConsoleInputW(handle, record, 1, ctypes.byref(count)):
            kind, is_down, code, unit = _INPUT_RECORD.unpack(record.raw)
            if kind == _KEY_EVENT and is_down:
                key = decoder.decode(unit) if any(unit) else _WINDOWS_KEYS.get(code, "")
                if key == _CTRL_C:
                    raise KeyboardInterrupt
                if key:
                    return key[0]
        return ""
    finally:
        kernel.SetConsoleMode(handle, before)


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
