"""The messages between the server and its worker about live values."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TypeAlias

from ratls.ide.browse.decorations import Hint
from ratls.ide.run.selection.messages import RunResult

SECONDS = 2
STOPPED = f"stopped after {SECONDS} s"

Update: TypeAlias = dict[int, Hint | None]
"""The hints that have changed, each by where its statement starts, or by one of the keys below."""
ARGUMENTS = -1
ENDING = -2
"""Why the run did not finish. Until the last Update it says where the run is, in case of a kill."""


def final_hints(outcome: RunResult, updates: Iterable[Update]) -> list[Hint]:
    """The hints that a run has left, however it ended."""
    hints: Update = {}
    for update in updates:
        hints |= update
    ending = hints.pop(ENDING, None)
    if outcome.error and not (ending and outcome.timed_out):
        ending = replace(ending or Hint(0, ""), label=f"error: {outcome.error}")
    return [hint for hint in (*hints.values(), ending) if hint]
