"""The native for random numbers."""

from ratlang.runtime.arithmetic import simplest
from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.runtime.natives import native
from ratlang.runtime.printing import brief
from ratlang.runtime.values import Value, integer


@native("std/rand", needs="console")
def rand(console: Console, lowest: Value, highest: Value) -> Value:
    lowest, highest = int(integer(lowest, "rand")), int(integer(highest, "rand"))
    if lowest > highest:
        raise RatError(f"`rand`: there is no Int from {brief(lowest)} up to {brief(highest)}")
    return simplest(console.random(lowest, highest))
