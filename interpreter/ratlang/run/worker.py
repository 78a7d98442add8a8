"""Workers: child processes that run rat code and can be killed. Messages are pickled."""

import gc
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from threading import Event, Thread, Timer
from typing import Any, NoReturn

from ratlang.base.garbage import collect_garbage_rarely
from ratlang.run.child import Child

Send = Callable[[Any], None]

MAX_MEMORY = 2 * 2**30  # bytes
_LONGEST_WAIT = 10**6  # seconds; timers overflow far beyond that


class WorkerEndedError(Exception):
    """The worker ended before it answered. The message tells the user why."""

    def __init__(self, cause: str, *, timed_out: bool) -> None:
        super().__init__(cause)
        self.timed_out = timed_out


class _Interrupt(BaseException):
    """Raised in the worker to abort a request that the parent has cancelled."""


class Worker:
    """The parent's handle on a worker process. It runs `module`, which must call `serve`."""

    def __init__(self, module: str) -> None:
        self._process = Child(module, max_memory=MAX_MEMORY, stderr=subprocess.DEVNULL)
        self._requests, self._answers = self._process.stdin, self._process.stdout
        self._is_ready = False
        self._cause = ""

    @property
    def is_usable(self) -> bool:
        return not self._cause and self._process.is_running

    def ask(self, request: Any, timeout: float, on_progress: Send = lambda _: None) -> Any:
        """Send `request` and wait for its answer. Raises WorkerEndedError.

        The process is killed after `timeout` seconds, not counting its start-up.
        """
        timeout_message = f"Timed out after {timeout:g} s"
        deadline = Timer(min(timeout, _LONGEST_WAIT), self.kill, [timeout_message])
        try:
            self._is_ready = self._is_ready or pickle.load(self._answers)
            deadline.start()
            pickle.dump(request, self._requests)
            self._requests.flush()
            while True:
                is_final, answer = pickle.load(self._answers)
                if is_final:
                    return answer
                on_progress(answer)
        except (EOFError, OSError, pickle.UnpicklingError):
            self.kill("The process that ran it ended; it may have run out of memory")
            self.close()
            if self._process.ran_out_of_memory:
                self._cause = f"Out of memory: it took more than {MAX_MEMORY // 2**30} GiB"
            raise WorkerEndedError(self._cause, timed_out=self._cause == timeout_message) from None
        finally:
            deadline.cancel()

    def interrupt(self) -> None:
        """Ask the worker to drop its request when it next sends progress. The answer is None."""
        with suppress(OSError, ValueError):  # the process has ended
            pickle.dump(None, self._requests)
            self._requests.flush()

    def kill(self, cause: str = "Stopped") -> None:
        """End the process; a waiting `ask` fails with `cause`. Any thread may call this."""
        self._cause = self._cause or cause
        self._process.kill()

    def wait(self) -> None:
        self._process.wait()

    def close(self) -> None:
        """End the process, and free its pipes."""
        self.kill()
        self.wait()
        self._answers.close()
        with suppress(OSError):  # a request may be left unsent
            self._requests.close()


def serve(answer: Callable[[Any, Send], Any]) -> NoReturn:
    """The worker's main loop: pass each request to `answer`, with a way to send progress."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.freeze()
    collect_garbage_rarely()
    requests: SimpleQueue[Any] = SimpleQueue()
    interrupted = Event()
    Thread(target=_receive, args=(requests, interrupted), daemon=True).start()

    def send_progress(progress: Any) -> None:
        if interrupted.is_set():
            raise _Interrupt
        _send((False, progress))

    _send(True)
    while True:
        request = requests.get()
        try:
            result = answer(request, send_progress)
        except _Interrupt:
            result = None
        _send((True, result))


def _receive(requests: SimpleQueue[Any], interrupted: Event) -> None:
    """Queue the requests, and exit when the input ends, as it does when the parent ends."""
    try:
        while True:
            if (request := pickle.load(sys.stdin.buffer)) is not None:
                interrupted.clear()
                requests.put(request)
            else:
                interrupted.set()
    finally:
        os._exit(0)


def _send(message: Any) -> None:
    pickle.dump(message, sys.stdout.buffer)
    sys.stdout.buffer.flush()
