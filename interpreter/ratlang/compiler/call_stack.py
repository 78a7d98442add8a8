"""Reads the rat calls that were open, and their arguments, from a Python traceback.

Nothing is recorded while a program runs. A parameter is a constant, and only a `mutable` changes a
List in place, so the frames that an error has left still hold the arguments as they were given.
"""

from types import FrameType, TracebackType

from ratlang.compiler.variables import local
from ratlang.project.module import Module
from ratlang.runtime.errors import Located, Place
from ratlang.runtime.values import List, Thunk, Value

_VALUE_WIDTH = 48  # characters
_SHOWN_ARGUMENTS = 6


def locate(error: Located, traceback: TracebackType | None, *, with_arguments: bool) -> None:
    """Fill in the call stack of `error` from a traceback, innermost call first.

    The stack starts in the user's own code: calls of bundled functions below that are left out.
    """
    stack: list[Place] = []
    frames: list[FrameType] = []
    while traceback:
        if places := traceback.tb_frame.f_globals.get("__places__"):
            stack.append(places[traceback.tb_lineno or 0])
            frames.append(traceback.tb_frame)
        traceback = traceback.tb_next
    while len(stack) > 1 and stack[-1].module.bundled:
        stack.pop()
        frames.pop()
    error.stack = stack[::-1]
    if with_arguments:
        for depth in error.shown_calls():
            error.arguments[depth] = _arguments(frames[-1 - depth], error.stack[depth].module)


def _arguments(frame: FrameType, module: Module) -> str:
    """A call's parameters with their values, such as `n = 3, L = 'ab'`."""
    code, values = frame.f_code, frame.f_locals
    # The frame of a lazy expression is no call, though it may see a call's parameters.
    own = set(values).difference(code.co_freevars)
    signature = module.signature
    names = signature.names
    rest = values.get(local("args"))  # a Python tuple, until the call has started
    if signature.rest and (type(rest) is Thunk or (type(rest) is List and rest.size)):
        names.append("args")
    names = [name for name in names if local(name) in own]
    shown = [f"{name} = {_shown(values[local(name)])}" for name in names[:_SHOWN_ARGUMENTS]]
    more = len(names) - len(shown)
    return ", ".join(shown) + (f" and {more:,} more" if more else "")


def _shown(value: Value) -> str:
    """An argument as short text. A List is shown in one way only, so that several fit a line."""
    from ratlang.runtime.show.readings import likeliest_line  # a run that succeeds does without

    return "(lazy)" if type(value) is Thunk else likeliest_line(value, _VALUE_WIDTH)
