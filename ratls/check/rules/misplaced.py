"""A `use`, `function`, `break` or `return` where it cannot stand.

`use` and `function` hold for the whole file, so they belong at its top level. `break` needs a
loop. Neither `break` nor `return` can leave a `lazy` expression. The program does not start.

Bad:

```rat-bad
if length(args) == 0 { break };
element(args, 1)
```

Good:

```rat
if length(args) == 0 { return };
element(args, 1)
```
"""

from collections.abc import Iterator

from ratlang.syntax.diagnostic import Diagnostic
from ratls.analysis.analyzer import Analysis


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    return (found for found in analysis.names.load_errors if found.rule == "misplaced")
