"""An `update` of a name that is not `mutable`.

Names from `let`, parameters, the name of an `each`, and functions are all constants.

Bad:

```rat-bad
let count = 0;
update count = count + 1;
count
```

Good:

```rat
mutable count = 0;
update count = count + 1;
count
```
"""

from collections import defaultdict
from collections.abc import Iterator

from ratlang.names.bindings import BOUND, CONSTANT, reaching
from ratlang.syntax.diagnostic import Diagnostic, Edit, Fix, Related
from ratls.analysis.analyzer import Analysis
from ratls.analysis.reflection import Reflection
from ratls.check.rules.never_updated import never_updated_mutables

_ROLES = {
    "let": "defined with `let` here",
    "parameter": "a parameter is a constant",
    "each": "the name of an `each` is a constant",
    "use": "it is this function",
    "self": "it is the function itself",
}


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    definitions = analysis.names.definitions
    faulty = [d for d in definitions if d.kind == "update" and d.previous.facts & BOUND == CONSTANT]
    by_name = defaultdict(set)
    for definition in (*definitions, *analysis.names.file_scope.values()) if faulty else ():
        if definition.kind != "update":
            by_name[definition.name].add(definition)
    reflection = Reflection(analysis)
    may_have_wrong_name = bool(faulty and never_updated_mutables(analysis))
    for update in faulty:
        assert update.place
        name = update.name
        origins = [*by_name[name]]
        if len(origins) > 1:  # tracing each of many updates back would take quadratic time
            earlier = reaching(update.previous, through_updates=True)
            origins = [d for d in earlier if d.kind != "update"]
        related = tuple(Related(d.place, _ROLES[d.kind]) for d in origins[:1] if d.place)
        lets = [d.statement for d in origins if d.kind == "let" and d.statement]
        hint = f"Copy it to a new name, as in `mutable current = {name}`, and update that."
        fixes = []
        if lets and len(lets) == len(origins):
            hint = "Define it with `mutable` instead of `let`."
            edits = tuple(Edit(let.start, let.start + len("let"), "mutable") for let in lets)
            certain = not (may_have_wrong_name or reflection.sees_mutability(name))
            fixes.append(Fix(f"Make `{name}` mutable", edits, certain))
        message = f"`{name}` is a constant, so it cannot be updated"
        yield Diagnostic("update-constant", update.place, message, hint, "", related, tuple(fixes))
