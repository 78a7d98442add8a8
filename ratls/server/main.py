"""The server's process: its streams, its start and its end."""

import gc
import logging
import os
import sys
from typing import NoReturn


def serve() -> NoReturn:
    """Serve LSP on standard input and output, and then end the process."""
    logging.basicConfig(level=logging.WARNING, format="ratls: %(levelname)s: %(message)s")
    # The protocol keeps the real standard output to itself, so that no `print` can corrupt it.
    output = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())

    gc.disable()  # start-up makes many objects that are never freed
    from ratls.server.loop import run_to_the_end, start

    session = start(output)
    gc.freeze()
    # Each edit leaves an analysis as garbage, which must not pile up in the old generations.
    gc.set_threshold(50_000, 2, 2)
    gc.enable()

    run_to_the_end(session, sys.stdin.buffer)
    # Not `sys.exit`, which would wait for the reader thread's lock on standard input.
    os._exit(0 if session.protocol.is_shut_down else 1)
