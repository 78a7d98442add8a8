"""Runs tests in one worker process, and replaces it when a test hangs or kills it."""

from collections.abc import Iterable, Iterator
from time import perf_counter

from ratlang.testing.model import Failure, Result, Test
from ratlang.worker import Worker, WorkerEndedError


def run_tests(tests: Iterable[Test], timeout: float) -> Iterator[Result]:
    """Run the tests in order. One that takes more than `timeout` seconds fails."""
    worker = None
    try:
        for test in tests:
            if worker and not worker.is_usable:
                worker.close()
                worker = None
            worker = worker or Worker("ratlang.testing.worker")
            yield _run(test, worker, timeout)
    finally:
        if worker:
            worker.close()


def _run(test: Test, worker: Worker, timeout: float) -> Result:
    started = perf_counter()
    try:
        return Result(test, *worker.ask(test, timeout))
    except WorkerEndedError as error:
        return Result(test, Failure(str(error)), perf_counter() - started)
