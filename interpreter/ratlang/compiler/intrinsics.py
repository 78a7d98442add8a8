"""Lowers calls of the commonest natives to inline code, and updates of a List to writes in place.

This is only for speed. A project's own version of a function is never inlined.
"""

from functools import partial

from ratlang.compiler import fast_paths, list_templates
from ratlang.compiler.emitter import Code, Hole, Known, is_positive_int
from ratlang.compiler.expressions import ExpressionLowering
from ratlang.compiler.fast_paths import bundled_callee
from ratlang.compiler.ownership import Update
from ratlang.compiler.variables import local
from ratlang.names.bindings import Definition
from ratlang.project.bundled import TREE_MAKERS
from ratlang.runtime.code import literal_value
from ratlang.syntax import tree as t
from ratlang.syntax.source import Span

_LONGEST_INLINE_KEY = 4
_LONGEST_INLINE_TUPLE = 16


class IntrinsicLowering(ExpressionLowering):
    """The part of the lowering that knows particular bundled functions."""

    def intrinsic(self, node: t.Call) -> Code | None:
        """Inline code for a call, if there is any."""
        name = bundled_callee(self.names, node)
        if not (name and node.arguments and self.inlines):
            return None
        out, first = self.out, t.unwrap(node.arguments[0])
        match name, first:
            case "auto/element", _:
                return self._element(node, *self.atoms(node, node.arguments))
            case "auto/length", _:
                return self._into_temporary(node, list_templates.LENGTH, self.atoms(node, [first]))
            case "sys/replace_element", _:
                codes = self.atoms(node, node.arguments)
                return self._into_temporary(node, list_templates.REPLACED, codes)
            case "std/lookup", _:
                return self._lookup(node)
            case "sys/modulo", _:
                return self._division(node, node, node.arguments)
            case "std/floor" | "std/ceil", t.Infix() if self._is_quotient(first):
                *factors, divisor = first.operands
                dividend = factors[0]
                if factors[1:]:
                    dividend = t.Infix(first.start, factors[-1].end, factors, first.operators[:-1])
                return self._division(node, first, [dividend, divisor])
            case "std/min" | "std/max", t.ListLiteral(items=[_, _] | [_, _, _] | [_, _, _, _]):
                best, *others = self.atoms(node, first.items)
                for other in others:
                    a = out.atom(node, best)
                    best = out.expression(node, fast_paths.OF_TWO[name], a=a, b=other)
                return best
            case "auto/as_text", _ if elements := self._sequence(node):
                return out.expression(node, "List([*a])", a=elements)
            case _ if name in fast_paths.CALLS:
                holes = _lettered(self.atoms(node, node.arguments))
                general = self._general(node)
                return out.expression(node, fast_paths.CALLS[name], general=general, **holes)
        return None

    def _is_quotient(self, node: t.Infix) -> bool:
        return node.operators[-1].kind == "/" and not any(map(self.replacement, node.operators))

    def _division(self, call: t.Call, span: Span, operands: list[t.Expression]) -> Code:
        a, b = self.atoms(span, operands)
        templates = fast_paths.DIVISIONS[bundled_callee(self.names, call)]
        general = self._general(call)
        return self.out.expression(span, templates[is_positive_int(b)], a=a, b=b, general=general)

    def _general(self, call: t.Call) -> Code:
        """The name of the function that `call` calls, on which inline code falls back."""
        function = self.names.callee(call)
        assert function
        return self.link(function)

    def _into_temporary(self, node: t.Call, template: str, codes: list[Code], **more: Hole) -> Code:
        """Emit a template that sets `result`, with `codes` as `a`, `b`, `c`, and give `result`."""
        result, general = self.out.temporary(), self._general(node)
        self.out.emit(node, template, result=result, general=general, **_lettered(codes), **more)
        return result

    def _element(self, node: t.Call, items: Code, position: Code) -> Code:
        codes = [items, position]
        owners, array = self.variables.owners, t.unwrap(node.arguments[0])
        if type(array) is t.Name and owners.is_array(array, items):
            holes = owners.holes(array.name)
            return self._into_temporary(node, list_templates.ELEMENT_OF_ARRAY, codes, **holes)
        if is_positive_int(position) or self._counts_up(node.arguments[1]):
            return self._into_temporary(node, list_templates.ELEMENT_AT_A_POSITION, codes)
        return self._into_temporary(node, list_templates.ELEMENT, codes)

    def _counts_up(self, node: t.Expression) -> bool:
        """Whether `node` is the name of an `each` over a range that starts at 1 or more."""
        match self.names.reads.get(node) if type(node) is t.Name else None:
            case Definition(
                statement=t.Each(items=t.Call(arguments=[t.Number() as first, _]) as over)
            ):
                is_range = bundled_callee(self.names, over) == "std/range"
                return is_range and is_positive_int(Known(literal_value(first)))
        return False

    def _lookup(self, node: t.Call) -> Code:
        out = self.out
        items, key, default = node.arguments
        if type(key) is not t.ListLiteral or not 0 < len(key.items) <= _LONGEST_INLINE_KEY:
            return self._into_temporary(
                node, list_templates.LOOKUP, self.atoms(node, node.arguments)
            )
        a, *parts, c = self.atoms(node, [items, *key.items, default])
        tests: list[Code] = [out.expression(key, "type(a) is int", a=part) for part in parts]
        holes: dict[str, Hole] = {"a": a, "c": c, "parts": parts, "general": self._general(node)}
        template = list_templates.LOOKUP_BY_LITERAL
        return out.expression(node, template, are_ints=out.joined(key, True, tests), **holes)

    def iterable(self, node: t.Expression) -> Code:
        """Code for the elements that an `each` goes through. A range stays a Python range."""
        call = t.unwrap(node)
        match bundled_callee(self.names, call), call:
            case "std/range", t.Call(arguments=ends):
                return self._into_temporary(call, fast_paths.RANGE, self.atoms(call, ends))
            case "auto/reverse", t.Call(arguments=[inner]):
                if bundled_callee(self.names, inner) == "std/range":
                    return self.out.expression(call, "reversed(a)", a=self.iterable(inner))
        return self._sequence(node) or self.out.expression(
            node, "listed(a, 'each')", a=self.value(node)
        )

    def _sequence(self, node: t.Expression) -> Code | None:
        """Code for the elements of a List that is made on the spot, without making that List."""
        out, node = self.out, t.unwrap(node)
        match bundled_callee(self.names, node), node:
            case _, t.Text(value=characters):
                return Known(tuple(map(ord, characters)))
            case _, t.ListLiteral(items=items) if len(items) <= _LONGEST_INLINE_TUPLE:
                return out.expression(node, "(*items,)", items=self.values(node, items))
            case "auto/as_text", t.Call(arguments=[value]) if not self._is_tree(value):
                return out.expression(node, fast_paths.PRINTED, a=self.atoms(node, [value])[0])
            case "auto/catenate", t.Call(arguments=parts) if all(map(self._gives_a_list, parts)):
                a, b = self.in_order(node, (partial(self._elements, node, part) for part in parts))
                return out.expression(node, "(*a, *b)", a=a, b=b)
        return None

    def _is_tree(self, node: t.Expression) -> bool:
        return bool(self.names.as_call_of(node, TREE_MAKERS))

    def _gives_a_list(self, node: t.Expression) -> bool:
        """Whether `node` is sure to give a List, so that no error in its use can come later."""
        is_literal = type(t.unwrap(node)) in (t.Text, t.ListLiteral)
        return is_literal or bundled_callee(self.names, node) in ("auto/as_text", "auto/catenate")

    def _elements(self, call: t.Node, node: t.Expression) -> Code:
        """Code for the elements of an argument of `catenate`, as a Python sequence."""
        return self._sequence(node) or self.out.expression(
            call, "listed(a, 'catenate').items()", a=self.value(node)
        )

    def update_in_place(self, update: Update) -> None:
        """Emit an update that writes into the List while its variable owns it."""
        node, arguments = update.value, update.arguments
        if update.operation == "replace_cell":
            self._replace_cell(update)
            return
        if update.operation == "replace_two":
            self._replace_two(update)
            return
        codes: list[Code] | None = None  # to drop one element, no argument is needed
        if update.operation == "extend":
            codes = [self.out.atom(node, self._elements(node, arguments[0]))]
        elif update.operation not in ("drop_first", "drop_last"):
            codes = self._arguments(update)
        self.variables.owners.release_rows(node, update.target.name)
        self._write(update, update.operation, codes)

    def _arguments(self, update: Update) -> list[Code]:
        """Code for an update's arguments. The owner itself is saved, since a claim replaces it."""
        node, owner = update.value, local(update.target.name)
        codes = self.atoms(node, update.arguments)
        return [self.out.saved(node, code) if code == owner else code for code in codes]

    def _update_holes(self, update: Update, codes: list[Code]) -> dict[str, Hole]:
        holes = _lettered([local(update.target.name), *codes])
        holes |= self.variables.owners.holes(update.target.name) | {"arguments": codes}
        if codes:
            holes["last"] = codes[-1]
        if type(update.value) is t.Call:
            holes["general"] = self._general(update.value)
        return holes

    def _write(self, update: Update, operation: str, codes: list[Code] | None) -> None:
        """Write in place if the List is owned or can be claimed, else in the general way.

        Without `codes`, the arguments are evaluated only for the general way.
        """
        out, node = self.out, update.value
        with out.nested() as generally:
            holes = self._update_holes(update, codes or self.atoms(node, update.arguments))
            template = list_templates.OTHERWISE.get(operation, list_templates.OTHERWISE_A_CALL)
            out.emit(node, f"{template}\n{list_templates.DISOWN}", **holes)
        with out.nested() as in_place:
            out.emit(node, list_templates.IN_PLACE[operation], otherwise=generally, **holes)
        with out.nested() as claim:
            template = list_templates.CLAIMS[self.variables.owners.kinds[update.target.name]]
            out.emit(node, template, again=in_place, otherwise=generally, **holes)
        out.emit(node, list_templates.IN_PLACE[operation], otherwise=claim, **holes)

    def _replace_two(self, update: Update) -> None:
        """Emit two nested replacements, such as a swap. All arguments see the List as it was."""
        inner, *rest = update.arguments
        assert type(inner) is t.Call
        first = update._replace(value=inner, arguments=inner.arguments[1:])
        second = update._replace(arguments=rest)
        earlier = self._arguments(first)
        self.out.emit(inner, list_templates.CHECK_POSITION, **self._update_holes(first, earlier))
        later = self._arguments(second)
        self.variables.owners.release_rows(inner, update.target.name)
        self._write(first, "replace", earlier)
        self._write(second, "replace", later)

    def _replace_cell(self, update: Update) -> None:
        """Emit the replacement of one cell of a table, which is a List of rows."""
        out, node = self.out, update.value
        position, row, *rest = update.arguments
        assert type(row) is t.Call
        # No argument assigns to anything, so a name that is read early keeps its value.
        target, source = self.atoms(node, [position, row.arguments[1]])
        codes = [target, out.temporary()]
        holes = self._update_holes(update, codes) | {"source": source}
        holes["row"] = self._element(row, local(update.target.name), source)
        holes["column"], holes["cell"] = self.atoms(node, rest)
        with out.nested() as replace_row:
            self._write(update, "replace", codes)
        out.emit(node, list_templates.REPLACE_CELL, replace_row=replace_row, **holes)


def _lettered(codes: list[Code]) -> dict[str, Hole]:
    """The holes `a`, `b` and `c`, filled with `codes`."""
    return dict(zip("abc", codes, strict=False))
