"""Finds the variables whose List can be changed in place, because nothing else refers to it.

A variable that a loop updates from itself, as in `update L = replace_element(L, i, 0)`, is an
*owner*. After enough such updates in a row to pay for a copy, it *claims* one, and further updates
write straight into that. It gives that up at any read that might keep the List. A read that is
done with the List at once, such as `element(L, i)`, only *borrows* it.

A *table*, a List of rows, owns its rows in the same way, one by one, until a row is read other
than to borrow it.
"""

from collections import defaultdict
from collections.abc import Iterator
from heapq import merge
from operator import attrgetter
from typing import Literal, NamedTuple, cast

from ratlang.compiler.fast_paths import bundled_callee
from ratlang.names.bindings import Names
from ratlang.syntax import tree as t
from ratlang.syntax.tokens import Token

# An array's cells start at index 1, so that a position is an index; a queue's start moves; a
# dictionary has a key index to keep up, and a heap an order. So each has its own operations.
Kind = Literal["array", "queue", "dictionary", "heap"]
_AT_THE_FRONT = {"prepend", "keep_rest", "drop_first"}
_DROPPING_ONE = {"keep_start": "drop_last", "keep_rest": "drop_first"}
_REPLACING = {"replace", "replace_cell", "replace_two"}
_OPERATIONS: dict[Kind, set[str]] = {
    "array": {"append", "extend", "keep_start", "drop_last", *_REPLACING},
    "queue": {"append", "extend", "keep_start", "drop_last", *_AT_THE_FRONT},
    "dictionary": {"append", "extend", "store"},
    "heap": {"heap_push", "heap_pop"},
}

_BORROWING = ("auto/element", "auto/length", "std/lookup")
_FROM_A_LIST = ("auto/catenate", "auto/reverse", "auto/sublist", "std/store", "sys/replace_element")
_MAKING_LISTS = (*_FROM_A_LIST, "auto/as_text", "std/range", "std/repeat")


class Update(NamedTuple):
    """An update of `target` to `value`, which is an `operation` on it and on `arguments`.

    `replace_cell` is `replace_element(T, i, replace_element(element(T, i), j, a))`, and its
    arguments are `i`, `element(T, i)`, `j` and `a`. `replace_two` is a swap or the like,
    `replace_element(replace_element(L, i, a), j, b)`, and has the arguments of the outer call.
    """

    operation: str
    target: t.Name
    value: t.Expression
    arguments: list[t.Expression]


class Ownership:
    """The owners in one function, their updates, and the reads that only borrow."""

    def __init__(self, names: Names) -> None:
        self._names = names
        self.owners: dict[str, Kind] = {}
        self.tables: set[str] = set()
        self.updates: dict[t.Assignment, Update] = {}
        self.borrows: set[t.Node] = set()
        self.row_borrows: set[t.Node] = set()
        """Reads of a table that keep none of its rows either."""
        self._lists: set[str] = set()
        self._dictionaries: set[str] = set()

        tree = names.module.tree
        by_name: dict[str, dict[t.Assignment, Update]] = defaultdict(dict)
        for node in _updates_in_loops(tree):
            if update := self._as_update(node):
                by_name[update.target.name][node] = update
        if by_name:
            self._classify_reads(tree)
        for name, updates in by_name.items():
            self._add_owner(name, updates)

    def _add_owner(self, name: str, updates: dict[t.Assignment, Update]) -> None:
        """Make `name` an owner, of the kind that suits its updates."""
        operations = {update.operation for update in updates.values()}
        if operations == {"append"} and name not in self._lists:
            return  # most sums are of numbers
        kind: Kind = "array"
        if name in self._dictionaries:
            kind = "dictionary"
        elif operations & _OPERATIONS["heap"]:
            kind = "heap"
        elif operations & _AT_THE_FRONT and not operations & _REPLACING:
            kind = "queue"
        self.owners[name] = kind
        self.updates |= {n: u for n, u in updates.items() if u.operation in _OPERATIONS[kind]}
        if "replace_cell" in operations:
            self.tables.add(name)

    def _as_update(self, node: t.Assignment) -> Update | None:
        """`node` as an Update, if it changes its own variable in a way that can go in place."""
        value = t.unwrap(node.value)
        if node.lazy or not node.name or _assigns(value):
            return None
        parts: list[t.Expression] = []
        called = self._called(value)
        if type(value) is t.Call:
            parts = value.arguments
        elif type(value) is t.Infix and not self._names.project.replacement("op_add"):
            called, parts = "".join(token.kind for token in value.operators), value.operands
        match called, parts:
            case "auto/catenate", [t.ListLiteral(items=[first]), t.Name() as target]:
                update = Update("prepend", target, value, [first])
            case "sys/replace_element", [
                t.Call(arguments=[t.Name() as target, *_]) as inner,
                *_,
            ] if self._called(inner) == called:
                update = Update("replace_two", target, value, parts)
            case _, [t.Name() as target, *rest] if operation := _operation(called, rest):
                if rest and self._is_one_shorter(rest[-1], target.name):
                    operation = _DROPPING_ONE.get(operation, operation)
                update = Update(operation, target, value, rest)
            case _:
                return None
        return (self._as_cell_update(update) or update) if target.name == node.name.name else None

    def _is_one_shorter(self, node: t.Expression, name: str) -> bool:
        """Whether `node` is `length(name) - 1`."""
        match node:
            case t.Infix(
                operands=[t.Call(arguments=[t.Name() as measured]) as call, t.Number(text="1")],
                operators=[Token(kind="-")],
            ) if not self._names.project.replacement("op_sub"):
                return measured.name == name and self._called(call) == "auto/length"
        return False

    def _as_cell_update(self, update: Update) -> Update | None:
        """`update` as a `replace_cell`, if it has that shape."""
        match update.operation, update.arguments:
            case "replace", [i, t.Call(arguments=[t.Call() as row, j, cell]) as new_row] if (
                self._called(new_row) == "sys/replace_element"
                and self._called(row) == "auto/element"
                and type(table := row.arguments[0]) is t.Name
                and table.name == update.target.name
            ):
                return Update("replace_cell", update.target, update.value, [i, row, j, cell])
        return None

    def _classify_reads(self, tree: t.Tree) -> None:
        """Find the reads that borrow, and the variables that look like Lists or dictionaries."""
        for call in tree.find_all(t.Call):
            called = self._called(call)
            if called not in (*_BORROWING, *_FROM_A_LIST):
                continue
            first = t.unwrap(call.arguments[0])
            if type(first) is t.Name:
                self._lists.add(first.name)
                if called in ("std/lookup", "std/store"):
                    self._dictionaries.add(first.name)
            if called in _BORROWING and not _assigns(call):
                self.borrows.add(first)
                if called == "auto/length":
                    self.row_borrows.add(first)
                is_row = type(first) is t.Call and self._called(first) == "auto/element"
                if is_row and called != "std/lookup":
                    self.row_borrows.add(t.unwrap(cast("t.Call", first).arguments[0]))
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


def _operation(called: str, arguments: list[t.Expression]) -> str:
    """The operation that a function or operator does on a List, or else the empty string."""
    match called, [node.text if type(node) is t.Number else "" for node in arguments]:
        case "+", _:
            return "append"
        case "auto/catenate", _:
            return "extend"
        case "sys/replace_element", _:
            return "replace"
        case "std/store", _:
            return "store"
        case "std/heap_push" | "std/heap_pop", _:
            return called.removeprefix("std/")
        case ("auto/sublist", ["1", _]) | ("std/take", _):
            return "keep_start"
        case "auto/sublist", ["2", _]:
            return "keep_rest"
        case ("std/drop", ["1"]) | ("sys/without_sublist", ["1", "1"]):
            return "drop_first"
    return ""


def tested_for_emptiness(names: Names, node: t.Infix) -> t.Expression | None:
    """`a`, if `node` is `a == list[]` or `a <> ''`, or the like."""
    match node:
        case t.Infix(
            operands=[tested, t.ListLiteral(items=[]) | t.Text(value="")],
            operators=[Token(kind="==" | "<>")],
        ) if not names.project.replaced_operators & {"op_eq", "op_ne"}:
            return tested
    return None


def _updates_in_loops(tree: t.Tree) -> Iterator[t.Assignment]:
    loops = sorted(tree.loops, key=attrgetter("start"))
    looping_until = 0
    for node in merge(loops, tree.find_all(t.Assignment), key=attrgetter("start")):
        if type(node) is not t.Assignment:
            looping_until = max(looping_until, node.end)
        elif node.keyword == "update" and node.start < looping_until:
            yield node


def _assigns(node: t.Node) -> bool:
    return any(type(inner) is t.Assignment for inner in t.walk(node))
