"""A process that runs rat code for another, which can kill it. They exchange pickled objects."""

import faulthandler
import gc
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread, Timer
from typing import Any, NoReturn

Send = Callable[[Any], None]

MAX_MEMORY = 2 * 2**30
_GRACE_SECONDS = 2
_LONGEST_WAIT = 10**6  # seconds; timers overflow far beyond that
_PR_SET_PDEATHSIG = 1


class WorkerEndedError(Exception):
    """Its text says how, for the user."""


class Worker:
    """Starts `module`, which calls `serve`. It dies with the thread that makes it."""

    def __init__(self, module: str) -> None:
        # `-P`: a Python file in the user's folder must not stand in for a module.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", module],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        assert self._process.stdin
        assert self._process.stdout
        self._requests, self._answers = self._process.stdin, self._process.stdout
        self._is_ready = False
        self._cause = ""

    @property
    def is_usable(self) -> bool:
        return not self._cause and self._process.poll() is None

    def ask(self, request: Any, timeout: float, on_progress: Send = lambda _: None) -> Any:
        """The answer to `request`. Starting up does not count against the `timeout`."""
        wait = min(timeout, _LONGEST_WAIT)
        deadline = Timer(wait, self.kill, [f"Timed out after {timeout:g} s"])
        try:
            self._is_ready = self._is_ready or pickle.load(self._answers)
            deadline.start()
            pickle.dump((request, wait), self._requests)
            self._requests.flush()
            while True:
                is_final, answer = pickle.load(self._answers)
                if is_final:
                    return answer
                on_progress(answer)
        except (EOFError, OSError, pickle.UnpicklingError):
            self.kill("The process that ran it ended; it may have run out of memory")
            self.close()
            raise WorkerEndedError(self._cause) from None
        finally:
            deadline.cancel()

    def kill(self, cause: str = "Stopped") -> None:
        """Safe from any thread."""
        self._cause = self._cause or cause
        self._process.kill()

    def wait(self) -> None:
        self._process.wait()

    def close(self) -> None:
        self.kill()
        self.wait()
        self._answers.close()
        with suppress(OSError):  # a request may be left unsent
            self._requests.close()


def serve(answer: Callable[[Any, Send], Any]) -> NoReturn:
    """Be the worker. `answer` gets each request, and a way to send progress."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    _confine()
    gc.freeze()
    gc.set_threshold(100_000, 20, 20)
    requests: SimpleQueue[tuple[Any, float]] = SimpleQueue()
    Thread(target=_receive, args=(requests,), daemon=True).start()
    _send(True)
    while True:
        request, timeout = requests.get()
        # GMP keeps `_receive` from running. This timer's thread is not Python's, so it always can.
        faulthandler.dump_traceback_later(timeout + _GRACE_SECONDS, exit=True)
        result = answer(request, lambda progress: _send((False, progress)))
        faulthandler.cancel_dump_traceback_later()
        _send((True, result))


def _receive(requests: SimpleQueue[Any]) -> None:
    """The input ends when the parent does, however that happens. Then so does this process."""
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _send(message: Any) -> None:
    pickle.dump(message, sys.stdout.buffer)
    sys.stdout.buffer.flush()


def _confine() -> None:
    """On Linux, have the kernel cap this process's memory, and kill it when the parent ends."""
    if sys.platform == "linux":
        import resource

        with suppress(ValueError):  # the cap is lower already
            resource.setrlimit(resource.RLIMIT_DATA, (MAX_MEMORY, MAX_MEMORY))
        with suppress(ImportError):  # Python can be built without it
            import ctypes

            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
