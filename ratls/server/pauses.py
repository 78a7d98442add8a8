"""Pauses in the analysis of a long file, which keep the server's one thread responsive.

Each stage, from the lexer to the rules, calls the file's `yield_point` between its steps. There,
requests about other files are answered, and an edit abandons the analysis.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from ratlang.syntax.yield_points import carry_on
from ratls.ide.core.workspace import BusyError, Key
from ratls.server.backlog import Backlog, edited_document, queried_document
from ratls.server.session import Session

_LONG_FILE = 50_000  # characters; a shorter file's analysis is over before anyone notices


class AbandonedError(BaseException):
    """An analysis was given up for an `edit`, a message that is still in the backlog.

    It is no `Exception`, so that it gets past the handlers of faults.
    """

    def __init__(self, edit: Any) -> None:
        self.edit = edit


@contextmanager
def pausing(session: Session, backlog: Backlog, key: Key | None) -> Iterator[None]:
    """Let the work on the document `key` pause for the backlog. It may raise AbandonedError."""
    module = session.files.buffers.get(key) if key else None
    if key is None or module is None or len(module.source.text) < _LONG_FILE:
        yield
        return
    passed_over: list[Any] = []
    module.yield_point = partial(_pause, session, backlog, key, passed_over)
    try:
        yield
    finally:
        module.yield_point = carry_on
        backlog.items.extendleft(reversed(passed_over))


def _pause(session: Session, backlog: Backlog, key: Key, passed_over: list[Any]) -> None:
    """Answer the requests that can do without the document `key`, and set the rest aside."""
    if not session.inbox.empty():
        backlog.collect()
    while backlog.items:
        if edited_document(backlog.items[0]):
            raise AbandonedError(backlog.items[0])
        item = backlog.items.popleft()
        if not (queried_document(item) and _is_answered(session, backlog, key, item)):
            passed_over.append(item)


def _is_answered(session: Session, backlog: Backlog, key: Key, request: Any) -> bool:
    session.files.busy = key
    try:
        backlog.handle(request)
    except BusyError:
        return False
    finally:
        session.files.busy = None
    return True
