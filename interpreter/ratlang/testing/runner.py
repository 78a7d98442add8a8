"""Runs tests in one worker process, and replaces it when a test hangs or kills it."""

from collections.abc import Iterable, Iterator
from time import perf_counter

from ratlang.project.docs import Property
from ratlang.run.worker import Worker, WorkerEndedError
from ratlang.testing.model import Failure, Result, Search, Test
from ratlang.tracing.tools.coverage import Counts, FilePoint

DEFAULT_TIMEOUT = 10  # seconds

_IMPORT_SECONDS = 120  # for Hypothesis to load, which is no part of a test's time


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
    search: Search | None = None

    def note(progress: Search | FilePoint) -> None:
        nonlocal search
        if isinstance(progress, Search):
            search = progress
        else:
            reached.append(progress)

    try:
        if isinstance(test.subject, Property):
            worker.ask((None, False), _IMPORT_SECONDS)
            started = perf_counter()
        failure, seconds, ran = worker.ask((test, counts is not None), timeout, note)
    except WorkerEndedError as error:
        failure = search.stopped(str(error)) if search else Failure(str(error))
        seconds, ran = perf_counter() - started, set(reached)
    if counts is not None:
        counts.update(ran)
    return Result(test, failure, seconds, search)
