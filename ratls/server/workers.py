"""The pool of processes that run code. One is started in advance, and several can run at once."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import partial
from threading import Thread, Timer
from time import perf_counter
from typing import Any

from ratlang.run.worker import Worker, WorkerEndedError
from ratls.ide.run.selection.messages import Run, RunResult

_MAX_WORKERS = 4
_BATCH_SECONDS = 0.03  # how long progress messages are batched
_INTERRUPT_SECONDS = 0.1  # how long a cancelled run has to stop before it is killed


@dataclass
class Job:
    """A run for a worker, with callbacks for its progress and its outcome.

    `on_progress` gets progress messages in batches. `present` builds the final result from the
    outcome and all of those messages. A job `is_interruptible` if it sends progress every few
    milliseconds: it can then be cancelled without killing its process.
    """

    run: Run
    timeout: float
    present: Callable[[RunResult, list[Any]], Any]
    on_progress: Callable[[list[Any]], None] | None = None
    is_interruptible: bool = False


@dataclass
class _Task:
    """A job that is queued or under way, and the future that gets its result."""

    job: Job
    future: Future[Any] = field(default_factory=Future)
    progress: list[Any] = field(default_factory=list)
    flushed: int = 0
    has_batch: bool = False

    def flush_progress(self) -> None:
        """Give the job the progress that it has not seen yet."""
        self.has_batch = False
        batch = self.progress[self.flushed :]
        self.flushed += len(batch)
        if batch and self.job.on_progress and not self.future.done():
            self.job.on_progress(batch)


class Workers:
    """A pool of worker processes, with a queue of the runs that wait for one.

    Call it on the main thread only; `on_main_thread` schedules a callback on that thread.
    """

    def __init__(self, on_main_thread: Callable[[Callable[[], object]], None]) -> None:
        self._on_main_thread = on_main_thread
        self._idle: Worker | None = None
        self._busy: dict[Worker, _Task] = {}
        self._queue: deque[_Task] = deque()

    def warm_up(self) -> Worker:
        """The idle worker, started now if there is none."""
        if self._idle and not self._idle.is_usable:
            self._idle.close()
            self._idle = None
        self._idle = self._idle or Worker("ratls.server.worker")
        return self._idle

    def start(self, job: Job) -> Future[Any]:
        """Queue a job. The future gets its result, and cancelling the future ends the run."""
        task = _Task(job)
        self._queue.append(task)
        # Start it from the main loop's queue, so that an edit's diagnostics go out first.
        self._on_main_thread(self._start_queued)
        return task.future

    def later(self, seconds: float, callback: Callable[[], object]) -> None:
        """Call back on the main thread, after a while. Any thread may call this."""
        timer = Timer(seconds, self._on_main_thread, [callback])
        timer.daemon = True
        timer.start()

    def _start_queued(self) -> None:
        # A cancelled run frees its worker sooner than a new one would start.
        if not self._idle and any(task.future.cancelled() for task in self._busy.values()):
            return
        while self._queue and len(self._busy) < _MAX_WORKERS:
            task = self._queue.popleft()
            if not task.future.cancelled():
                self._start(task)

    def _start(self, task: _Task) -> None:
        worker, self._idle = self.warm_up(), None
        self._busy[worker] = task
        end = partial(self._end, task, worker)
        task.future.add_done_callback(lambda _: self._on_main_thread(end))
        Thread(target=self._wait, args=(task, worker), daemon=True).start()

    def _end(self, task: _Task, worker: Worker, *, force: bool = False) -> None:
        """Stop the worker of a cancelled task. Does nothing if the task has finished."""
        if self._busy.get(worker) is not task:
            return
        if force or not task.job.is_interruptible:
            worker.kill()
            return
        has_begun = bool(task.progress)
        if has_begun:
            worker.interrupt()
        self.later(_INTERRUPT_SECONDS, partial(self._end, task, worker, force=has_begun))

    def _wait(self, task: _Task, worker: Worker) -> None:
        """Wait for the worker's answer, on a thread of its own."""
        started = perf_counter()
        try:
            outcome = worker.ask(task.job.run, task.job.timeout, partial(self._gather, task))
        except WorkerEndedError as error:
            seconds = perf_counter() - started
            outcome = RunResult(error=str(error), timed_out=error.timed_out, seconds=seconds)
        self._on_main_thread(lambda: self._finish(task, worker, outcome))

    def _gather(self, task: _Task, progress: Any) -> None:
        task.progress.append(progress)
        if task.job.on_progress and not task.has_batch:
            task.has_batch = True
            self.later(_BATCH_SECONDS, task.flush_progress)

    def _finish(self, task: _Task, worker: Worker, outcome: RunResult) -> None:
        del self._busy[worker]
        if self._idle:
            worker.close()
        else:
            self._idle = worker
        if not task.future.cancelled():
            try:
                task.flush_progress()
                task.future.set_result(task.job.present(outcome, task.progress))
            except Exception as error:
                task.future.set_exception(error)
        self._start_queued()
        if not self._busy:
            self.warm_up()

    def stop(self) -> None:
        """Kill every worker."""
        for worker in (*self._busy, *filter(None, [self._idle])):
            worker.kill()
            worker.wait()
