"""Natives for input, output and failing."""

from typing import NoReturn

from ratlang.base.usage import USAGE
from ratlang.base.version import VERSION
from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.runtime.natives import native
from ratlang.runtime.values import List, Thunk, Value, from_string, text


def _register_writer(name: str, separator: str, end: str) -> None:
    caller = name.partition("/")[2]

    @native(name, needs="console")
    def write(console: Console, *texts: Value) -> int:
        console.write(separator.join([text(part, caller) for part in texts]) + end)
        return 0


_register_writer("auto/out", "", "")
_register_writer("auto/say", " ", "\n")
_register_writer("sys/outm", "", "")
_register_writer("sys/outs", " ", "")
_register_writer("sys/outn", "", "\n")


@native("auto/inp", needs="console")
def inp(console: Console) -> List:
    return from_string(console.read_line() or "")


@native("sys/at_end", needs="console")
def at_end(console: Console) -> int:
    return int(console.at_end())


@native("sys/inkey", needs="console")
def inkey(console: Console, echo: Value) -> int:
    key = console.read_key()
    if echo == 1 and (key.isprintable() or key == "\n"):
        console.write(key)
    return ord(key)


@native("sys/gbye")
def gbye(message: Value) -> NoReturn:
    raise RatError(text(message, "gbye"))


@native("auto/must")
def must(condition: Value, message: Value) -> int:
    if condition != 1:
        raise RatError(text(message, "must"))
    return 0


@native("sys/attempt")
def attempt(first: Thunk, fallback: Thunk) -> Value:
    try:
        return first.force()
    except (RatError, RecursionError):
        pass  # the fallback runs outside the handler, so that the failed calls are freed first
    return fallback.force()


@native("sys/is_evald")
def is_evald(argument: Thunk) -> int:
    return int(attempt(argument, Thunk(lambda: None)) is not None)


@native("sys/rat_version")
def rat_version() -> List:
    return from_string(f"rat v{VERSION}")


@native("sys/rat_help", needs="console")
def rat_help(console: Console) -> int:
    console.write(USAGE)
    return 0
