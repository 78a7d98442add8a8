"""The messages that go to the client."""

from collections.abc import Callable
from itertools import count
from time import monotonic

from ratls.debug.messages import Response
from ratls.debug.wire import Json

_BATCH_SECONDS = 0.02


class Outbox:
    """Numbers responses and events, and writes them in order.

    Standard output is sent in batches, since an event for each write would slow the editor.
    """

    def __init__(self, write: Callable[[Json], None]) -> None:
        self.deadline: float | None = None
        """When to `flush`."""
        self._write = write
        self._numbers = count(1)
        self._batch: list[str] = []
        self._is_mid_line = False

    def respond(self, seq: int, command: str, answer: Response) -> None:
        """Send the response to a request."""
        response = {"request_seq": seq, "command": command, "success": not answer.error}
        if answer.error:
            response |= {"message": answer.error, "body": {}}
        elif answer.body is not None:
            response["body"] = answer.body
        self._send("response", response)

    def emit(self, event: str, body: Json) -> None:
        """Send an event."""
        self._send("event", {"event": event, "body": body} if body else {"event": event})

    def show(self, category: str, text: str) -> None:
        """Send text for the debug console. The debugger's own text starts on a new line."""
        if category == "console" and self._is_mid_line:
            text = f"\n{text}"
        self._is_mid_line = not text.endswith("\n")
        if category == "stdout":
            self._batch.append(text)
            self.deadline = self.deadline or monotonic() + _BATCH_SECONDS
        else:
            self.emit("output", {"category": category, "output": text})

    def flush(self) -> None:
        """Send the output that is waiting."""
        text, self._batch, self.deadline = "".join(self._batch), [], None
        if text:
            self.emit("output", {"category": "stdout", "output": text})

    def _send(self, kind: str, fields: Json) -> None:
        self.flush()
        self._write({"seq": next(self._numbers), "type": kind, **fields})
