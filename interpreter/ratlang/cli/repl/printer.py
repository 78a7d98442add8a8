"""Writes a session's replies: values and help to standard output, errors to standard error."""

from collections.abc import Generator
from contextlib import closing
from shutil import get_terminal_size
from typing import TextIO

from ratlang.render import display_width, paint, wants_colour
from ratlang.run.output import time_line
from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.session.evaluator import Answer
from ratlang.session.formats import Formatter
from ratlang.session.session import ReplSession, Reply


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
        for chunk in self._formatter.line(answer.value, settings):
            if chunk.endswith("\n") and self._console.stdout.isatty():
                chunk = self._with_remark(chunk, self._formatter.remark(answer.value, settings))
            self._console.write(chunk)

    def _with_remark(self, line: str, remark: str) -> str:
        """A value's line with a dim remark: beside it if there is room, and otherwise below."""
        if not remark:
            return line
        fits = display_width(f"{line[:-1]}  {remark}") < get_terminal_size().columns
        dimmed = paint(remark, "dim", wants_colour(self._console.stdout))
        return f"{line[:-1]}  {dimmed}\n" if fits else f"{line}{dimmed}\n"

    def _print_error(self, error: RatError) -> None:
        self._console.stdout.flush()
        print(error.report(colour=wants_colour(self._stderr)), file=self._stderr)
