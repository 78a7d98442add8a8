"""The process that runs the program, as the adapter sees it."""

import pickle
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread

from ratlang.run.child import Child
from ratls.debug.messages import Instruction, Recording, Report


class Process:
    """A process that runs a Recording with a `seed` for its random numbers.

    Another thread passes each Report to `deliver`, and last None. Nothing here waits for the
    process, which hears nothing while it is inside GMP.
    """

    def __init__(
        self, recording: Recording, seed: str, deliver: Callable[["Process", Report | None], None]
    ) -> None:
        self._process = Child("ratls.debug.program.runner", env={"RAT_SEED": seed})
        self._outbox: SimpleQueue[bytes] = SimpleQueue()
        self.send(recording)
        Thread(target=self._write, daemon=True).start()
        Thread(target=self._read, args=(deliver,), daemon=True).start()

    def send(self, message: Recording | Instruction) -> None:
        """Send a message. Later changes to it do not reach the process."""
        self._outbox.put(pickle.dumps(message))

    def kill(self) -> None:
        """End the process, and wait until it has gone."""
        self._process.kill()
        self._process.wait()
        self._outbox.put(b"")

    def _write(self) -> None:
        with suppress(OSError), self._process.stdin as pipe:
            while data := self._outbox.get():
                pipe.write(data)
                pipe.flush()

    def _read(self, deliver: Callable[["Process", Report | None], None]) -> None:
        with suppress(EOFError, OSError, pickle.UnpicklingError), self._process.stdout as pipe:
            while True:
                deliver(self, pickle.load(pipe))
        deliver(self, None)
