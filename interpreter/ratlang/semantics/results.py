"""Which statements give a block its value, and whose value is dropped."""

from collections.abc import Iterator

from ratlang.syntax import tree as t


def branches(node: t.Node) -> list[t.Node]:
    """The bodies among which a conditional chooses. Any other node has none."""
    bodies = t.arm_bodies(node) if isinstance(node, t.If | t.Choice) else []
    return [body for body in bodies if body]


def results(*nodes: t.Node) -> Iterator[t.Node]:
    """The statements in tail position: those whose value may become that of one of `nodes`.

    It looks into blocks and conditionals, also within parentheses. Any other statement is given as
    it is written, parentheses included, and so is an empty block. A missing `else` gives nothing.
    """
    pending = [*reversed(nodes)]
    while pending:
        node = pending.pop()
        if isinstance(node, t.Block) and (statements := node.executable):
            pending.append(statements[-1])
        elif isinstance(inner := t.unwrap(node), t.If | t.Choice):
            pending += reversed(branches(inner))
        else:
            yield node


def function_results(tree: t.Tree) -> Iterator[t.Node]:
    """The statements and the operands of `return` whose value a call may give."""
    return results(tree, *(node.value for node in tree.find_all(t.Return) if node.value))


def dropped_statements(tree: t.Tree) -> list[t.Node]:
    """The statements whose value nothing takes: all but a block's last, and a loop body's last."""
    found: list[t.Node] = [*tree.executable[:-1]]
    for block in tree.find_all(t.Block):
        found += block.statements[:-1]
    for loop in tree.loops:
        found += loop.body.statements[-1:]
    return found
