"""Fills in an error's call stack, with the arguments of each call, from a Python traceback."""

from types import TracebackType

from ratlang.compiler.frames import frames_in
from ratlang.compiler.ir.nodes import InlinedPlace
from ratlang.runtime.errors import Located
from ratlang.runtime.values import List, Thunk, Value

_VALUE_WIDTH = 48  # characters
_SHOWN_ARGUMENTS = 6


def locate(error: Located, traceback: TracebackType | None, *, with_arguments: bool) -> None:
    """Fill in the call stack of `error`, innermost call first.

    The stack starts in the user's own code: calls of bundled functions below that are left out.
    """
    frames = [*frames_in(traceback)]
    own = (depth for depth, frame in enumerate(frames) if not frame.place.module.bundled)
    del frames[: next(own, len(frames) - 1)]
    places = (frame.place for frame in frames)
    error.stack = [place.original if type(place) is InlinedPlace else place for place in places]
    for depth in error.shown_calls() if with_arguments else ():
        arguments = frames[depth].arguments()
        if error.stack[depth].module.signature.rest:
            rest = arguments.get("args")  # a Python tuple, until the call has started
            if not (type(rest) is Thunk or (type(rest) is List and rest.size)):
                arguments.pop("args", None)
        shown = [*arguments.items()][:_SHOWN_ARGUMENTS]
        more = f" and {len(arguments) - len(shown):,} more" * (len(arguments) > len(shown))
        error.arguments[depth] = ", ".join(f"{name} = {_shown(v)}" for name, v in shown) + more
        error.lacks_arguments |= len(frames) > 1 and any(value is None for _, value in shown)


def _shown(value: Value) -> str:
    """An argument as short text. A List is shown in one way only, so that several fit a line."""
    from ratlang.runtime.show.readings import likeliest_line  # a run that succeeds does without

    if value is None:
        return "(not kept)"
    return "(lazy)" if type(value) is Thunk else likeliest_line(value, _VALUE_WIDTH)
