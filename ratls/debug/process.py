"""The process that runs the program, as the adapter sees it."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread

from ratls.debug.messages import Order, Recording, Report


class Process:
    """A process that runs a Recording with a `seed` for its random numbers.

    Another thread passes each Report to `deliver`, and last None. Nothing here waits for the
    process, which hears nothing while it is inside GMP. On Linux it is killed when the thread that
    started it ends.
    """

    def __init__(
        self, recording: Recording, seed: str, deliver: Callable[["Process", Report | None], None]
    ) -> None:
        # `-P`: a Python file in the user's folder must not stand in for a module.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "ratls.debug.program.runner"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "RAT_SEED": seed},
        )
        self._outbox: SimpleQueue[bytes] = SimpleQueue()
        self.send(recording)
        Thread(target=self._write, daemon=True).start()
        Thread(target=self._read, args=(deliver,), daemon=True).start()

    def send(self, message: Recording | Order) -> None:
        """Send a message. Later changes to it do not reach the process."""
        self._outbox.put(pickle.dumps(message))

    def kill(self) -> None:
        """End the process, and wait until it has gone."""
        self._process.kill()
        self._process.wait()
        self._outbox.put(b"")

    def _write(self) -> None:
        assert self._process.stdin
        with suppress(OSError), self._process.stdin as pipe:
            while data := self._outbox.get():
                pipe.write(data)
                pipe.flush()

    def _read(self, deliver: Callable[["Process", Report | None], None]) -> None:
        assert self._process.stdout
        with suppress(EOFError, OSError, pickle.UnpicklingError), self._process.stdout as pipe:
            while True:
                deliver(self, pickle.load(pipe))
        deliver(self, None)
