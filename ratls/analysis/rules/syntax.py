"""Text that is not valid rat.

A program does not start while it, or a function that it reaches, has a syntax error. The rest of
the file is still checked. This rule cannot be turned off.

Bad:

```rat-bad
let n = 7;
if n != 0 { 1 / n }
```

Good:

```rat
let n = 7;
if n <> 0 { 1 / n }
```
"""

from collections.abc import Iterator

from ratlang.syntax.diagnostic import Diagnostic
from ratls.analysis.analyzer import Analysis


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    yield from analysis.tree.errors
