"""A name that is bound on some paths only.

Reading or updating it fails on the paths that did not define it, and defining it again fails on
those that did.

Bad:

```rat-bad
if length(args) > 0 { let size = 1 };
size
```

Good:

```rat
let size = if length(args) > 0 { 1 } else { 0 };
size
```
"""

from collections.abc import Iterator
from itertools import islice

from ratlang.names.bindings import BOUND, UNBOUND, State, reaching
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, Related
from ratls.analysis.analyzer import Analysis


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    names = analysis.names
    if not analysis.parsed_reliably:
        return
    mentions = [
        (node, state, False) for node, state in names.reads.items() if _is_maybe_bound(state)
    ]
    for definition in names.definitions:
        if _is_maybe_bound(definition.previous) and isinstance(definition.place, t.Name):
            mentions.append((definition.place, definition.previous, definition.kind != "update"))
    if not mentions:
        return
    # The program tests whether these names are bound, or lazy code may bind them at any time.
    silenced = analysis.names_tested | names.volatile
    repeated = {definition.name for definition in names.repeated}
    for node, state, is_definition in sorted(mentions, key=lambda mention: mention[0].start):
        is_in_loop = is_definition and node.name in repeated  # `definition-in-loop` reports it
        if node.name in silenced or node in names.deferred_reads or is_in_loop:
            continue
        silenced.add(node.name)  # once past this place, it is bound
        origins = (d for d in reaching(state, through_updates=True) if d.kind != "update")
        places = [origin.place for origin in islice(origins, 1) if origin.place]
        related = tuple(Related(place, "some paths define it here") for place in places)
        message = f"`{node.name}` may not be defined here"
        hint = "Define it on every path, or before the paths part."
        if is_definition:
            message = f"`{node.name}` may be defined already"
            hint = "Define it once, before the paths part, as a `mutable`."
        yield Diagnostic("maybe-undefined", node, message, hint, related=related)


def _is_maybe_bound(state: State) -> bool:
    return bool(state.facts & UNBOUND and state.facts & BOUND)
