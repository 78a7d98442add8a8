"""Time live values: from an edit of a 30-line function until the client has its new hints.

They are compared with an edit's diagnostics plus a warm run of the same file, in a second server
whose live values are off. The servers take turns, so that noise falls on both alike.

Usage: python benchmarks/live_values.py
"""

import time
from contextlib import ExitStack
from itertools import count

from server import REST_SECONDS, Editor, compared, medians, span

ROUNDS = 99
FUNCTION = """\
# The mean, the variance and the peaks of a List of measurements.
#
# @example main(list[3, 1/2, 4, 1, 5, 9/2, 2, 6, 5, 3]) => 0
function (items);
use std range;
use my helper;

let scale = {scale};
let size = length(items);
must(size > 2, 'too few measurements');
mutable total = 0;
each item in items {{
    update total = total + helper(item, scale)
}};
let mean = total / size;
mutable squares = 0;
mutable peaks = list[];
each i in range(2, size - 1) {{
    update squares = squares + (element(items, i) * scale - mean)^2;
    if element(items, i) > element(items, i - 1) && element(items, i) > element(items, i + 1) {{
        update peaks = peaks + i
    }}
}};
let variance = squares / (size - 2);
if variance == 0 {{
    say('all alike');
    return list[mean, 0, list[]]
}};
say('peaks:', as_text(length(peaks)));
list[mean, variance, peaks]
"""


class Function:
    """A server with the function open, whose `scale` is changed again and again."""

    def __init__(self, stack: ExitStack, *, is_live: bool) -> None:
        self.editor = Editor(stack, "ratls", 10)
        self.client, self.uri = self.editor.client, self.editor.uri
        self._scales = count(2)
        self.edit()
        argument = {"uri": self.uri, "on": is_live}
        params = {"command": "rat.liveValues", "arguments": [argument]}
        assert self.client.request("workspace/executeCommand", params) == {"needs": []}

    def _next_text(self, ending: str = "") -> str:
        self._scale = next(self._scales)
        return FUNCTION.format(scale=f"{self._scale} + 0{ending}")

    def edit(self) -> float:
        """The seconds from a change to its diagnostics."""
        return self.editor.edit(self._next_text())

    def run(self) -> float:
        """The seconds for a run of the whole file."""
        started = time.perf_counter()
        assert self.client.run(self.uri)["output"] == "peaks: 3\n"
        return time.perf_counter() - started

    def hints(self) -> float:
        """The seconds from a change to its hints. This client is answered when they are ready."""
        sent = self.editor.change(self._next_text())
        found = self.client.about("inlayHint", self.uri, range=span(0, 0, 30, 0))
        elapsed = time.perf_counter() - sent
        assert {f"scale = {self._scale}", "peaks: 3"} <= {hint["label"] for hint in found}
        return elapsed

    def mend(self) -> float:
        """Like `edit`, for a change that takes out an endless loop."""
        self._add_endless_loop()
        return self.edit()

    def hints_after_mending(self) -> float:
        self._add_endless_loop()
        return self.hints()

    def _add_endless_loop(self) -> None:
        self.editor.edit(self._next_text("; loop { }"))
        time.sleep(REST_SECONDS)


def main() -> None:
    with ExitStack() as stack:
        live, plain = Function(stack, is_live=True), Function(stack, is_live=False)

        hints, edit, run = medians(ROUNDS, live.hints, plain.edit, plain.run)
        (overtaking,) = medians(ROUNDS // 5, live.hints_after_mending)
        busy, idle = medians(ROUNDS // 5, live.mend, plain.mend)
    usual = "diagnostics and a warm run"
    print("| Measure | ratls | Beside | Ratio |\n|---|--:|--:|--:|")
    for row in (
        compared("Edit to live values, 30 lines", hints, usual, edit + run),
        compared("The same, when the edit mends an endless loop", overtaking, usual, edit + run),
        compared("Edit to diagnostics, during an endless run", busy, "live values off", idle),
    ):
        print(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    main()
