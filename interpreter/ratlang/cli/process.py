"""Process set-up for `rat` and `ratls`: UTF-8 streams, a clean exit on Ctrl-C or closed pipes."""

import errno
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
    _prepare_streams()
    report = None
    try:
        status = command([_as_utf8(argument) for argument in sys.argv[1:]])
        sys.stdout.flush()
    except KeyboardInterrupt as interrupt:
        status, report = _INTERRUPTED, interruption_report(interrupt)
    except OSError as error:
        status = _PIPE_CLOSED if _is_closed_pipe(error) else failure
        if status == failure:
            subject = f"{error.filename}: " if error.filename else ""
            report = f"error: {subject}{error.strerror or error}"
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
    line_break = "\n" if sys.stderr.isatty() else ""  # the terminal has written `^C`
    return line_break + interrupt.report(colour=wants_colour(sys.stderr))


def _prepare_streams() -> None:
    """Make the standard streams behave alike on every system, and use UTF-8."""
    for name in ("stdin", "stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # closed by the caller
            setattr(sys, name, open(os.devnull, "r" if name == "stdin" else "w"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace", newline="\n")
            if stream.isatty() and not _is_console(stream):
                stream.isatty = lambda: False  # type: ignore[method-assign]


def _is_console(terminal: io.TextIOWrapper) -> bool:
    """Whether a stream that claims to be a terminal is one. On Windows, NUL claims it too."""
    if sys.platform != "win32":
        return True
    import ctypes
    import msvcrt

    handle = ctypes.c_void_p(msvcrt.get_osfhandle(terminal.fileno()))
    return bool(ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(ctypes.c_ulong())))


def _is_closed_pipe(error: OSError) -> bool:
    """Whether a write failed because its reader has gone. Windows calls that a bad argument."""
    is_invalid_write = error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or (sys.platform == "win32" and is_invalid_write)


def _as_utf8(argument: str) -> str:
    """The argument decoded as UTF-8 whatever the locale, unless it names a file as it is."""
    if argument.isascii() or os.path.exists(argument):
        return argument
    return argument.encode("utf-8", "surrogateescape").decode("utf-8", "replace")
