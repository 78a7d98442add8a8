"""The native for random numbers."""

import os
from random import Random
from weakref import WeakKeyDictionary

from ratlang.runtime.arithmetic import simplest
from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.runtime.natives import native
from ratlang.runtime.printing import brief
from ratlang.runtime.values import Value, integer

# One for each program, so that a seeded program does not depend on what its process ran before.
_GENERATORS: WeakKeyDictionary[Console, Random] = WeakKeyDictionary()


@native("std/rand", needs="console")
def rand(console: Console, lowest: Value, highest: Value) -> Value:
    lowest, highest = int(integer(lowest, "rand")), int(integer(highest, "rand"))
    if lowest > highest:
        raise RatError(f"`rand`: there is no Int from {brief(lowest)} up to {brief(highest)}")
    if console not in _GENERATORS:
        _GENERATORS[console] = Random(os.fsencode(os.environ.get("RAT_SEED", "")) or None)
    return simplest(_GENERATORS[console].randint(lowest, highest))
