"""Writes a session's replies: values and help to standard output, errors to standard error."""

from collections.abc import Generator
from contextlib import closing
from typing import TextIO

from ratlang.render import render, wants_colour
from ratlang.run.output import time_line
from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.session.evaluator import Answer
from ratlang.session.formats import Formatter
from ratlang.session.session import EditRequest, ReplSession, Reply, Trap


class Printer:
    """Prints the replies of one session, with values in the format that the session has then."""

    def __init__(self, session: ReplSession, console: Console, stderr: TextIO) -> None:
        self._evaluator = session.evaluator
        self._console = console
        self._stderr = stderr
        self._formatter = Formatter(console)

    def print(self, replies: Generator[Reply, None, None]) -> None:
        """Print each reply as it comes. A value that cannot be printed ends the entry."""
        with closing(replies):
            try:
                for reply in replies:
                    if isinstance(reply, RatError):
                        self._print_error(reply)
                    elif isinstance(reply, Answer):
                        self._print_answer(reply)
                    elif isinstance(reply, Trap):
                        self._print_trap(reply)
                    elif isinstance(reply, EditRequest):
                        self._edit(reply)
                    else:
                        self._console.write(reply)
            except RatError as error:
                self._print_error(error)
            except MemoryError:
                self._print_error(RatError("Out of memory"))

    def _print_answer(self, answer: Answer) -> None:
        settings = self._evaluator.settings
        if settings.time:
            self._console.write(time_line(answer.load_seconds, answer.run_seconds))
        for chunk in self._formatter.lines(answer, settings):
            self._console.write(chunk)

    def _print_trap(self, trap: Trap) -> None:
        self._console.stdout.flush()
        report = render(trap.diagnostic, trap.source, colour=wants_colour(self._stderr))
        print(report, file=self._stderr)

    def _edit(self, request: EditRequest) -> None:
        from ratlang.cli.repl.editor import open_in_editor  # slow to import

        self._console.stdout.flush()
        open_in_editor(request.path)

    def _print_error(self, error: RatError) -> None:
        self._console.stdout.flush()
        print(error.report(colour=wants_colour(self._stderr)), file=self._stderr)
