"""The adapter's process: its streams, its loop and its end."""

import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from queue import Empty, Queue
from threading import Thread
from typing import NoReturn

from ratls.debug.adapter import Adapter
from ratls.debug.messages import Report
from ratls.debug.process import Process
from ratls.debug.wire import Json, RequestError, read_message, write_message

# A program that writes faster than the client reads has to wait, and requests wait behind no more.
_BACKLOG = 100


def serve() -> NoReturn:
    """Serve the Debug Adapter Protocol on standard input and output, and then end the process."""
    work: Queue[Callable[[], object]] = Queue(_BACKLOG)

    def deliver(process: Process, report: Report | None) -> None:
        work.put(partial(adapter.handle_report, process, report))

    adapter = Adapter(_send, deliver)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    Thread(target=_read_requests, args=(adapter, work), daemon=True).start()
    try:
        with suppress(SystemExit, KeyboardInterrupt):
            while not adapter.is_over:
                with suppress(Empty):
                    work.get(timeout=adapter.handle_deadlines())()
    finally:
        adapter.close()
    # Not `sys.exit`, which would wait for the reader's hold on standard input.
    os._exit(0)


def _send(message: Json) -> None:
    try:
        write_message(sys.stdout.buffer, message)
    except OSError:  # the editor has gone
        sys.exit()


def _read_requests(adapter: Adapter, work: Queue[Callable[[], object]]) -> None:
    with suppress(EOFError, OSError):
        while True:
            try:
                work.put(partial(adapter.handle_request, read_message(sys.stdin.buffer)))
            except RequestError as error:
                work.put(partial(adapter.handle_unreadable, error))
    work.put(sys.exit)
