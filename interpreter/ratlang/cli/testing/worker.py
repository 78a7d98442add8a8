"""The process in which tests run. It reads pickled tests, and writes a pickled answer to each."""

import faulthandler
import gc
import os
import pickle
import signal
import sys
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread

from ratlang.cli.testing.execute import execute
from ratlang.cli.testing.model import Failure, Test
from ratlang.library.project import Files

_MAX_MEMORY = 4 * 2**30
_GRACE_SECONDS = 2
_PR_SET_PDEATHSIG = 1


def serve(timeout: float) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    _confine()
    gc.freeze()
    tests: SimpleQueue[Test] = SimpleQueue()
    Thread(target=_receive, args=(tests,), daemon=True).start()
    files = Files()
    _answer(None)  # ready
    while True:
        test = tests.get()
        # GMP keeps `_receive` from running. This timer's thread is not Python's, so it always can.
        faulthandler.dump_traceback_later(timeout + _GRACE_SECONDS, exit=True)
        try:
            failure = execute(test, files)
        except Exception as error:
            failure = Failure(f"The test could not be run: {error!r}")
        faulthandler.cancel_dump_traceback_later()
        _answer(failure)


def _receive(tests: SimpleQueue[Test]) -> None:
    """The input ends when the runner does, however that happens. Then so does this process."""
    try:
        while True:
            tests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _answer(failure: Failure | None) -> None:
    pickle.dump(failure, sys.stdout.buffer)
    sys.stdout.buffer.flush()


def _confine() -> None:
    """On Linux, have the kernel cap this process's memory, and kill it when the runner ends."""
    if sys.platform == "linux":
        import resource

        with suppress(ValueError):  # the cap is lower already
            resource.setrlimit(resource.RLIMIT_DATA, (_MAX_MEMORY, _MAX_MEMORY))
        with suppress(ImportError):  # Python can be built without it
            import ctypes

            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))


if __name__ == "__main__":
    serve(float(sys.argv[1]))
