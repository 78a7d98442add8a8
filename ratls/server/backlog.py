"""The messages and callbacks that wait for the main thread."""

from collections import deque
from queue import Empty
from typing import Any

from lsprotocol import types as lsp

from ratls.server.session import Session

_EDITS = (lsp.TEXT_DOCUMENT_DID_OPEN, lsp.TEXT_DOCUMENT_DID_CHANGE, lsp.TEXT_DOCUMENT_DID_CLOSE)


class Backlog:
    """The queue of items taken from the session's inbox, and not yet handled."""

    def __init__(self, session: Session) -> None:
        self.items: deque[Any] = deque()
        self._session = session
        self._cancelled: set[int | str | None] = set()

    def collect(self, timeout: float = 0) -> None:
        """Move the inbox's items here. If it is empty, wait up to `timeout` seconds for one."""
        try:
            while True:
                item = self._session.inbox.get(timeout=timeout)
                timeout = 0
                self.items.append(item)
                if (number := _cancelled_request(item)) is not None:
                    self._cancelled.add(number)  # takes effect on a request that is still queued
        except Empty:
            pass

    def handle(self, item: Any) -> None:
        """Handle one message or callback, which has been taken out of `items`."""
        protocol = self._session.protocol
        match item:
            case ({"method": str(), "id": int() | str() as number},) if number in self._cancelled:
                protocol.refuse(number, lsp.LSPErrorCodes.RequestCancelled, "Cancelled")
            case (message,):
                self._cancelled.discard(_cancelled_request(item))
                protocol.receive(message)
            case callback:
                callback()


def _cancelled_request(item: Any) -> int | str | None:
    match item:
        case ({"method": lsp.CANCEL_REQUEST, "params": {"id": int() | str() as number}},):
            return number
    return None


def is_edit(item: Any) -> bool:
    """Whether a message opens, changes or closes a document."""
    match item:
        case ({"method": method},):
            return method in _EDITS
    return False
