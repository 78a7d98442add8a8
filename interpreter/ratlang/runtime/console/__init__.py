"""A program's input, output and random numbers.

What a program reads is recorded, so that a short run that fails can be repeated with the same
input, to recover the arguments for its call stack.
"""

import os
from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, wraps
from io import StringIO
from typing import TYPE_CHECKING, Any, TextIO, TypeVar

from ratlang.runtime.errors import RatError

if TYPE_CHECKING:
    from random import Random

F = TypeVar("F", bound=Callable[..., Any])

_MAX_RECORDED = 100_000  # the most results that are recorded for one method


def _recorded(read: F) -> F:
    """Make a method of Console record its results, and return them again during `replaying`."""

    @wraps(read)
    def recorded(console: "Console", *arguments: int) -> Any:
        record = console.records[read]
        if console.is_replaying and record:
            return record.popleft()
        result = read(console, *arguments)
        if not console.is_replaying and len(record) < _MAX_RECORDED:
            record.append(result)
        return result

    return recorded  # type: ignore[return-value]


class Console:
    """All that a program takes from outside or gives to it: input, output and random numbers."""

    def __init__(self, stdin: TextIO, stdout: TextIO, seed: str | None = None) -> None:
        self.stdin = stdin
        self.stdout = stdout
        self._is_terminal = stdout.isatty()
        self._unread = ""  # taken from `stdin`, but not yet given to the program
        self._seed = seed
        self.records: dict[object, deque[Any]] = defaultdict(deque)
        self.is_replaying = False

    @property
    def can_replay(self) -> bool:
        """Whether the `records` hold all that has been read since they were cleared."""
        return all(len(record) < _MAX_RECORDED for record in self.records.values())

    @contextmanager
    def replaying(self) -> Iterator[None]:
        """Inside the `with` block, reads return the recorded results, and output is discarded."""
        saved = vars(self).copy()
        self.stdin, self.stdout, self._unread, self.is_replaying = StringIO(), StringIO(), "", True
        try:
            yield
        finally:
            self.__dict__ = saved

    def write(self, text: str) -> None:
        self.stdout.write(text)
        if self._is_terminal:
            self.stdout.flush()

    @_recorded
    def read_line(self) -> str | None:
        """A line without its ending, or None at the end of input."""
        self.stdout.flush()
        line, newline, self._unread = self._unread.partition("\n")
        line += newline or self.stdin.readline()
        return line.removesuffix("\n").removesuffix("\r") if line else None

    @_recorded
    def at_end(self) -> bool:
        """Whether no input is left. On a terminal this waits for a line, or for Ctrl-D."""
        self.stdout.flush()
        self._unread = self._unread or self.stdin.readline()
        return not self._unread

    @contextmanager
    def diverted_to(self, other: "Console") -> Iterator[None]:
        """Inside the `with` block, every use of this console goes to `other`."""
        saved, self.__dict__ = self.__dict__, other.__dict__
        try:
            yield
        finally:
            self.__dict__ = saved

    @_recorded
    def random(self, lowest: int, highest: int) -> int:
        """A uniformly random Int, both ends included. A seed or `RAT_SEED` fixes the sequence."""
        return self._generator.randint(lowest, highest)

    @cached_property
    def _generator(self) -> "Random":
        from random import Random

        return Random(os.fsencode(self._seed or os.environ.get("RAT_SEED", "")) or None)

    @_recorded
    def read_key(self) -> str:
        """One key press, without waiting for Enter. An arrow key gives a character such as `←`."""
        from ratlang.runtime.console import keyboard  # few programs need it

        self.stdout.flush()
        if self.stdin.isatty() and not self._unread:
            key = keyboard.read_key(self.stdin)
        else:
            key, length = keyboard.next_key(self._peek)
            self._unread = self._unread[length:]
        if not key:
            raise RatError("`inkey`: the input has ended")
        return key

    def _peek(self, count: int) -> str:
        if len(self._unread) < count:
            self._unread += self.stdin.read(count - len(self._unread))
        return self._unread[:count]
