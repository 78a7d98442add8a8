"""Tells from the tree alone that a script holds no trap, so that `rat` needs no checker."""

import re

from ratlang.names.bindings import Names
from ratlang.syntax import tree as t
from ratlang.syntax.ratios import unsigned

_BELOW_ONE = r"1[eE]-\d+|0\.\d*|1/\d+"
_NUMBER_TYPES = ("Rat", "Int", "Bool", "Char")


def may_hold_trap(names: Names) -> bool:
    """Whether one of the rules for traps could report anything."""
    tree = names.module.tree
    conditions = [node.condition for node in tree.find_all(t.If)]
    conditions += [node.operand for node in tree.find_all(t.Prefix) if node.operator.kind == "!"]
    for choice in tree.find_all(t.Choice):
        conditions += [arm.guard for arm in choice.arms if not choice.subject]
    for chain in tree.find_all(t.Infix):
        if _has_misleading_ratio(chain) or _may_append_list(chain, names):
            return True
        if chain.operators[0].kind in ("&&", "||"):
            conditions += chain.operands
    for call in tree.find_all(t.Call):
        function = names.function_in(call.callee)
        if function and function.is_builtin("auto/must"):
            conditions += call.arguments[:1]
        elif function and function.is_approximation:
            eps = call.arguments[len(function.signature.named) - 1 :]
            if eps and not re.fullmatch(_BELOW_ONE, names.module.source[eps[0]]):
                return True
    if conditions and names.project.replaced_operators:
        return True
    return not all(_is_test(node, names) for node in conditions)


def _has_misleading_ratio(chain: t.Infix) -> bool:
    pairs = zip(chain.operators, chain.operands[1:], strict=True)
    suspects = [unsigned(operand) for operator, operand in pairs if operator.kind in ("/", "^")]
    if chain.operators[0].kind == "^":
        suspects.append(chain.operands[0])
    return any(type(node) is t.Number and "/" in node.text for node in suspects)


def _may_append_list(chain: t.Infix, names: Names) -> bool:
    """Whether something that may be a List is added to another."""
    pairs = zip(chain.operators, chain.operands[1:], strict=True)
    added = (operand for operator, operand in pairs if operator.kind == "+")
    return any(_may_be_list(node, names) for node in added) and (
        _may_be_list(chain.operands[0], names)
    )


def _may_be_list(node: t.Expression, names: Names) -> bool:
    if names.project.replaced_operators:
        return True
    node = t.unwrap(node)
    if type(node) is t.Infix and node.operators[0].kind in ("+", "-"):
        return _may_be_list(node.operands[0], names)
    if type(node) is t.Infix:
        return node.operators[0].kind in ("&&", "||")
    if type(node) is t.Name:  # the checker knows nothing of an earlier entry's variable
        return node.name == "args" or any(each.name == node.name for each in names.definitions)
    return type(node) not in (t.Number, t.Prefix) and _result(node, names) not in _NUMBER_TYPES


def _is_test(node: t.Expression, names: Names) -> bool:
    """Whether a condition is 0 or 1, or is made of conditions that are looked at on their own."""
    node = t.unwrap(node)
    if type(node) is t.Infix:
        return node.operators[0].kind not in ("+", "-", "*", "/", "^")
    if type(node) is t.Prefix:
        return node.operator.kind == "!"
    return names.module.source[node] in ("0", "1") or _result(node, names) == "Bool"


def _result(node: t.Expression, names: Names) -> str:
    """The declared type of a call of a bundled function."""
    function = names.callee(node) if type(node) is t.Call else None
    declared = function.doc.declared if function and function.bundled else None
    return str(declared.result) if declared else ""
