"""Inline a variable.

Puts the expression of a `let` wherever its name is read. The cursor can be on any of them.

```rat-before
function (x);

let «n» = 3;
let base = x + 1;
base^n/2
```

```rat-after
function (x);

let base = x + 1;
base^3 / 2
```

It is refused if a variable in the expression is updated before a read. An expression that has an
effect or may fail must still be evaluated on every path, and in the same order with other effects.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Self

from ratlang.names.bindings import Definition
from ratlang.semantics.liveness import jumps_out_of
from ratlang.syntax import tree as t
from ratls.analysis.reflection import Reflection
from ratls.ide.core.change import Change, RefusedError
from ratls.ide.refactor.toolkit.evaluation import (
    Footprint,
    definitions_by_statement,
    footprint,
    is_deferred,
    is_valid,
    lead_up_to,
    may_repeat,
)
from ratls.ide.refactor.toolkit.inspection import (
    refuse_inspected,
    refuse_listed_names,
    refuse_tree,
)
from ratls.ide.refactor.toolkit.places import Place
from ratls.ide.refactor.toolkit.refactoring import Refactoring
from ratls.ide.refactor.toolkit.selection import Selection
from ratls.ide.refactor.toolkit.writing import removal, substitution, without_parentheses


class InlineVariable(Refactoring):
    kind = "refactor.inline.variable"

    def __init__(self, selection: Selection, name: str, statement: t.Assignment) -> None:
        super().__init__(selection)
        self.title = f"Inline `{name}`"
        self._name, self._statement = name, statement

    @classmethod
    def at(cls, selection: Selection) -> Iterator[Self]:
        node, analysis = selection.place and selection.place.node, selection.analysis
        name = node.name if type(node) is t.Assignment else node
        if type(name) is not t.Name:
            return
        definitions = (d for d in analysis.names.definitions if d.name == name.name)
        own = (d for d in definitions if d.kind in ("let", "mutable"))
        state = analysis.names.reads.get(name)
        found = min(own, key=lambda d: d is not state and d.place is not name, default=None)
        if found and type(found.statement) is t.Assignment:
            yield cls(selection, name.name, found.statement)

    @cached_property
    def _place(self) -> Place:
        return self.selection.root.place_of(self._statement)

    @cached_property
    def _reads(self) -> list[Place]:
        nodes = (node for node in self.analysis.names.reads if node.name == self._name)
        return [self.selection.root.place_of(n) for n in sorted(nodes, key=lambda n: n.start)]

    def check(self) -> None:
        analysis, name, value = self.analysis, self._name, self._statement.value
        self._check_constant(definitions_by_statement(analysis)[self._statement])
        refuse_listed_names(analysis, "variables")
        refuse_tree(analysis, value)
        if any(token.text == name for token in Reflection(analysis).parsed_names):
            raise RefusedError(f"Text that is parsed mentions `{name}`.")
        for place in (self._place, *self._reads):
            refuse_inspected(self.selection.project_code, analysis, place)
        assigns = any(isinstance(node, t.Assignment | t.Each) for node in t.walk(value))
        if assigns or jumps_out_of(value):
            raise RefusedError(f"The expression of `{name}` assigns or jumps.")
        if not self._statement.lazy:
            moved = footprint(analysis, value)
            self._check_updates(moved)
            self._check_order(moved)

    def _check_constant(self, definition: Definition) -> None:
        name, block = self._name, self._place.holder
        if sum(each.name == name for each in self.analysis.names.definitions) > 1:
            raise RefusedError(f"`{name}` is given a value in more than one place.")
        if not self._reads:
            raise RefusedError(f"`{name}` is never read.")
        if not is_valid(definition):
            raise RefusedError(f"Defining `{name}` may fail here, and would no longer.")
        for read in self._reads:
            is_after = isinstance(block, t.Block) and block.covers(read.node)
            if not (is_after and read.node.start > self._statement.end):
                raise RefusedError(f"`{name}` may not be defined on line {self._line(read.node)}.")

    def _check_updates(self, moved: Footprint) -> None:
        """Refuse if a variable of the expression may have another value at some read."""
        names = self.analysis.names
        reach = max(map(self._last_evaluated_with, self._reads))
        for each in names.definitions:
            if each.name in moved.reads and (node := each.statement) and each.kind != "each":
                is_between = self._statement.end < node.end <= reach
                is_variable = not (each.function or each.kind == "parameter")
                if is_variable and (is_between or each.name in names.volatile):
                    line = self._line(node)
                    raise RefusedError(f"`{each.name}` changes on line {line}, before a read.")

    def _last_evaluated_with(self, read: Place) -> int:
        """The end of all the code that may run between the definition and a read."""
        end = read.node.start
        for parent, child in read.steps(self._place.holder):
            if type(parent) is t.Assignment and is_deferred(self.analysis, parent, child):
                return self.analysis.tree.end
            if may_repeat(self.analysis, parent, child):
                end = parent.end
        return end

    def _check_order(self, moved: Footprint) -> None:
        """Refuse unless the first read evaluates the expression as the definition did."""
        if moved.is_inert:
            return
        name, block = self._name, self._place.holder
        assert block
        what = "has an effect" if moved.has_effect else "may fail"
        if (moved.has_effect or moved.writes) and len(self._reads) > 1:
            raise RefusedError(f"The expression has an effect, and `{name}` is read twice or more.")
        lead = lead_up_to(self.analysis, self._reads[0], block)
        between = [node for node in lead.earlier if node.start > self._statement.start]
        if not lead.is_certain:
            raise RefusedError(f"The expression {what}, and `{name}` is not always read.")
        if not moved.commutes_with(footprint(self.analysis, *between)):
            raise RefusedError(f"The expression {what}, so it must run before the code after it.")

    def _line(self, node: t.Node) -> int:
        return self.source.line_of(node.start) + 1

    def drafts(self) -> Iterator[Change]:
        text = self.source[without_parentheses(self._statement.value, self.analysis.tree)]
        edits = [substitution(place, text) for place in self._reads]
        yield Change({self.source: [removal(self.analysis, self._statement), *edits]})
