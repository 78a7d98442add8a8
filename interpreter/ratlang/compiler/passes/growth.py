"""Growth: decides which sums and products have their size tested, so that large ones go to GMP.

For `function (a, b); if a * b > 9 { a * a } else { 0 }`:

    before                              after
    %1 = *(a, b)                        %1 = *[small](a, b)
    %2 = >(%1, 9)                       %2 = >(%1, 9)
    if %2:                              if %2:
        %3 = *(a, a)                        %3 = *[tested](a, a)
        return %3                           return %3
    return 0                            return 0

A test costs as much as the arithmetic, so it is left out where it cannot pay:

- A product is not tested if it is used up at once, as by a comparison or by `modulo`. Nor is a
  small multiple, unless it is multiplied again and again and serves as no position.
- A sum is tested only if it can double in each round, as `update c = a + b` can where `a` and `b`
  both come from `c`. Any other sum gains one bit each time the rounds double. A sum that is only
  stored in a List is not tested: memory runs out long before GMP would add such cells much quicker.

It is sound because the test never changes a value. The test also enforces the limit on a number's
size, but only repeated products of large numbers can reach that, and each of those is tested.
"""

from collections import defaultdict

from ratlang.compiler.ir import nodes as ir
from ratlang.compiler.ir.lowering import COMPARISONS
from ratlang.compiler.ir.nodes import Operand
from ratlang.compiler.passes.operations import POSITIONS

_SUMS = ("+", "-", "negate")
_STORING = ("replace", "replace_cell", "store")
_SMALL_FACTOR = 2**30


def place_size_tests(function: ir.Function) -> None:
    """Give each product the fact `small` or `tested`, and some sums the fact `tested`."""
    statements = ir.walk(function.body)
    prims = [statement for statement in statements if isinstance(statement, ir.Prim)]
    positions = {prim.operands[POSITIONS[prim.op]] for prim in prims if prim.op in POSITIONS}
    lasting: set[Operand] = set()  # values whose size passes on to a later statement
    computed_with: set[Operand] = set()  # the same, other than by being stored in a List
    for statement in reversed(statements):
        target, op = statement.target, statement.op if isinstance(statement, ir.Prim) else ""
        is_lasting = bool(target and (target.name or target in lasting))
        if op in _SUMS and target in positions:
            positions.update(statement.operands)
        if op in _SUMS and not is_lasting:
            continue
        operands = _size_sources(statement)
        lasting.update(operands)
        computed_with.update(operands[:1] if op in _STORING else operands)
        if isinstance(statement, ir.Prim) and op == "*":
            statement.facts = {"tested" if is_lasting else "small"}
    products = {prim.target for prim in prims if prim.op == "*"}
    cycles = _components(function, statements)
    for prim in prims:
        target, operands = prim.target, prim.operands
        fed_back = [o for o in operands if o in cycles and cycles[o] is cycles.get(target)]
        is_multiple = prim.op == "*" and any(map(_is_small, operands))
        is_doubling = prim.op in ("+", "-") and len(fed_back) == 2 and not prim.kind
        if is_multiple and (target in positions or not fed_back):
            prim.facts = {"small"}
        elif is_doubling and target in computed_with and products.isdisjoint(operands):
            prim.facts = {"tested"}


def _is_small(operand: Operand) -> bool:
    is_int = type(operand) is ir.Const and type(operand.value) is int
    return is_int and abs(operand.value) < _SMALL_FACTOR  # type: ignore[union-attr]


def _size_sources(statement: ir.Statement) -> list[Operand]:
    """The operands whose size can pass on to a statement's result."""
    op = statement.op if isinstance(statement, ir.Prim) else ""
    if op in COMPARISONS or op in ("length", "range"):
        return []
    used_up = 0 if op == "modulo" else POSITIONS.get(op)
    return [operand for index, operand in enumerate(statement.operands) if index != used_up]


def _components(function: ir.Function, statements: ir.Block) -> dict[Operand | None, Operand]:
    """The strongly connected components of the data flow: each variable's representative."""
    forwards: dict[Operand, list[Operand]] = defaultdict(list)
    backwards: dict[Operand, list[Operand]] = defaultdict(list)
    for statement in statements:
        flows = [(source, statement.target) for source in _size_sources(statement)]
        if type(statement) is ir.Call and statement.function is function.place.module:
            flows += zip(statement.operands, function.parameters, strict=False)
        for source, target in flows:
            if target and type(source) is ir.Var:
                forwards[source].append(target)
                backwards[target].append(source)
    finished: list[Operand] = []  # this is Kosaraju's algorithm
    seen: set[Operand] = set()
    components: dict[Operand | None, Operand] = {}

    def visit(variable: Operand) -> None:
        if variable not in seen:
            seen.add(variable)
            for target in forwards.get(variable, ()):
                visit(target)
            finished.append(variable)

    def gather(variable: Operand, representative: Operand) -> None:
        if variable not in components:
            components[variable] = representative
            for source in backwards.get(variable, ()):
                gather(source, representative)

    for variable in forwards:
        visit(variable)
    for variable in reversed(finished):
        gather(variable, variable)
    return components
