"""Extract a variable.

Gives the selected expression a name, just before its statement.

```rat-before
function (width, height);

«width * height» / 2
```

```rat-after
function (width, height);

let product = width * height;
product / 2
```

A `let` fails when it runs twice. So in a loop, the name is a `mutable` before the loop.

```rat-before
each n in list[1, 2, 3] { say(as_text(«n^2»)) }
```

```rat-after
mutable power = 0;
each n in list[1, 2, 3] {
    update power = n^2;
    say(as_text(power))
}
```

If evaluating it earlier could fail or change the order of effects, the variable is `lazy`.

```rat-before
function (L);

length(L) > 0 && «element(L, 1)» == 0
```

```rat-after
function (L);

let item = lazy element(L, 1);
length(L) > 0 && item == 0
```
"""

from collections.abc import Iterator
from typing import Self

from ratlang.semantics.liveness import jumps_out_of
from ratlang.syntax import tree as t
from ratls.ide.core.change import Change, RefusedError
from ratls.ide.refactor.toolkit.evaluation import can_run_first, refuse_regrouping
from ratls.ide.refactor.toolkit.inspection import (
    refuse_inspected,
    refuse_listed_names,
    refuse_tree,
)
from ratls.ide.refactor.toolkit.naming import Namer, suggested_name
from ratls.ide.refactor.toolkit.places import Place
from ratls.ide.refactor.toolkit.refactoring import Refactoring
from ratls.ide.refactor.toolkit.selection import Selection
from ratls.ide.refactor.toolkit.writing import insertion_before, new_variables, substitution


class ExtractVariable(Refactoring):
    kind = "refactor.extract.variable"

    def __init__(self, selection: Selection, place: Place) -> None:
        super().__init__(selection)
        self._place = place
        self._is_lazy = not can_run_first(self.analysis, place, [place.node])
        self.title = "Extract a lazy variable" if self._is_lazy else "Extract a variable"

    @classmethod
    def at(cls, selection: Selection) -> Iterator[Self]:
        if (place := selection.expression) and place.is_value_used:
            yield cls(selection, place)

    def check(self) -> None:
        analysis, node = self.analysis, self._place.node
        refuse_listed_names(analysis, "variables")
        refuse_inspected(self.selection.project_code, analysis, self._place)
        refuse_tree(analysis, node)
        refuse_regrouping(analysis, self._place)
        assigns = any(type(inner) is t.Assignment for inner in t.walk(node))
        if self._is_lazy and (assigns or jumps_out_of(node)):
            raise RefusedError("It assigns or jumps, so it cannot be evaluated in another place.")

    def drafts(self) -> Iterator[Change]:
        place, statement = self._place, self._place.statement
        self.new_name = name = Namer(self.analysis).variable(suggested_name(self.analysis, place))
        value = "lazy " * self._is_lazy + self.source[place.node]
        edits, definitions = new_variables(self.analysis, statement, {name: value})
        edits += insertion_before(self.source, statement, definitions)
        yield Change({self.source: [*edits, substitution(place, name)]})
