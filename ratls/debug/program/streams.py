"""The program's input and output, which a replay neither asks for nor shows again."""

from collections.abc import Callable
from io import StringIO

from ratls.debug.messages import Output, Recording


class TypedInput(StringIO):
    """What has been typed in the debug console, from the start.

    Each read first calls `wait`, which returns once the function that it is given is true.
    """

    def __init__(self, recording: Recording, wait: Callable[[Callable[[], bool]], None]) -> None:
        super().__init__()
        self._input_lines = recording.input_lines
        self._wait = wait
        self._taken = 0  # how many of the lines have been started
        self._rest = ""  # the unread part of the current line

    def read(self, size: int | None = -1) -> str:
        self._fill()
        text = self._rest if size is None or size < 0 else self._rest[:size]
        self._rest = self._rest[len(text) :]
        return text

    def readline(self, size: int | None = -1) -> str:  # type: ignore[override]
        self._fill()
        line, newline, self._rest = self._rest.partition("\n")
        return line + newline

    def _fill(self) -> None:
        if not self._rest:
            self._wait(lambda: self._taken < len(self._input_lines))
            self._rest = self._input_lines[self._taken].text
            self._taken += bool(self._rest)  # the end of the input is never consumed


class ProgramOutput:
    """The output of one run. What an earlier run has written is not sent again."""

    def __init__(self, recording: Recording, send: Callable[[Output], None]) -> None:
        self.stdout = _Stream(self, "stdout")
        self.stderr = _Stream(self, "stderr")
        self._recording = recording
        self._send = send
        self._length = 0

    def add(self, category: str, text: str) -> None:
        """Take what the program has written to one of its streams."""
        if new := text[self._recording.written - self._length :]:
            self._send(Output(category, new))
            self._recording.written += len(new)
        self._length += len(text)


class _Stream(StringIO):
    def __init__(self, output: ProgramOutput, category: str) -> None:
        super().__init__()
        self._output = output
        self._category = category

    def write(self, text: str) -> int:
        self._output.add(self._category, text)
        return len(text)
