"""Reruns a file whose live values are on, and keeps the hints of its latest run."""

from collections.abc import Callable
from concurrent.futures import Future

from ratls.analysis.analyzer import Analysis
from ratls.ide.browse.decorations import Hint
from ratls.ide.run.live.messages import SECONDS, final_hints
from ratls.ide.run.live.script import missing_arguments
from ratls.ide.run.selection.arguments import Arguments
from ratls.ide.run.selection.messages import Run
from ratls.server.workers import Job, Workers

_KILLED_AFTER = SECONDS + 0.25  # for a run that is stuck and cannot stop itself


class LiveFile:
    """The runs of one file. A new analysis means that it, or a function it calls, has changed.

    `request` makes the request for a run, and `on_ready` is called when there are new hints.
    `on_needs` is called when an edit changes which parameters lack a value.
    """

    def __init__(
        self,
        workers: Workers,
        request: Callable[[], Run],
        on_ready: Callable[[], None],
        on_needs: Callable[[list[str]], None],
    ) -> None:
        self._workers = workers
        self._request = request
        self._on_ready = on_ready
        self._on_needs = on_needs
        self._analysis: Analysis | None = None
        self.needs: list[str] = []
        """The parameters that lack a value in the latest analysis."""
        self.hints: Future[list[Hint]] = Future()
        """The hints for the latest analysis. It is cancelled if another comes first."""

    def follow(self, analysis: Analysis) -> None:
        """Run the file again, unless the latest run was for this analysis."""
        if analysis is not self._analysis:
            self.stop()
            request, names = self._request(), analysis.names
            needs = missing_arguments(names, Arguments(names, request.bindings))
            if self._analysis and needs != self.needs:
                self._on_needs(needs)
            self._analysis, self.needs = analysis, needs
            job = Job(request, _KILLED_AFTER, final_hints, is_interruptible=True)
            self.hints = self._workers.start(job)
            self.hints.add_done_callback(
                lambda done: None if done.cancelled() else self._on_ready()
            )

    def stop(self) -> None:
        """Cancel the current run."""
        self.hints.cancel()
