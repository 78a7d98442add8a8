"""The program that is being debugged. Its process can be replaced."""

import os
from collections.abc import Callable
from time import monotonic

from ratls.debug.messages import (
    Configure,
    InputLine,
    Instruction,
    Output,
    Query,
    Recording,
    Report,
    Response,
    SourceLoaded,
    Stopped,
    TimeLimit,
)
from ratls.debug.process import Process

_GRACE_SECONDS = 1.5  # for an expression to stop by itself, which it cannot inside GMP


class Debuggee:
    """Passes Instructions to a process, and records what is needed to replay its run.

    An expression that is stuck in GMP can only be stopped by killing the process. The new process
    replays the run and the Queries of this stop, so that the client's references stay valid.
    """

    def __init__(
        self, recording: Recording, deliver: Callable[[Process, Report | None], None]
    ) -> None:
        self.deadline: float | None = None
        """When to call `replace_process`, if the current Query has no answer by then."""
        self._recording = recording
        self._deliver = deliver
        self._seed = os.environ.get("RAT_SEED") or os.urandom(16).hex()
        self._answered: list[Query] = []  # at this stop
        self._pending: list[Instruction] = []  # since the last Query that was answered
        self._replayed = 0  # how many of the pending Queries were answered before
        self.process = Process(recording, self._seed, deliver)

    @property
    def is_replaying(self) -> bool:
        """Whether the process is replaying Queries that were answered before."""
        return self._replayed > 0

    def send(self, instruction: Instruction) -> None:
        """Pass an Instruction on."""
        if isinstance(instruction, Configure | InputLine):
            self._recording.add(instruction)
        else:
            self._pending.append(instruction)
        self.process.send(instruction)

    def record(self, report: Report) -> None:
        """Update the Recording from a Report."""
        match report:
            case Output(category, text) if category != "console":
                self._recording.written += len(text)
            case SourceLoaded(source):
                self._recording.sources[source.path] = source
            case Stopped(step):
                self._recording.step, self._answered = step, []
            case TimeLimit(seconds):
                self.deadline = monotonic() + seconds + _GRACE_SECONDS

    def close_query(self, answer: Response) -> Query | None:
        """The Query that `answer` is for, or None if that Query is a replay."""
        self.deadline = None
        while not isinstance(query := self._pending.pop(0), Query):
            pass  # it was carried out before the Query
        if not answer.error:
            self._answered.append(query)
        if self.is_replaying:
            self._replayed -= 1
            return None
        return query

    def replace_process(self) -> Query | None:
        """Replace the process, which is stuck on a Query, and return that Query."""
        self.process.kill()
        query = self.close_query(Response(error="Stopped"))
        self._replayed += len(self._answered)
        self._pending, self._answered = [*self._answered, *self._pending], []
        self.process = Process(self._recording, self._seed, self._deliver)
        for instruction in self._pending:
            self.process.send(instruction)
        return query

    def open_queries(self) -> list[Query]:
        """The Queries that the client is waiting on."""
        return [
            instruction
            for instruction in self._pending[self._replayed :]
            if isinstance(instruction, Query)
        ]
