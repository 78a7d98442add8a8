"""Extract a function.

Moves an expression, or a run of statements, to a new file in `my/`. The variables that it reads
become parameters, and the `use` lines that it needs go with it.

```rat-before
# @type (Int, Int) -> Rat
function (a, b);
use sys abs;

let gap = «abs(a - b) / 2»;
gap + 1
```

```rat-after
# @type (Int, Int) -> Rat
function (a, b);
use my compute_gap;

let gap = compute_gap(a, b);
gap + 1
--- my/compute_gap.rat
# @type (Int, Int) -> Rat
function (a, b);
use sys abs;

abs(a - b) / 2
```

The variables that later code needs are handed back, several as a List.

```rat-before
let prices = list[3, 5/2];
«mutable total = 0;
each price in prices { update total = total + price };
let count = length(prices);»
total / count
```

```rat-after
use my total_and_count;
let prices = list[3, 5/2];
let results = total_and_count(prices);
let total = element(results, 1);
let count = element(results, 2);
total / count
--- my/total_and_count.rat
# @type (List[Rat]) -> List[Rat]
function (prices);

mutable total = 0;
each price in prices { update total = total + price };
let count = length(prices);
list[total, count]
```

The code may hold a `return` if it ends the function, and a `break` if it holds the loop too.
"""

from collections.abc import Iterator
from functools import cached_property, reduce
from operator import or_
from pathlib import Path
from typing import Self

from ratlang.names.bindings import reaching
from ratlang.project.bundled import Effect
from ratlang.semantics.liveness import jumps_out_of
from ratlang.semantics.results import results
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Edit
from ratlang.syntax.source import LINE_BREAK, Span
from ratls.analysis.analyzer import Analysis
from ratls.analysis.type_system.types import believed
from ratls.check.fixes.edits import comments_in, token_after, use_adder, with_semicolon
from ratls.ide.core.change import Change, RefusedError
from ratls.ide.refactor.toolkit.evaluation import is_deferred, refuse_regrouping
from ratls.ide.refactor.toolkit.inspection import (
    refuse_inspected,
    refuse_inspecting,
    refuse_listed_names,
)
from ratls.ide.refactor.toolkit.interface import Interface
from ratls.ide.refactor.toolkit.naming import Namer, suggested_name
from ratls.ide.refactor.toolkit.places import Place
from ratls.ide.refactor.toolkit.preview import Preview
from ratls.ide.refactor.toolkit.refactoring import Refactoring
from ratls.ide.refactor.toolkit.selection import Selection
from ratls.ide.refactor.toolkit.type_lines import inferred_type, spelling
from ratls.ide.refactor.toolkit.writing import (
    edited,
    new_variables,
    separator,
    substitution,
    use_for,
)

_GIVING_ZERO = (t.Assignment, t.Loop, t.Each, t.Block)


class ExtractFunction(Refactoring):
    kind = "refactor.extract.function"
    creates_file = True

    def __init__(self, selection: Selection, places: list[Place], title: str) -> None:
        super().__init__(selection)
        self.title = title
        self._first, self._last = places[0], places[-1]
        self._nodes = [place.node for place in places]

    @classmethod
    def at(cls, selection: Selection) -> Iterator[Self]:
        statements, expression = selection.statements, selection.expression
        if not any(type(each.node) not in (t.Use, t.Header) for each in statements):
            statements = []
        if statements:
            yield cls(selection, statements, "Extract a function")
        whole = statements[0].node if statements else None
        whole = whole.value if type(whole) is t.Assignment and not whole.lazy else whole
        if expression and not (whole and t.unwrap(whole) is expression.node):
            title = "Extract a function" + " from the expression" * bool(statements)
            yield cls(selection, [expression], title)

    def check(self) -> None:
        analysis, project_code = self.analysis, self.selection.project_code
        if analysis.project.root is None:
            raise RefusedError("Save the file first: the new function goes in its project.")
        if any(type(node) in (t.Use, t.Header) for node in self._nodes):
            raise RefusedError("`use` and `function` hold for the whole file, so they must stay.")
        self._check_jumps()
        assigns = self._whole.assigned or self._whole.defined
        refuse_listed_names(analysis, "functions", *["variables"] * bool(assigns))
        refuse_inspected(project_code, analysis, self._first)
        refuse_inspecting(project_code, analysis, *self._nodes)
        refuse_regrouping(analysis, self._first)
        self._whole.check()
        if self._whole.assigned:
            self._check_assignments()

    def _check_jumps(self) -> None:
        jumps = {type(jump) for node in self._nodes for jump in jumps_out_of(node)}
        if t.Break in jumps:
            raise RefusedError("A `break` cannot leave a function. Select its whole loop.")
        if jumps and not (self._last.is_result or self._ends_in_return):
            raise RefusedError("A `return` would leave only the new function.")
        if jumps and self._is_deferred:
            raise RefusedError("A `return` cannot leave a `lazy` expression.")

    def _check_assignments(self) -> None:
        if self._is_deferred:
            raise RefusedError("It assigns in `lazy` code, which may run again or stop midway.")
        if not self._first.is_statement and self._whole.outputs:
            name = self._whole.outputs[0]
            raise RefusedError(f"It assigns to `{name}`. Select its whole statement.")
        element = self.analysis.names.function("element")
        if not (element and element.bundled) and self._result_count > 1:
            raise RefusedError("Several results need the bundled `element`.")

    @cached_property
    def _is_deferred(self) -> bool:
        return any(is_deferred(self.analysis, *step) for step in self._first.steps())

    @property
    def _ends_in_return(self) -> bool:
        return type(self._last.node) is t.Return

    @cached_property
    def _whole(self) -> Interface:
        last = self._last.node
        is_part = type(self._last.holder) is t.Infix and last not in self._last.holder.operands
        return Interface(self.analysis, self._nodes, last.children()[-1] if is_part else last)

    @cached_property
    def _outputs(self) -> list[str]:
        return [] if self._has_return else self._whole.outputs

    @cached_property
    def _final_assignment(self) -> t.Assignment | None:
        """The last statement, if it assigns the only result. Its value then ends the function."""
        last = self._last.node
        if type(last) is not t.Assignment or not last.name or last.lazy:
            return None
        return last if {*self._outputs} <= {last.name.name} and not self._has_return else None

    @property
    def _has_return(self) -> bool:
        return any(map(jumps_out_of, self._nodes))

    @cached_property
    def _gives_value_too(self) -> bool:
        """Whether the value of the last statement is handed back along with variables."""
        gives_zero = all(isinstance(node, _GIVING_ZERO) for node in results(self._last.node))
        return bool(self._outputs) and self._last.is_value_used and not gives_zero

    @property
    def _result_count(self) -> int:
        return len(self._outputs) + self._gives_value_too

    @cached_property
    def _body(self) -> Interface:
        """The interface of the code as it will stand in the new function."""
        final = self._final_assignment
        if final is None:
            return self._whole
        return Interface(self.analysis, [*self._nodes[:-1], final.value], final)

    @cached_property
    def _inputs(self) -> list[str]:
        """The outer names that become parameters."""
        body, outputs = self._body, [] if self._final_assignment else self._outputs
        variables = (name for name in body.outer if self._use_of(name) is None)
        return [n for n in variables if body.takes_value_of(n, outputs) or self._is_last_reader(n)]

    def _is_last_reader(self, name: str) -> bool:
        """Whether a variable that other code updates would be left unread, were it not passed."""
        names, span = self.analysis.names, Span(self._first.node.start, self._last.node.end)
        if any(node.name == name and not span.covers(node) for node in names.reads):
            return False
        updates = (d.place for d in names.definitions if d.name == name and d.kind == "update")
        is_assigned = name in self._outputs or name in self._assigned_names
        return is_assigned or any(place and not span.covers(place) for place in updates)

    def _use_of(self, name: str) -> str | None:
        """The `use` that gives the new function this name: none for `auto`. None for a value."""
        function = self.analysis.names.function(name)
        return use_for(self.analysis.project, function, name) if function else None

    @property
    def _assigned_names(self) -> list[str]:
        """The names that the call's results are assigned to."""
        final = self._final_assignment
        return [final.name.name] if final and final.name else self._outputs

    def drafts(self) -> Iterator[Change]:
        namer, root = Namer(self.analysis), self.analysis.project.root
        assert root
        self.new_name = name = namer.function(self._suggested_name())
        path, text = root / "my" / f"{name}.rat", self._function_text(namer)
        call = f"{name}({', '.join(self._inputs)})"
        edits = [use_adder(self.analysis.module)("my", name), *self._call_edits(call, namer)]

        def with_type(written: str) -> dict[Path, str]:
            return {path: LINE_BREAK.sub(self.source.newline, f"# @type {written}\n{text}")}

        def analysis_with(written: str) -> Analysis:
            draft = Change(new_files=with_type(written))
            return Preview(self.selection.workspace, draft).analysis(path)

        kinds = [*map(self._kinds_of, self._inputs)]
        for is_flag in (False, True):
            given = [spelling(each, is_flag=is_flag) for each in kinds]
            yield Change({self.source: edits}, [], with_type(inferred_type(analysis_with, given)))
        vague = f"({', '.join(['Any'] * len(kinds))}) -> Any"
        yield Change({self.source: edits}, [], with_type(vague))

    def _kinds_of(self, name: str) -> int:
        definitions = (each for state in self._body.states(name) for each in reaching(state))
        return reduce(or_, (believed(self.analysis.inference.of_state(d)) for d in definitions), 0)

    def _suggested_name(self) -> str:
        names, holder = self._assigned_names, self._last.holder
        if len(names) == 2:
            return "_and_".join(names)
        if len(names) == 1:
            return f"{'compute' if names[0] in self._whole.defined else 'next'}_{names[0]}"
        if type(holder) is t.Assignment and holder.name:
            return f"{'next' if holder.keyword == 'update' else 'compute'}_{holder.name.name}"
        if not names and Effect.OUTPUT in self.analysis.effects(*self._nodes):
            return "report"
        role = suggested_name(self.analysis, self._last) if len(self._nodes) == 1 else "value"
        return {"condition": "holds", "value": "extracted"}.get(role, f"compute_{role}")

    @cached_property
    def _comments(self) -> tuple[Span, Span]:
        """The comments that move with the statements: the selected ones above, and those after."""
        source, tree, asked = self.source, self.analysis.tree, self.selection.asked
        start, end = self._first.node.start, with_semicolon(tree, self._last.node).end
        if not isinstance(self._first.holder, t.Block) or self.selection.is_cursor:
            return Span(start, start), Span(end, end)
        above = [
            each
            for each in comments_in(tree, Span(min(asked.start, start), start))
            if token_after(tree, each.end).start == start and each.start > tree.tokens[0].start
            if source.starts_line(each.start)
        ]
        reach = max(asked.end - 1, source.line_span(source.line_of(end)).end)
        after = comments_in(tree, Span(end, min(reach, token_after(tree, end).start)))
        return Span(above[0].start if above else start, start), Span(
            end, after[-1].end if after else end
        )

    def _function_text(self, namer: Namer) -> str:
        """The new file, without its doc comment."""
        body, last = self._body, self._last.node
        parameters, prologue, edits = [], [], []
        for name in body.outer:
            is_passed, updates = name in self._inputs, body.updated.get(name)
            if not updates:
                parameters += ["lazy " * body.is_lazy(name) + name] * is_passed
            elif is_passed:  # a parameter is a constant
                parameters.append(namer.variable(f"initial_{name}"))
                prologue.append(f"mutable {name} = {parameters[-1]};")
            elif (first := updates[0].statement) and self._starts_with(name, first):
                edits.append(Edit(first.start, first.start + len("update"), "mutable"))
            else:
                prologue.append(f"mutable {name} = 0;")
        handed_back, ending = [*self._outputs], ""
        if final := self._final_assignment:
            kept = comments_in(self.analysis.tree, Span(final.start, final.value.start))
            edits.append(Edit(final.start, final.value.start, "".join(f"{c.text}\n" for c in kept)))
        elif type(last) is t.Return and last.value:
            edits.append(Edit(last.start, last.start + len("return"), ""))
        elif handed_back:
            if self._gives_value_too:
                handed_back.append(namer.variable("value"))
                edits.append(Edit(last.start, last.start, f"let {handed_back[-1]} = "))
            ending = f"list[{', '.join(handed_back)}]" if handed_back[1:] else handed_back[0]
        above, after = self._comments
        code = edited(self.source, Span(above.start, last.end), edits) + ";" * bool(ending)
        uses = filter(None, map(self._use_of, body.outer))
        header = f"function ({', '.join(parameters)});"
        return "\n".join([header, *uses, "", *prologue, code + self.source[after], ending])

    def _starts_with(self, name: str, update: t.Node) -> bool:
        """Whether the first `update` of `name` can define it: it runs once, before any read."""
        reads = self._body.reads.get(name, ())
        return update in self._nodes and all(node.start > update.end for node in reads)

    def _call_edits(self, call: str, namer: Namer) -> list[Edit]:
        """The edits that put the call in place of the code."""
        first, last = self._first, self._last.node
        if not first.is_statement:
            return [substitution(first, call)]
        heads = [f"{self._keyword_for(name)} {name} = " for name in self._assigned_names]
        edits: list[Edit] = []
        statements = ["return " * self._ends_in_return + "".join(heads) + call]
        if self._result_count > 1:
            gathered = namer.variable("results")
            edits, statements = new_variables(self.analysis, first, {gathered: call}, "list[]")
            heads += [""] * self._gives_value_too
            statements += [f"{head}element({gathered}, {at})" for at, head in enumerate(heads, 1)]
        text = separator(self.source, first.node).join(statements)
        if type(first.holder) is t.Arm and len(statements) > 1:
            text = f"{{ {text} }}"
        above, after = self._comments
        moved = [Edit(after.start, after.end, "")] if after.start < after.end else []
        return [*edits, Edit(above.start, last.end, text), *moved]

    def _keyword_for(self, name: str) -> str:
        kinds = (each.kind for each in self._whole.defined.get(name, ()) if each.kind != "each")
        return next(kinds, "update")
