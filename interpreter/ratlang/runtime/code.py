"""Code as a value, and the values of literals in code."""

from ratlang.project.module import Module
from ratlang.runtime.arithmetic import read_number
from ratlang.runtime.printing import show
from ratlang.runtime.values import Value, from_string
from ratlang.syntax.tree import Node, Number, Text
from ratlang.syntax.unparse import unparse


class Expression:
    """An unevaluated statement, made by `parse` or `variable`."""

    def __init__(self, module: Module) -> None:
        self.module = module
        self.tree = module.tree.statements[0]

    def __repr__(self) -> str:
        return show_tree(self.tree)


def literal_value(node: Number | Text) -> Value:
    """The Rat or the Text that a literal stands for."""
    return read_number(node.text) if isinstance(node, Number) else from_string(node.value)


def show_tree(tree: Node) -> str:
    """The printed form of unevaluated code."""
    return unparse(tree, lambda node: show(literal_value(node)))
