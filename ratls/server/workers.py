"""The processes that run selections. One is kept warm, and a long run does not hold up the next."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from threading import Thread
from time import perf_counter
from typing import Any

from ratlang.worker import Worker, WorkerEndedError
from ratls.ide.selection.messages import Outcome, Run

_MOST_AT_ONCE = 4


@dataclass
class _Job:
    """A run, and the future that gets its result."""

    run: Run
    timeout: float
    present: Callable[[Outcome, str], Any]
    future: Future[Any]


class Workers:
    """A pool of worker processes, with a queue of the runs that wait for one.

    Call it on the main thread only; `on_main_thread` is how it gets back there.
    """

    def __init__(self, on_main_thread: Callable[[Callable[[], object]], None]) -> None:
        self._on_main_thread = on_main_thread
        self._idle: Worker | None = None
        self._busy: set[Worker] = set()
        self._queue: deque[_Job] = deque()

    def warm_up(self) -> Worker:
        """The idle worker, started now if there is none."""
        if self._idle and not self._idle.is_usable:
            self._idle.close()
            self._idle = None
        self._idle = self._idle or Worker("ratls.server.worker")
        return self._idle

    def start(
        self, run: Run, timeout: float, present: Callable[[Outcome, str], Any]
    ) -> Future[Any]:
        """Queue a run. The future gets what `present` makes of its outcome and its output.

        Cancelling the future kills the run.
        """
        job = _Job(run, timeout, present, Future())
        self._queue.append(job)
        self._start_queued()
        return job.future

    def _start_queued(self) -> None:
        while self._queue and len(self._busy) < _MOST_AT_ONCE:
            job = self._queue.popleft()
            if not job.future.cancelled():
                self._start(job)

    def _start(self, job: _Job) -> None:
        worker, self._idle = self.warm_up(), None
        self._busy.add(worker)
        job.future.add_done_callback(lambda future: worker.kill() if future.cancelled() else None)
        Thread(target=self._wait, args=(job, worker), daemon=True).start()

    def _wait(self, job: _Job, worker: Worker) -> None:
        """Wait for the worker's answer, on a thread of its own."""
        output: list[str] = []
        started = perf_counter()
        try:
            outcome = worker.ask(job.run, job.timeout, output.append)
        except WorkerEndedError as error:
            outcome = Outcome(error=str(error), seconds=perf_counter() - started)
        self._on_main_thread(lambda: self._finish(job, worker, outcome, "".join(output)))

    def _finish(self, job: _Job, worker: Worker, outcome: Outcome, output: str) -> None:
        if not job.future.cancelled():
            try:
                job.future.set_result(job.present(outcome, output))
            except Exception as error:
                job.future.set_exception(error)
        self._busy.discard(worker)
        if self._idle:
            worker.close()
        else:
            self._idle = worker
        self._start_queued()
        if not self._busy:
            self.warm_up()

    def stop(self) -> None:
        """Kill every worker."""
        for worker in (*self._busy, *filter(None, [self._idle])):
            worker.kill()
            worker.wait()
