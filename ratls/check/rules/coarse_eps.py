"""A whole number above 1 as the `eps` of an approximation.

`eps` is the largest error that is allowed, not a count of digits. `pi(30)` may be off by 30, and
gives 0.

Bad:

```rat-bad
use std pi;
pi(30)
```

Good:

```rat
use std pi;
pi(1e-30)
```
"""

from collections.abc import Iterator

from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, replacement
from ratls.analysis.analyzer import Analysis

# Anything larger is no count of digits, but a tolerance for a huge result.
_DIGIT_COUNTS = range(2, 1_000_001)


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    for call, function in analysis.inference.callees.items():
        if not function.is_approximation or not function.signature.accepts(len(call.arguments)):
            continue
        node = call.arguments[-1]
        digits = analysis.constants.integer(node)
        if digits is not None and digits in _DIGIT_COUNTS:
            finer = f"1e-{digits}" if type(node) is t.Number else f"10^-{digits}"
            if type(node) is t.Name:
                finer = f"10^-{node.name}"
            hint = f"`eps` is the largest error allowed. For {digits} places, write `{finer}`."
            if function.name == "log":
                hint += f" For a logarithm to base {digits}, call `log_base`."
            yield Diagnostic(
                "coarse-eps",
                node,
                f"This lets `{function.name}` be off by as much as {digits}",
                hint,
                fixes=(replacement(node, finer, f"Replace with `{finer}`", certain=False),),
            )
