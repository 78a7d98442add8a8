"""Finds the variables whose List can be changed in place, because nothing else refers to it.

A variable that a loop updates from itself, as in `update L = replace_element(L, i, 0)`, is an
*owner*. When such an update has had to copy the List, the variable owns the copy, and further
updates write straight into it. It gives that up at any read that might keep the List. A read that
is done with the List at once, such as `element(L, i)`, only *borrows* it.

A table owns its rows in the same way, one by one, until a row is read other than to borrow it.
"""

from typing import Literal, NamedTuple

from ratlang.compiler.fast_paths import bundled_callee
from ratlang.names.bindings import Names
from ratlang.syntax import tree as t
from ratlang.syntax.tokens import Token

Operation = Literal["append", "catenate", "replace", "replace_cell", "sublist", "store"]

_OPERATIONS: dict[str, Operation] = {
    "auto/catenate": "catenate",
    "auto/sublist": "sublist",
    "std/store": "store",
    "sys/replace_element": "replace",
}
_BORROWING = ("auto/element", "auto/length", "std/lookup")
_MAKING_LISTS = (*_OPERATIONS, "auto/as_text", "auto/reverse", "std/range", "std/repeat")
# The others move or replace pairs, which would put a dictionary's key index out of date.
_SAFE_ON_DICTIONARIES = ("append", "catenate", "store")


class Update(NamedTuple):
    """An update of `target` to an `operation` on itself and `arguments`.

    `replace_cell` is `replace_element(T, i, replace_element(element(T, i), j, a))`, and its
    arguments are `i`, `element(T, i)`, `j` and `a`.
    """

    operation: Operation
    target: t.Name
    value: t.Expression
    arguments: list[t.Expression]


class Ownership:
    """The owners in one function, their updates, and the reads that only borrow."""

    def __init__(self, names: Names) -> None:
        self._names = names
        tree = names.module.tree
        updates = {
            node: update
            for node in tree.find_all(t.Assignment)
            if node.keyword == "update" and (update := self._update(node)) and _in_loop(tree, node)
        }
        self.borrows: set[t.Node] = set()
        self.row_borrows: set[t.Node] = set()
        """Reads of a table that keep none of its rows either."""
        self.dictionaries: set[str] = set()
        self._lists: set[str] = set()
        if updates:
            self._survey(tree)
        self.updates = {node: update for node, update in updates.items() if self._pays(update)}
        self.owners = {update.target.name for update in self.updates.values()}
        self.tables = {
            u.target.name for u in self.updates.values() if u.operation == "replace_cell"
        }

    def _pays(self, update: Update) -> bool:
        name = update.target.name
        if name in self.dictionaries:
            return update.operation in _SAFE_ON_DICTIONARIES
        return update.operation != "append" or name in self._lists  # most sums are of numbers

    def _update(self, node: t.Assignment) -> Update | None:
        if node.lazy or not node.name:
            return None
        name, value = node.name.name, t.unwrap(node.value)
        update = None
        match value:
            case t.Infix(operands=[t.Name() as target, part], operators=[Token(kind="+")]):
                if not self._names.project.replacement("op_add"):
                    update = Update("append", target, value, [part])
            case t.Call(arguments=[t.Name() as target, *rest]) if called := self._called(value):
                if called in _OPERATIONS:
                    update = Update(_OPERATIONS[called], target, value, rest)
        if not update or update.target.name != name or _assigns(value):
            return None
        return self._cell_update(update) or update

    def _cell_update(self, update: Update) -> Update | None:
        match update.operation, update.arguments:
            case "replace", [i, t.Call(arguments=[t.Call() as row, j, cell]) as new_row] if (
                self._called(new_row) == "sys/replace_element"
                and self._called(row) == "auto/element"
                and type(table := row.arguments[0]) is t.Name
                and table.name == update.target.name
            ):
                return Update("replace_cell", update.target, update.value, [i, row, j, cell])
        return None

    def _survey(self, tree: t.Tree) -> None:
        """Find the reads that borrow, and the variables that look like Lists or dictionaries."""
        for call in tree.find_all(t.Call):
            called = self._called(call)
            if called not in (*_BORROWING, *_OPERATIONS):
                continue
            first = t.unwrap(call.arguments[0])
            if type(first) is t.Name:
                self._lists.add(first.name)
                if called in ("std/lookup", "std/store"):
                    self.dictionaries.add(first.name)
            if called in _BORROWING and not _assigns(call):
                self.borrows.add(first)
                if called == "auto/length":
                    self.row_borrows.add(first)
                if called != "std/lookup" and self._called(first) == "auto/element":
                    self.row_borrows.add(t.unwrap(first.children()[1]))
        for infix in tree.find_all(t.Infix):
            if tested := tested_for_emptiness(self._names, infix):
                self.borrows.add(t.unwrap(tested))
                self.row_borrows.add(t.unwrap(tested))
        for node in tree.find_all(t.Assignment):
            value = t.unwrap(node.value)
            if type(value) in (t.ListLiteral, t.Text) or self._called(value) in _MAKING_LISTS:
                self._lists.add(node.name.name if node.name else "")

    def _called(self, node: t.Node) -> str:
        return bundled_callee(self._names, node)


def tested_for_emptiness(names: Names, node: t.Infix) -> t.Expression | None:
    """`a`, if `node` is `a == list[]` or `a <> ''`, or the like."""
    match node:
        case t.Infix(
            operands=[tested, t.ListLiteral(items=[]) | t.Text(value="")],
            operators=[Token(kind="==" | "<>")],
        ) if not names.project.replaced_operators & {"op_eq", "op_ne"}:
            return tested
    return None


def _in_loop(tree: t.Tree, node: t.Node) -> bool:
    return any(loop.covers(node) for kind in (t.Loop, t.Each) for loop in tree.find_all(kind))


def _assigns(node: t.Node) -> bool:
    return any(type(inner) is t.Assignment for inner in t.walk(node))
