"""Lowers calls of the commonest natives to inline code, and updates of a List to writes in place.

All here is only for speed. A project's own version of a function is never treated in this way.
"""

from functools import partial

from ratlang.compiler import fast_paths
from ratlang.compiler.emitter import Code, Hole, Known, is_positive_int
from ratlang.compiler.expressions import ExpressionLowering
from ratlang.compiler.fast_paths import bundled_callee
from ratlang.compiler.ownership import Update
from ratlang.compiler.variables import local
from ratlang.names.bindings import TREE_MAKERS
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
            case "std/min" | "std/max", t.ListLiteral(items=[_, _] as both):
                a, b = self.atoms(node, both)
                return out.expression(node, fast_paths.OF_TWO[name], a=a, b=b)
            case _ if name in fast_paths.CALLS:
                (a,) = self.atoms(node, node.arguments)
                return out.expression(
                    node, fast_paths.CALLS[name], a=a, general=self._general(node)
                )
        return None

    def _is_quotient(self, node: t.Infix) -> bool:
        return node.operators[-1].kind == "/" and not any(map(self.replacement, node.operators))

    def _division(self, call: t.Call, span: Span, operands: list[t.Expression]) -> Code:
        a, b = self.atoms(span, operands)
        templates = fast_paths.BY_SECOND_ARGUMENT[bundled_callee(self.names, call)]
        general = self._general(call)
        return self.out.expression(span, templates[is_positive_int(b)], a=a, b=b, general=general)

    def _general(self, call: t.Node) -> Code:
        assert type(call) is t.Call
        function = self.names.callee(call)
        assert function
        return self.link(function)

    def _element(self, node: t.Call, items: Code, position: Code) -> Code:
        result = self.out.temporary()
        template = fast_paths.BY_SECOND_ARGUMENT["auto/element"][is_positive_int(position)]
        general = self._general(node)
        self.out.emit(node, template, a=items, b=position, result=result, general=general)
        return result

    def _lookup(self, node: t.Call) -> Code:
        out = self.out
        items, key, default = node.arguments
        if type(key) is t.ListLiteral and 0 < len(key.items) <= _LONGEST_INLINE_KEY:
            a, *parts, c = self.atoms(node, [items, *key.items, default])
            tests: list[Code] = [out.expression(key, "type(a) is int", a=part) for part in parts]
            template = "lookup_hashable(a, (*parts,) if ints else hashable(List([*parts])), c)"
            return out.expression(
                node, template, a=a, parts=parts, ints=out.joined(key, True, tests), c=c
            )
        a, b, c = self.atoms(node, node.arguments)
        result = out.temporary()
        out.emit(node, fast_paths.LOOKUP, a=a, b=b, c=c, result=result, general=self._general(node))
        return result

    def iterable(self, node: t.Expression) -> Code:
        """Code for the elements that an `each` goes through. A range stays a Python range."""
        call = t.unwrap(node)
        match bundled_callee(self.names, call), call:
            case "std/range", t.Call(arguments=ends):
                a, b = self.atoms(call, ends)
                return self.out.expression(call, fast_paths.RANGE, a=a, b=b)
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
            case "auto/catenate", t.Call(arguments=parts) if all(map(self._is_spelled_out, parts)):
                a, b = self.in_order(node, (partial(self._elements, node, part) for part in parts))
                return out.expression(node, "(*a, *b)", a=a, b=b)
        return None

    def _is_tree(self, node: t.Expression) -> bool:
        return bool(self.names.as_call_of(node, TREE_MAKERS))

    def _is_spelled_out(self, node: t.Expression) -> bool:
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
        holes = self.variables.owner_holes(update.target)
        if update.operation != "append":
            holes["general"] = self._general(node)
        if update.operation == "replace_cell":
            self._replace_cell(update, holes)
            return
        if update.operation == "catenate":
            codes = [self.out.atom(node, self._elements(node, arguments[0]))]
        else:
            codes = self.atoms(node, arguments)
        self.variables.release_rows(update.target)
        self._write(update, update.operation, holes | dict(zip("ab", codes, strict=False)))

    def _write(self, update: Update, operation: str, holes: dict[str, Hole]) -> None:
        out, node = self.out, update.value
        is_dictionary = update.target.name in self.variables.ownership.dictionaries
        with out.nested() as otherwise:
            out.emit(node, fast_paths.GENERAL_UPDATES[operation], **holes)
            out.emit(
                node, fast_paths.CLAIM_DICTIONARY if is_dictionary else fast_paths.CLAIM, **holes
            )
        out.emit(node, fast_paths.UPDATES[operation], otherwise=otherwise, **holes)

    def _replace_cell(self, update: Update, holes: dict[str, Hole]) -> None:
        out, node = self.out, update.value
        position, row, column, cell = update.arguments
        assert type(row) is t.Call
        # No argument assigns to anything, so a name that is read early keeps its value.
        a, source = self.atoms(node, [position, row.arguments[1]])
        b = self._element(row, local(update.target.name), source)
        c, d = self.atoms(node, [column, cell])
        with out.nested() as replace_row:
            self._write(update, "replace", holes | {"a": a, "b": "row"})
        holes |= {"a": a, "b": b, "c": c, "d": d, "source": source, "replace_row": replace_row}
        out.emit(node, fast_paths.REPLACE_CELL, **holes)
