"""Captures what a test writes."""

import io
from collections.abc import Callable

Echo = Callable[[str], object]

_MAX_OUTPUT = 10_000_000  # characters


class OutputLimitError(Exception):
    """A test wrote too much. It is not a RatError, so that `attempt` cannot catch it."""


class Capture(io.StringIO):
    """A stream that keeps a test's output, up to a limit. Each piece is also passed to `echo`."""

    def __init__(self, echo: Echo = lambda _: None) -> None:
        super().__init__()
        self._echo = echo

    def write(self, text: str) -> int:
        if self.tell() + len(text) > _MAX_OUTPUT:
            raise OutputLimitError(f"Stopped after {_MAX_OUTPUT:,} characters of output")
        self._echo(text)
        return super().write(text)
