"""When code is evaluated, and whether it could be evaluated at another time."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from ratlang.names.bindings import BOUND, CONSTANT, LAZY, MUTABLE, UNBOUND, Definition
from ratlang.semantics.liveness import jumps_out_of
from ratlang.syntax import tree as t
from ratlang.syntax.tokens import COMPARISONS
from ratls.analysis.analyzer import Analysis
from ratls.analysis.type_system import types as ty
from ratls.ide.core.change import RefusedError
from ratls.ide.refactor.toolkit.places import Place
from ratls.ide.refactor.toolkit.selection import part_of

_LOGICAL = ("&&", "||")
_LARGEST_SAFE_EXPONENT = 1000
# These give a value for all arguments of the kinds in their `@type`.
_TOTAL_FUNCTIONS = (
    *("auto/as_text", "auto/catenate", "auto/denominator", "auto/length", "auto/numerator"),
    *("auto/reverse", "auto/round", "sys/abs", "sys/modulo", "sys/sign"),
)


class Footprint(NamedTuple):
    """What evaluating some code does, as far as its order with other code matters."""

    reads: frozenset[str]
    writes: frozenset[str]
    has_effect: bool
    """Whether it may read, write, draw a random number, jump, or fail on purpose."""
    can_fail: bool

    @property
    def is_inert(self) -> bool:
        """Whether nothing can tell how often it is evaluated."""
        return not (self.has_effect or self.can_fail or self.writes)

    def commutes_with(self, other: "Footprint") -> bool:
        """Whether the two may be evaluated in either order. If both fail, either error will do."""
        if self.writes & (other.reads | other.writes) or other.writes & self.reads:
            return False
        pairs = ((self, other), (other, self))
        return not any(a.has_effect and (b.has_effect or b.can_fail) for a, b in pairs)


def footprint(analysis: Analysis, *nodes: t.Node) -> Footprint:
    """The footprint of evaluating `nodes`."""
    code = analysis.accesses.of(*nodes)
    effects = analysis.analyzer.effects.of_code(code, analysis.project).effects
    # Within code whose errors are caught, an assignment outlasts a later failure.
    is_seen = not code.writes.isdisjoint(analysis.names.volatile)
    has_effect = bool(effects) or code.reads_any or is_seen or any(map(jumps_out_of, nodes))
    can_fail = any(_can_fail(analysis, inner) for node in nodes for inner in t.walk(node))
    return Footprint(frozenset(code.reads), frozenset(code.writes), has_effect, can_fail)


def is_deferred(analysis: Analysis, parent: t.Node, child: t.Node) -> bool:
    """Whether `parent` may evaluate `child` lazily, and so any number of times."""
    if type(parent) is t.Assignment:
        return parent.lazy
    if type(parent) is t.Call and child is not parent.callee:
        function = analysis.names.function_in(parent.callee)
        index = next(at for at, each in enumerate(parent.arguments) if each is child)
        return not (function and function.signature.known) or function.signature.is_lazy(index)
    return analysis.names.has_lazy_operator(parent)


def may_repeat(analysis: Analysis, parent: t.Node, child: t.Node) -> bool:
    """Whether one evaluation of `parent` may evaluate `child` more than once."""
    is_body = isinstance(parent, t.Loop | t.Each) and child is parent.body
    return is_body or is_deferred(analysis, parent, child)


class Lead(NamedTuple):
    """What happens between the start of some code and the evaluation of a node in it."""

    earlier: list[t.Node]
    """The code that may be evaluated first."""
    is_certain: bool
    """Whether the node is then evaluated exactly once."""


def lead_up_to(analysis: Analysis, place: Place, top: t.Node) -> Lead:
    """What happens in `top` before the node of `place` is evaluated."""
    earlier: list[t.Node] = []
    is_certain = True
    for parent, child in place.steps(top):
        before = [each for each in parent.children() if each.end <= child.start]
        if may_repeat(analysis, parent, child):
            is_certain = False
            before = [each for each in parent.children() if each is not child]
        elif _is_branch(parent, child, is_first=not before):
            is_certain = False
        elif type(parent) is t.Infix and before:
            before = [part_of(parent, 0, len(before))]
        elif type(parent) is t.Call:
            before = [each for each in before if not is_deferred(analysis, parent, each)]
        bound = parent.name if isinstance(parent, t.Assignment | t.Each) else None
        earlier += [each for each in before if each is not bound]
    return Lead(earlier, is_certain)


def _is_branch(parent: t.Node, child: t.Node, *, is_first: bool) -> bool:
    if type(parent) is t.Choice:
        return child not in (parent.test, parent.subject, *parent.arms[:1])
    is_logical = type(parent) is t.Infix and parent.operators[0].kind in _LOGICAL
    return not is_first and (is_logical or isinstance(parent, t.If | t.Arm))


def can_run_first(analysis: Analysis, place: Place, nodes: Sequence[t.Node]) -> bool:
    """Whether `nodes`, which `place` evaluates first, could run just before its statement."""
    lead, moved = lead_up_to(analysis, place, place.statement.node), footprint(analysis, *nodes)
    is_free = moved.commutes_with(footprint(analysis, *lead.earlier))
    is_in_definition = any(
        type(parent) is t.Assignment and parent.lazy
        for parent, _ in place.steps(place.statement.node)
    )
    return is_free and not is_in_definition and (lead.is_certain or moved.is_inert)


def refuse_regrouping(analysis: Analysis, place: Place) -> None:
    """Refuse operands from the middle of a chain, unless parentheses around them change nothing."""
    chain, part = place.holder, place.node
    if type(chain) is not t.Infix or part in chain.operands or part.start == chain.start:
        return
    symbol = [each for each in chain.operators if each.end <= part.start][-1].kind
    if not analysis.names.operator_functions(chain):
        is_product = symbol == "*" and not footprint(analysis, part).has_effect
        is_sum = symbol == "+" and all(_is(analysis, each, ty.RAT) for each in chain.operands)
        if symbol in _LOGICAL or is_product or is_sum:
            return
    raise RefusedError(
        f"`{symbol}` groups to the left, so this is not an expression of its own."
        + " On a List it appends." * (symbol == "+")
    )


@lru_cache(maxsize=2)
def definitions_by_statement(analysis: Analysis) -> dict[t.Node | None, Definition]:
    """The definition or the update that each statement makes."""
    return {each.statement: each for each in analysis.names.definitions}


def is_valid(definition: Definition) -> bool:
    """Whether a definition's name is sure to be unbound, or an update's to be mutable."""
    wanted = MUTABLE if definition.kind == "update" else UNBOUND
    return definition.previous.facts & (UNBOUND | CONSTANT | MUTABLE) == wanted


def _can_fail(analysis: Analysis, node: t.Node) -> bool:
    """Whether `node` itself may fail or never end, if all that is inside it gives a value."""
    if analysis.names.operator_functions(node):
        return True
    match node:
        case t.Name():
            state = analysis.names.reads.get(node)
            return bool(state and (state.facts & (UNBOUND | LAZY) or not state.facts & BOUND))
        case t.Prefix():
            return node.operator.kind == "-" and not _is(analysis, node.operand, ty.RAT)
        case t.Infix():
            return not _is_total_operation(analysis, node)
        case t.Call():
            return not _is_total_call(analysis, node)
        case t.Choice():
            return isinstance(node.test, t.Node)
        case t.Assignment():
            definition = definitions_by_statement(analysis).get(node)
            return not (definition and is_valid(definition))
    return isinstance(node, t.Loop | t.Each | t.Invalid)


def _is_total_operation(analysis: Analysis, node: t.Infix) -> bool:
    symbols, (first, *others) = {each.kind for each in node.operators}, node.operands
    if symbols <= {*COMPARISONS, *_LOGICAL} or (symbols == {"+"} and _is(analysis, first, ty.LIST)):
        return True
    if symbols == {"^"}:
        exponent = analysis.constants.integer(others[0])
        if exponent is None or abs(exponent) > _LARGEST_SAFE_EXPONENT:
            return False
    return all(_is(analysis, each, ty.RAT) for each in node.operands)


def _is_total_call(analysis: Analysis, call: t.Call) -> bool:
    function = analysis.names.callee(call)
    if not (function and function.signature.accepts(len(call.arguments))):
        return False
    need = analysis.summary_of(function).need
    return (function.traits.tests_type or function.is_builtin(*_TOTAL_FUNCTIONS)) and all(
        _is(analysis, each, need(index)) for index, each in enumerate(call.arguments)
    )


def _is(analysis: Analysis, node: t.Node, kinds: ty.Kinds) -> bool:
    """Whether the value is proven to be of these kinds. Nothing enforces a `@type`."""
    return ty.is_within(ty.proven(analysis.inference.types.get(node, ty.ANY)), kinds)
