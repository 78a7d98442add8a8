"""The program that is being debugged, which outlasts the process that runs it."""

import os
from collections.abc import Callable
from time import monotonic

from ratls.debug.messages import (
    Answer,
    Configure,
    Evaluating,
    Loaded,
    Order,
    Output,
    Question,
    Recording,
    Report,
    Stopped,
    Typed,
)
from ratls.debug.process import Process

_GRACE_SECONDS = 1.5  # for an expression to stop by itself, which it cannot inside GMP


class Debuggee:
    """Passes Orders to a process, and records what it takes to bring another to the same step.

    That is how an expression is stopped inside GMP: its process is killed, and the next one is
    asked the same Questions, so that it gives the client's references the same numbers.
    """

    def __init__(
        self, recording: Recording, deliver: Callable[[Process, Report | None], None]
    ) -> None:
        self.deadline: float | None = None
        """When to `give_up` on the present Question."""
        self._recording = recording
        self._deliver = deliver
        self._seed = os.environ.get("RAT_SEED") or os.urandom(16).hex()
        self._answered: list[Question] = []  # at this stop
        self._pending: list[Order] = []  # since the last Question that was answered
        self._repeated = 0  # how many of the open Questions the client has its answer to
        self.process = Process(recording, self._seed, deliver)

    @property
    def is_repeating(self) -> bool:
        """Whether the process is at Questions that the client has had its answers to."""
        return self._repeated > 0

    def send(self, order: Order) -> None:
        """Pass an Order on."""
        if isinstance(order, Configure):
            self._recording.configuration = order
        elif isinstance(order, Typed):
            self._recording.typed.append(order)
        else:
            self._pending.append(order)
        self.process.send(order)

    def note(self, report: Report) -> None:
        """Record what a Report says about the run."""
        match report:
            case Output(category, text) if category != "console":
                self._recording.written += len(text)
            case Loaded(source):
                self._recording.sources[source.path] = source
            case Stopped(step):
                self._recording.step, self._answered = step, []
            case Evaluating(seconds):
                self.deadline = monotonic() + seconds + _GRACE_SECONDS

    def close_question(self, answer: Answer) -> Question | None:
        """The Question that `answer` is for, unless the client has had its answer before."""
        self.deadline = None
        while not isinstance(question := self._pending.pop(0), Question):
            pass  # it was carried out before the Question
        if not answer.error:
            self._answered.append(question)
        if self.is_repeating:
            self._repeated -= 1
            return None
        return question

    def give_up(self) -> Question | None:
        """Replace the process, which is stuck on a Question, and give that Question."""
        self.process.kill()
        question = self.close_question(Answer(error="Stopped"))
        self._repeated += len(self._answered)
        self._pending, self._answered = [*self._answered, *self._pending], []
        self.process = Process(self._recording, self._seed, self._deliver)
        for order in self._pending:
            self.process.send(order)
        return question

    def open_questions(self) -> list[Question]:
        """The Questions that the client is waiting on."""
        return [order for order in self._pending[self._repeated :] if isinstance(order, Question)]
