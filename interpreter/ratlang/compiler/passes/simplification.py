"""Simplification: turns calls of common natives into primitives, and removes needless steps.

It propagates constants and copies, folds constants, and reads an element only once. It also spares
values that are made only to be taken apart: the fraction in `floor(a / b)`, or the List in
`max(list[a, b])`.

For `function (L, a); use std floor; let two = 2; element(L, floor(a / two))`:

    before                              after
    two = 2                             two = 2
    %1 = /(a, two)                      %1 = floor_divide(a, 2)
    %2 = call std/floor(%1)             %2 = element(L, %1)
    %3 = call auto/element(L, %2)       return %2
    return %3

It is sound because no statement that can fail moves or goes, unless the same one has already
succeeded, and a value changes its form only if it is in a temporary that has one reader.
"""

from collections.abc import Hashable

from ratlang.compiler.ir import nodes as ir
from ratlang.compiler.ir.nodes import Const, Operand, Var
from ratlang.compiler.ir.usage import Usage
from ratlang.compiler.passes.rewriter import Rewriter
from ratlang.runtime.arithmetic import OPERATIONS, fold
from ratlang.runtime.keys import hashable
from ratlang.runtime.values import List

# The natives that become primitives, with the name of each.
PRIMITIVES = {
    "auto/as_text": "as_text",
    "auto/catenate": "catenate",
    "auto/element": "element",
    "auto/length": "length",
    "auto/must": "must",
    "auto/sublist": "sublist",
    "std/ceil": "ceil",
    "std/drop": "drop",
    "std/floor": "floor",
    "std/heap_pop": "heap_pop",
    "std/heap_push": "heap_push",
    "std/lookup": "lookup",
    "std/max": "max",
    "std/min": "min",
    "std/store": "store",
    "std/take": "take_first",
    "std/without_key": "without_key",
    "sys/abs": "abs",
    "sys/is_int": "is_int",
    "sys/is_list": "is_list",
    "sys/modulo": "modulo",
    "sys/replace_element": "replace",
    "sys/without_sublist": "without_sublist",
}
_NEVER_FAILING = ("list", "key", "key_of_items", "as_bool", "function")
_LONGEST_KEY = 4


def simplify(function: ir.Function) -> None:
    """Simplify a function in place."""
    simplifier = _Simplifier(Usage(function))
    simplifier.run(function.body)
    simplifier.remove_unused(function.body)


def _is_int(operand: Operand, value: int) -> bool:
    return type(operand) is Const and type(operand.value) is int and operand.value == value


def _as_list(operand: Operand) -> List | None:
    return operand.value if type(operand) is Const and type(operand.value) is List else None


def _computation(prim: ir.Prim) -> Hashable:
    """What `prim` computes, if its result is worth taking from an earlier one that is the same."""
    parts = [o.value if type(o) is Const and type(o.value) is int else o for o in prim.operands]
    is_offset = prim.op in ("+", "-") and type(parts[1]) is int
    return (prim.op, *parts) if is_offset or prim.op in ("element", "length", "key") else None


class _Simplifier(Rewriter):
    def __init__(self, usage: Usage) -> None:
        super().__init__()
        self._usage = usage
        self._makers: dict[Operand, ir.Prim] = {}
        self._earlier: dict[Hashable, ir.Prim] = {}
        self._harmless: set[ir.Statement] = set()

    def rewrite(self, statement: ir.Statement) -> None:
        if type(statement) not in (ir.Closure, ir.Mark):  # which need the variables themselves
            propagated = [*map(self._propagated, statement.operands)]
            if propagated != statement.operands:
                self._set_operands(statement, *propagated)
        if type(statement) is ir.Call:
            function, name = statement.function, statement.function.qualified_name
            if name in PRIMITIVES and function.is_builtin(name):
                place, target, operands = statement.place, statement.target, statement.operands
                statement = ir.Prim(place, target, operands, PRIMITIVES[name], function)
        if type(statement) is ir.Prim:
            self._prim(statement)
        elif type(statement) is ir.Assign:
            self._assign(statement)
        else:
            self.emit(statement)

    def remove_unused(self, block: ir.Block) -> None:
        """Remove the statements that cannot fail, and set a temporary that nothing reads."""
        usage, kept = self._usage, []
        for statement in reversed(block):
            for inner in statement.blocks():
                self.remove_unused(inner)
            is_harmless = type(statement) is ir.Assign or statement in self._harmless
            target = statement.target
            if is_harmless and target and usage.is_temporary(target) and not usage.reads[target]:
                self._set_operands(statement)
            else:
                kept.append(statement)
        block[:] = reversed(kept)

    def _set_operands(self, statement: ir.Statement, *operands: Operand) -> None:
        reads = self._usage.reads
        for operand in statement.operands:
            reads[operand] -= 1
        for operand in operands:
            reads[operand] += 1
        statement.operands = [*operands]

    def _propagated(self, operand: Operand) -> Operand:
        """What `operand` is a copy of. A rat variable is only replaced by a constant."""
        copy = self.definition(operand)
        if type(copy) is ir.Assign:
            source = copy.operands[0]
            if type(source) is Const or self._usage.is_temporary(operand):
                return source
        return operand

    def _assign(self, assign: ir.Statement) -> None:
        """Emit a copy, or else let the statement before it write to the target itself."""
        source, previous = assign.operands[0], self.output[-1] if self.output else None
        is_direct = isinstance(previous, ir.Prim | ir.Call) and previous.target is source
        if previous and is_direct and self._usage.is_private(source):
            previous.target = assign.target
            self._note(self.output.pop())
        elif source is not assign.target:
            self.emit(assign)

    def _note(self, statement: ir.Statement) -> None:
        """Emit a statement, and remember it for later rules."""
        self.emit(statement)
        if type(statement) is ir.Prim and statement.target:
            self._makers[statement.target] = statement
            if computation := _computation(statement):
                self._earlier[computation] = statement
            if statement.op in _NEVER_FAILING:
                self._harmless.add(statement)

    def _prim(self, prim: ir.Prim) -> None:
        result = self._result_of(prim)
        if result is None:
            self._specialise(prim)
            self._note(prim)
        else:
            self._set_operands(prim, result)
            self._assign(ir.Assign(prim.place, prim.target, prim.operands))

    def _private(self, operand: Operand, *ops: str) -> ir.Prim | None:
        """The primitive, among `ops`, that sets `operand` for this reader alone."""
        maker = self._makers.get(operand) if self._usage.is_private(operand) else None
        return maker if maker and maker.op in ops else None

    def _result_of(self, prim: ir.Prim) -> Operand | None:
        """An operand that can stand for the result of `prim`, if there is one."""
        op, operands = prim.op, prim.operands
        earlier = self._earlier.get(_computation(prim))
        if earlier and earlier.target and self.definition(earlier.target) is earlier:
            return earlier.target
        match op, operands:
            case _, [Const(value=a), Const(value=b)] if op in OPERATIONS:
                value = fold(op, a, b)
                return None if value is None else Const(value)
            case "element", [Const(value=List() as items), Const(value=int() as position)]:
                return Const(items.at(position)) if 0 < position <= items.size else None
            case "key", [Const(value=value)]:
                return Const(hashable(value))
            case "==", [value, one] if _is_int(one, 1) and (made := self.prim(value, "as_bool")):
                return made.operands[0]
            case "iterable", [items]:
                return self._as_sequence(items)
            case "floor" | "ceil", [quotient] if maker := self._private(quotient, "/"):
                maker.op = f"{op}_divide"
                return quotient
            case "min" | "max", [items] if maker := self._private(items, "list"):
                if len(maker.operands) > 1:
                    maker.op = "least" if op == "min" else "greatest"
                    return items
            case "key", [items] if maker := self._private(items, "list"):
                if len(maker.operands) <= _LONGEST_KEY:
                    maker.op = "key_of_items"
                    return items
        return None

    def _as_sequence(self, items: Operand) -> Operand | None:
        """A Python sequence of the elements of a List, if that List need not be made."""
        if constant := _as_list(items):
            elements = constant.elements()
            return Const(elements if type(elements) is bytes else tuple(elements))
        maker = self._private(items, "list", "as_text", "extend")
        if maker and maker.op != "extend":
            maker.op = "sequence" if maker.op == "list" else "printed"
        elif maker and (start := self._as_sequence(maker.operands[0])):
            maker.op, maker.operands[0] = "joined_sequences", start
        else:
            return None
        return items

    def _specialise(self, prim: ir.Prim) -> None:
        """Change `prim` to a narrower operation, if its operands allow that."""
        match prim.op, prim.operands:
            case "==" | "<>", [a, b] if (items := _as_list(b)) and not items.size:
                self._change(prim, "is_empty" if prim.op == "==" else "is_not_empty", a)
            case "lookup" | "store", [items, key, value] if "hashed" not in prim.facts:
                self._usage.writes[hashed := Var()] = 1
                self._set_operands(prim, items, hashed, value)
                self._usage.reads[key] += 1
                self._prim(ir.Prim(prim.place, hashed, [key], "key"))
                self._set_operands(prim, items, self._propagated(hashed), value)
                prim.facts = {"hashed"}
            case "catenate", [first, second]:
                literal, constant = self.prim(first, "list"), _as_list(first)
                if sequence := self._as_sequence(second):
                    self._change(prim, "extend", first, sequence)
                elif literal and len(literal.operands) == 1 and self._usage.is_private(first):
                    self._change(prim, "prepend", second, literal.operands[0])
                elif constant and constant.size == 1:
                    self._change(prim, "prepend", second, Const(constant.at(1)))
            case "sublist", [_, start, _] if _is_int(start, 1):
                self._shorten(prim, "drop_last", "keep_start")
            case "sublist", [_, start, _] if _is_int(start, 2):
                self._shorten(prim, "drop_first", "keep_rest")
            case "take_first", _:
                self._shorten(prim, "drop_last", "keep_start")
            case "drop" | "without_sublist", [_, *counts] if all(_is_int(c, 1) for c in counts):
                prim.op = "drop_one"

    def _shorten(self, prim: ir.Prim, by_one: str, by_any: str) -> None:
        """Choose between two operations, by whether the last operand is the List's length - 1."""
        *others, count = prim.operands
        less = self.prim(count, "-")
        length = less and _is_int(less.operands[1], 1) and self.prim(less.operands[0], "length")
        if less and length and length.operands[0] is others[0]:
            self._harmless.add(less)
            self._change(prim, by_one, *others)
        else:
            prim.op = by_any

    def _change(self, prim: ir.Prim, op: str, *operands: Operand) -> None:
        prim.op = op
        self._set_operands(prim, *operands)
