"""The server's main loop, and the thread that reads its messages."""

import logging
import sys
from threading import Event, Thread
from time import monotonic
from typing import Any, BinaryIO, NoReturn

from lsprotocol import types as lsp
from pygls.io_ import StdoutWriter, run

from ratls.server.backlog import Backlog, is_edit
from ratls.server.handlers import register_handlers
from ratls.server.processes import is_running
from ratls.server.publisher import Publisher
from ratls.server.session import Session

log = logging.getLogger(__name__)

_POLL_SECONDS = 1.0
_LONGEST_BACKLOG_SECONDS = 0.5  # how long a stream of requests may delay diagnostics


def start(output: BinaryIO) -> Session:
    """Make a session that writes to `output`, with all its handlers."""
    session = Session()
    session.protocol.set_writer(StdoutWriter(output))
    register_handlers(session)
    return session


def run_to_the_end(session: Session, stream: BinaryIO) -> None:
    """Serve the messages of `stream` until the client exits or goes away."""
    Thread(target=_Reader(session).read, args=(stream,), daemon=True).start()
    try:
        _Loop(session).run()
    except (SystemExit, KeyboardInterrupt):
        pass
    finally:
        session.workers.stop()


class _Reader:
    """Queues the messages that arrive. pygls's read loop takes it in place of a protocol."""

    def __init__(self, session: Session) -> None:
        self._session = session

    def read(self, stream: BinaryIO) -> None:
        try:
            run(Event(), stream, self, error_handler=self._on_bad_json)  # type: ignore[arg-type]
        finally:
            self._session.inbox.put(sys.exit)

    structure_message = None

    def handle_message(self, message: Any) -> None:
        self._session.inbox.put((message,))

    def _on_bad_json(self, error: Exception, _: object) -> None:
        refuse = self._session.protocol.refuse
        self._session.inbox.put(lambda: refuse(None, lsp.ErrorCodes.ParseError, str(error)))


class _Loop:
    """Decides what the main thread does next.

    Edits come first, so that no work is done on old text. Then come the edited file's
    diagnostics, then requests, and then the diagnostics of the other open files.
    """

    def __init__(self, session: Session) -> None:
        self._session = session
        self._publisher = Publisher(session)
        self._backlog = Backlog(session)
        self._waiting = self._backlog.items
        self._polled_at = self._checked_at = monotonic()
        self._is_edited = False

    def run(self) -> NoReturn:
        while True:
            try:
                self._step()
            except Exception:
                log.exception("Internal error; the server continues")

    def _step(self) -> None:
        """Check one file or handle one message, waiting if there is neither to do."""
        session = self._session
        if not session.unchecked:
            self._publisher.refresh_views()
        self._backlog.collect(0 if self._waiting or session.unchecked else _POLL_SECONDS)
        if monotonic() - self._polled_at > _POLL_SECONDS:
            self._poll()
        if not session.unchecked:
            self._checked_at = monotonic()
        if session.unchecked and self._is_time_to_check():
            self._is_edited = False
            self._publisher.publish_next()
            self._checked_at = monotonic()
        elif self._waiting:
            item = self._waiting.popleft()
            self._is_edited |= is_edit(item)
            self._backlog.handle(item)
            self._publisher.follow_files()

    def _is_time_to_check(self) -> bool:
        """Whether diagnostics should go ahead of the messages that are waiting."""
        if self._is_edited and not any(map(is_edit, self._waiting)):
            return True
        return not self._waiting or monotonic() - self._checked_at > _LONGEST_BACKLOG_SECONDS

    def _poll(self) -> None:
        """Look for changes on the disk, and exit if the editor's process has died."""
        session = self._session
        if session.process_id and not is_running(session.process_id):
            sys.exit()
        self._polled_at = monotonic()
        if not session.protocol.is_shut_down:
            session.files.refresh()
            session.recheck(next(reversed(session.unchecked), None))
            self._publisher.follow_files()
