"""Runs tests in one worker process, and replaces it when a test hangs or kills it."""

import pickle
import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from threading import Timer
from time import perf_counter

from ratlang.cli.testing.model import Failure, Result, Test


def run_tests(tests: Iterable[Test], timeout: float) -> Iterator[Result]:
    worker = None
    try:
        for test in tests:
            if worker is None or worker.is_stopped:
                worker = _Worker(timeout)
            yield worker.run(test)
    finally:
        if worker:
            worker.stop()


class _Worker:
    def __init__(self, timeout: float) -> None:
        self.is_stopped = False
        self._timeout = timeout
        # `-P`: a Python file in the user's folder must not stand in for a module.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "ratlang.cli.testing.worker", str(timeout)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        assert self._process.stdin
        assert self._process.stdout
        self._requests, self._answers = self._process.stdin, self._process.stdout
        try:
            pickle.load(self._answers)  # starting up does not count against the first test
        except EOFError:
            self.stop()
            raise OSError("the process for the tests could not be started") from None

    def run(self, test: Test) -> Result:
        deadline = Timer(self._timeout, self._kill)
        started = perf_counter()
        deadline.start()
        try:
            pickle.dump(test, self._requests)
            self._requests.flush()
            failure = pickle.load(self._answers)
        except (EOFError, OSError, pickle.UnpicklingError):
            failure = Failure(self._cause_of_death())
            self.is_stopped = True
        finally:
            deadline.cancel()
            deadline.join()
        if self.is_stopped:
            self.stop()
        return Result(test, failure, perf_counter() - started)

    def stop(self) -> None:
        self._kill()
        self._process.wait()
        self._answers.close()
        with suppress(OSError):  # a request may be left unsent
            self._requests.close()

    def _kill(self) -> None:
        self.is_stopped = True
        self._process.kill()

    def _cause_of_death(self) -> str:
        if self.is_stopped:
            return f"Timed out after {self._timeout:g} s"
        status = self._process.wait()
        cause = f"signal {-status}" if status < 0 else f"status {status}"
        return f"The test's process ended with {cause}; it may have run out of memory"
