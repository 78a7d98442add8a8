"""A `use` of a function that is not in that folder.

Neither the project nor the bundled library has the file, so the program does not start. The same
goes for `@native` in a file that has no native behind it.

Bad:

```rat-bad
use sys sum;
sum(list[1, 2])
```

Good:

```rat
use std sum;
sum(list[1, 2])
```
"""

from collections.abc import Iterator

from ratlang.syntax.diagnostic import Diagnostic
from ratls.analysis.analyzer import Analysis


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    return (found for found in analysis.names.load_errors if found.rule == "unknown-function")
