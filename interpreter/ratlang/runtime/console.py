"""A program's input and output."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, TextIO

from ratlang.runtime.errors import RatError

if TYPE_CHECKING:
    from random import Random

_ARROWS = {"D": "←", "A": "↑", "C": "→", "B": "↓"}
_WINDOWS_ARROWS = {"K": "←", "H": "↑", "M": "→", "P": "↓"}
_ESCAPE = "\x1b"
_ESCAPE_WAIT = 0.05  # seconds for the rest of an arrow key's sequence to arrive


class Console:
    """All that a program takes from outside or gives to it: input, output and random numbers."""

    def __init__(self, stdin: TextIO, stdout: TextIO) -> None:
        self.stdin = stdin
        self.stdout = stdout
        self._is_watched = stdout.isatty()
        self._unread = ""

    def write(self, text: str) -> None:
        self.stdout.write(text)
        if self._is_watched:
            self.stdout.flush()

    def read_line(self) -> str | None:
        """A line without its ending, or None at the end of input."""
        self.stdout.flush()
        line, newline, self._unread = self._unread.partition("\n")
        line += newline or self.stdin.readline()
        return line.removesuffix("\n").removesuffix("\r") if line else None

    def at_end(self) -> bool:
        """Whether no input is left. On a terminal this waits for a line, or for Ctrl-D."""
        self.stdout.flush()
        self._unread = self._unread or self.stdin.readline()
        return not self._unread

    @contextmanager
    def diverted_to(self, other: "Console") -> Iterator[None]:
        """For a while, have all that hold this console use `other`, and leave this one as it is."""
        own, self.__dict__ = self.__dict__, other.__dict__
        try:
            yield
        finally:
            self.__dict__ = own

    def random(self, lowest: int, highest: int) -> int:
        """A uniform Int, both ends included."""
        return self._generator.randint(lowest, highest)

    @cached_property
    def _generator(self) -> "Random":
        from random import Random

        return Random(os.fsencode(os.environ.get("RAT_SEED", "")) or None)

    def read_key(self) -> str:
        """One key, with no Enter on a terminal. An arrow key gives an arrow."""
        self.stdout.flush()
        is_typed_now = self.stdin.isatty() and not self._unread
        key = self._read_terminal_key() if is_typed_now else self._read_piped_key()
        if not key:
            raise RatError("`inkey`: the input has ended")
        return key

    def _read_piped_key(self) -> str:
        if (
            self._peek(1) == _ESCAPE
            and self._peek(2)[1:] in ("[", "O")
            and self._peek(3)[2:] in _ARROWS
        ):
            key, self._unread = _ARROWS[self._unread[2]], self._unread[3:]
        else:
            key, self._unread = self._unread[:1], self._unread[1:]
        return key

    def _peek(self, count: int) -> str:
        if len(self._unread) < count:
            self._unread += self.stdin.read(count - len(self._unread))
        return self._unread[:count]

    def _read_terminal_key(self) -> str:
        import sys

        if sys.platform == "win32":
            import msvcrt

            key = msvcrt.getwch()
            if key == "\x03":
                raise KeyboardInterrupt
            return _WINDOWS_ARROWS.get(msvcrt.getwch(), _ESCAPE) if key in "\0\xe0" else key

        import termios
        import tty

        terminal = self.stdin.fileno()
        before = termios.tcgetattr(terminal)
        try:
            tty.setcbreak(terminal, termios.TCSANOW)
            return _read_unbuffered_key(terminal)
        finally:
            termios.tcsetattr(terminal, termios.TCSANOW, before)


def _read_unbuffered_key(terminal: int) -> str:
    import codecs
    import select

    def more() -> str:
        is_ready = select.select([terminal], [], [], _ESCAPE_WAIT)[0]
        return os.read(terminal, 1).decode("latin-1") if is_ready else ""

    decoder = codecs.getincrementaldecoder("utf-8")("replace")
    key = ""
    while not key:
        byte = os.read(terminal, 1)
        if byte in (b"", b"\x04"):
            return ""
        key = decoder.decode(byte)
    if key != _ESCAPE or more() not in ("[", "O"):
        return key[0]
    while "0" <= (last := more()) <= "?":  # a sequence's parameters come before its letter
        pass
    return _ARROWS.get(last, _ESCAPE)
