"""Runs tests in one worker process, and replaces it when a test hangs or kills it."""

from collections.abc import Iterable, Iterator
from time import perf_counter

from ratlang.run.worker import Worker, WorkerEndedError
from ratlang.testing.model import Failure, Result, Test
from ratlang.tracing.tools.coverage import Counts, FilePoint


def run_tests(
    tests: Iterable[Test], timeout: float, counts: Counts | None = None
) -> Iterator[Result]:
    """Run the tests in order. One that takes more than `timeout` seconds fails.

    Coverage is added to `counts`. A test that is killed adds 1 for each point that it reached.
    """
    worker = None
    try:
        for test in tests:
            if worker and not worker.is_usable:
                worker.close()
                worker = None
            worker = worker or Worker("ratlang.testing.worker")
            yield _run(test, worker, timeout, counts)
    finally:
        if worker:
            worker.close()


def _run(test: Test, worker: Worker, timeout: float, counts: Counts | None) -> Result:
    started = perf_counter()
    reached: list[FilePoint] = []
    try:
        failure, seconds, ran = worker.ask((test, counts is not None), timeout, reached.append)
    except WorkerEndedError as error:
        failure, seconds, ran = Failure(str(error)), perf_counter() - started, set(reached)
    if counts is not None:
        counts.update(ran)
    return Result(test, failure, seconds)
