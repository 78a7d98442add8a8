"""The process of `rat` or `ratls`: UTF-8 streams, and a clean end on Ctrl-C or a closed pipe."""

import io
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

from ratlang.render import wants_colour
from ratlang.runtime.errors import Interrupted

# The exit statuses that a shell gives for SIGINT and SIGPIPE.
_INTERRUPTED, _PIPE_CLOSED = 130, 141


def run_command(command: Callable[[list[str]], int], *, failure: int) -> NoReturn:
    """Run `command` on the arguments and exit with its status, or with `failure` if I/O fails."""
    _use_utf8()
    report = None
    try:
        status = command([_as_utf8(argument) for argument in sys.argv[1:]])
        sys.stdout.flush()
    except KeyboardInterrupt as interrupt:
        status, report = _INTERRUPTED, interruption_report(interrupt)
    except BrokenPipeError:
        status = _PIPE_CLOSED
    except OSError as error:
        subject = f"{error.filename}: " if error.filename else ""
        print(f"error: {subject}{error.strerror or error}", file=sys.stderr)
        status = failure
    try:
        sys.stdout.flush()
    except (OSError, KeyboardInterrupt):
        # Python flushes once more as it exits, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    if report:
        with suppress(OSError):
            print(report, file=sys.stderr)
    sys.exit(status)


def interruption_report(interrupt: KeyboardInterrupt) -> str | None:
    """Where Ctrl-C stopped the rat program, if one was running."""
    if not (isinstance(interrupt, Interrupted) and interrupt.stack):
        return None
    past_echo = "\n" if sys.stderr.isatty() else ""  # the terminal has written `^C`
    return past_echo + interrupt.report(colour=wants_colour(sys.stderr))


def _use_utf8() -> None:
    for name in ("stdin", "stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # closed by the caller
            setattr(sys, name, open(os.devnull, "r" if name == "stdin" else "w"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace", newline="\n")


def _as_utf8(argument: str) -> str:
    """The argument decoded as UTF-8 whatever the locale, unless it names a file as it is."""
    if argument.isascii() or os.path.exists(argument):
        return argument
    return argument.encode("utf-8", "surrogateescape").decode("utf-8", "replace")
