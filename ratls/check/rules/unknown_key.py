"""A key that is looked up but written nowhere, while one much like it is.

`lookup` gives its default for a misspelt key, so the program goes on with a wrong value. A key
counts as written if the same Text stands anywhere else in this file, or in a function that it uses
at any depth. The keys that are suggested are those given to `store`, and those that start a pair.

Bad:

```rat-bad
use std lookup;
let product = list[list['name', 'nail'], list['stock', 40]];
lookup(product, 'stok', 0)
```

Good:

```rat
use std lookup;
let product = list[list['name', 'nail'], list['stock', 40]];
lookup(product, 'stock', 0)
```
"""

from collections.abc import Iterator

from ratlang.names.file_scope import nearest
from ratlang.syntax.diagnostic import Diagnostic, Related, replacement
from ratls.analysis.analyzer import Analysis

_MAX_KEYS = 50  # comparing spellings is slow, and more unknown keys are unlikely to be typos


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    in_scope = (definition.function for definition in analysis.names.file_scope.values())
    if not any(function and function.traits.keyed for function in in_scope):
        return
    unknown = dict.fromkeys(node.value for node in analysis.keys.read)
    reached = []
    for other in analysis.reached() if unknown else ():
        unknown = {key: None for key in unknown if key not in other.keys.mentioned}
        if not unknown or not other.parsed_reliably:
            return
        reached.append(other)
    written = {key.value: (key, each) for each in reversed(reached) for key in each.keys.written}
    meant = {key: nearest(key, written) for key in [*unknown][:_MAX_KEYS]}
    for node in analysis.keys.read:
        if near := meant.get(node.value):
            place, owner = written[near]
            yield Diagnostic(
                "unknown-key",
                node,
                f"The key '{node.value}' is written nowhere",
                f"Did you mean `'{near}'`?",
                related=(Related(place, "this key is written", owner.source),),
                fixes=(replacement(node, f"'{near}'", f"Replace with `'{near}'`", certain=False),),
            )
