"""The processes that run selections. One is kept warm, and a long run does not hold up the next."""

from collections.abc import Callable
from concurrent.futures import Future
from threading import Thread
from time import perf_counter
from typing import Any

from ratlang.cli.worker import Worker, WorkerEndedError
from ratls.ide.selection.running import Outcome, Run

_MOST_AT_ONCE = 4


class Workers:
    """Call it on the main thread only; `on_main_thread` is how it gets back there."""

    def __init__(self, on_main_thread: Callable[[Callable[[], object]], None]) -> None:
        self._on_main_thread = on_main_thread
        self._idle: Worker | None = None
        self._busy: set[Worker] = set()

    def warm_up(self) -> Worker:
        if self._idle and not self._idle.is_usable:
            self._idle.close()
            self._idle = None
        self._idle = self._idle or Worker("ratls.server.worker")
        return self._idle

    def start(
        self, run: Run, timeout: float, present: Callable[[Outcome, str], Any]
    ) -> Future[Any]:
        """What `present` makes of the outcome and the output. Cancelling it kills the run."""
        future: Future[Any] = Future()
        if len(self._busy) >= _MOST_AT_ONCE:
            future.set_result(present(Outcome(error="Too many runs are going on at once"), ""))
            return future
        worker, self._idle = self.warm_up(), None
        self._busy.add(worker)
        future.add_done_callback(lambda _: worker.kill() if future.cancelled() else None)

        def wait() -> None:
            output: list[str] = []
            started = perf_counter()
            try:
                outcome = worker.ask(run, timeout, output.append)
            except WorkerEndedError as error:
                outcome = Outcome(error=str(error), seconds=perf_counter() - started)
            self._on_main_thread(lambda: finish(outcome, "".join(output)))

        def finish(outcome: Outcome, output: str) -> None:
            self._release(worker)
            if not future.cancelled():
                try:
                    future.set_result(present(outcome, output))
                except Exception as error:
                    future.set_exception(error)

        Thread(target=wait, daemon=True).start()
        return future

    def _release(self, worker: Worker) -> None:
        self._busy.discard(worker)
        if self._idle:
            worker.close()
        else:
            self._idle = worker
        self.warm_up()

    def stop(self) -> None:
        for worker in (*self._busy, *filter(None, [self._idle])):
            worker.kill()
            worker.wait()
