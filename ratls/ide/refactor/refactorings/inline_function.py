"""Inline a function.

Puts the body of a function that is one expression in place of the call at the cursor.

```rat-before
use my distance;

2 * «distance»(7, 2 + 1)
--- my/distance.rat
function (a, b);
use sys abs;

abs(a - b) + 1
```

```rat-after
use sys abs;

2 * (abs(7 - (2 + 1)) + 1)
```

If putting the arguments in the body would repeat, skip or reorder an effect, they get names first.

```rat-before
use my square;

«square»(length(inp()))
--- my/square.rat
function (n);

n * n
```

```rat-after
let n = length(inp());
n * n
```
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations
from typing import Self

from ratlang.project.module import Module
from ratlang.semantics.liveness import jumps_out_of
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Edit
from ratlang.syntax.source import Span
from ratls.analysis.analyzer import Analysis
from ratls.check.fixes.edits import comments_in, use_adder
from ratls.ide.core.change import Change, RefusedError
from ratls.ide.refactor.toolkit.evaluation import (
    can_run_first,
    footprint,
    lead_up_to,
)
from ratls.ide.refactor.toolkit.inspection import (
    refuse_inspected,
    refuse_inspecting,
    refuse_listed_names,
    refuse_tree,
)
from ratls.ide.refactor.toolkit.naming import Namer
from ratls.ide.refactor.toolkit.places import Place
from ratls.ide.refactor.toolkit.refactoring import Refactoring
from ratls.ide.refactor.toolkit.selection import Selection
from ratls.ide.refactor.toolkit.writing import (
    edited,
    insertion_before,
    new_variables,
    spaced,
    substitution,
    use_for,
    without_parentheses,
)


class InlineFunction(Refactoring):
    kind = "refactor.inline.function"

    def __init__(self, selection: Selection, place: Place, call: t.Call, function: Module) -> None:
        super().__init__(selection)
        self.title = f"Inline this call of `{function.name}`"
        self._place, self._call, self._function = place, call, function
        self._arguments = dict(zip(function.signature.names, call.arguments, strict=False))

    @classmethod
    def at(cls, selection: Selection) -> Iterator[Self]:
        place = selection.expression
        if place and type(call := place.node) is t.Call:
            function = selection.analysis.names.callee(call)
            if function and not (function.bundled or function.doc.native):
                yield cls(selection, place, call, function)

    @cached_property
    def _callee(self) -> Analysis:
        return self.analysis.analyzer.analyse(self._function, self.analysis.project)

    @cached_property
    def _body(self) -> t.Node:
        """The function's one expression. Raises RefusedError if it has more."""
        match self._function.tree.executable:
            case [t.Return(value=t.Node() as body)] | [body] if isinstance(body, t.Expression):
                assigns = any(isinstance(n, t.Assignment | t.Each) for n in t.walk(body))
                if not (assigns or jumps_out_of(body)):
                    return without_parentheses(body, self._function.tree)
        raise RefusedError(f"`{self._function.name}` is more than one expression.")

    @cached_property
    def _reads(self) -> list[tuple[str, Place]]:
        """Each name in the body, with its place."""
        root = Place(self._callee.tree)
        return [(n.name, root.place_of(n)) for n in t.walk(self._body) if type(n) is t.Name]

    def check(self) -> None:
        analysis, function, code = self.analysis, self._function, self.selection.project_code
        signature, arguments = function.signature, self._call.arguments
        if function.unreadable or function.tree.errors or self._callee.names.load_errors:
            raise RefusedError(f"Mend the errors in `{function.name}` first.")
        if not signature.accepts(len(arguments)):
            raise RefusedError(f"{signature.count_message(function.name, len(arguments))}.")
        refuse_inspecting(code, self._callee, self._body)
        refuse_inspected(code, analysis, self._place)
        refuse_listed_names(analysis, "functions", "variables")
        for argument in arguments:
            refuse_tree(analysis, argument)
        if len(arguments) > len(self._arguments):
            raise RefusedError(f"`{function.name}` takes its arguments as a List.")
        self._check_names()
        if footprint(analysis, *arguments).writes or any(map(jumps_out_of, arguments)):
            raise RefusedError("An argument assigns or jumps.")
        if self._named and not can_run_first(analysis, self._place, [*self._named.values()]):
            raise RefusedError("The arguments would not be evaluated as they are now.")

    def _check_names(self) -> None:
        """Refuse if the body means something that this file has no way to say."""
        ours, theirs = self.analysis.project, self._callee.project
        if ours is not theirs and (ours.replaced_operators or theirs.replaced_operators):
            raise RefusedError("The two projects have different operators.")
        for name, _ in self._reads:
            function = self._callee.names.function(name)
            if name not in self._arguments and not (function and self._can_name(function)):
                raise RefusedError(f"`{name}`, which the function reads, cannot be reached here.")

    def _can_name(self, function: Module) -> bool:
        project = self.analysis.project
        return use_for(project, function, project.place_of(function)[1]) is not None

    @cached_property
    def _named(self) -> dict[str, t.Node]:
        """The arguments that must be evaluated ahead of the body, by their parameters."""
        is_lazy = self._function.signature.is_lazy
        delicate: dict[str, t.Node] = {
            name: argument
            for index, (name, argument) in enumerate(self._arguments.items())
            if not (is_lazy(index) or footprint(self.analysis, argument).is_inert)
        }
        return {} if self._can_substitute(delicate) else delicate

    def _can_substitute(self, arguments: dict[str, t.Node]) -> bool:
        """Whether the body evaluates these arguments as the call did, if they are put in it."""
        prints = {name: footprint(self.analysis, node) for name, node in arguments.items()}
        starts = {}
        for name, moved in prints.items():
            reads = [place for read, place in self._reads if read == name]
            if not reads or (moved.has_effect and len(reads) > 1):
                return False
            lead = lead_up_to(self._callee, reads[0], self._body)
            if not (
                lead.is_certain and moved.commutes_with(footprint(self._callee, *lead.earlier))
            ):
                return False
            starts[name] = reads[0].node.start
        pairs = combinations(prints, 2)
        return all(starts[a] < starts[b] or prints[a].commutes_with(prints[b]) for a, b in pairs)

    def drafts(self) -> Iterator[Change]:
        analysis, namer, statement = self.analysis, Namer(self.analysis), self._place.statement
        texts = {
            name: self.source[without_parentheses(node, analysis.tree)]
            for name, node in self._arguments.items()
        }
        read, values = dict(self._reads), {}
        edits: list[Edit] = []
        for name in read:
            if name not in texts and (function := self._callee.names.function(name)):
                texts[name] = self._name_for(function, namer, edits)
        for name in self._named:
            variable = namer.variable(name)
            values[variable], texts[name] = texts[name], variable
        declarations, definitions = new_variables(analysis, statement, values)
        edits += declarations + insertion_before(self.source, statement, definitions)
        inner = [substitution(place, texts[name]) for name, place in self._reads]
        whole = Span(min([self._body.start, *(e.start for e in inner)]), self._body.end)
        whole.end = max([whole.end, *(each.end for each in inner)])
        body = edited(self._function.source, whole, spaced(self._function, inner))
        replaced = substitution(self._place, body)
        replaced.text = self._comments_left(read.keys() | self._named.keys()) + replaced.text
        yield Change({self.source: [*edits, replaced]})

    def _comments_left(self, kept: set[str]) -> str:
        """The comments in the call that no argument takes along."""
        tree, call = self.analysis.tree, self._call
        moved = [node for name, node in self._arguments.items() if name in kept]
        inside = comments_in(tree, Span(call.start, call.end - 1))
        return "".join(f"{c.text}\n" for c in inside if not any(n.covers(c) for n in moved))

    def _name_for(self, function: Module, namer: Namer, edits: list[Edit]) -> str:
        """This file's name for a function. If it has none, `edits` gets the `use`."""
        names = self.analysis.names
        folder, own_name = self.analysis.project.place_of(function)
        known = (name for name, bound in names.file_scope.items() if bound.function is function)
        if name := own_name if folder == "auto" else next(known, None):
            return name
        name = namer.variable(own_name)
        alias = f" as {name}" * (name != own_name)
        edits.append(use_adder(self.analysis.module)(folder, own_name + alias))
        return name
