"""Where the value of a statement goes: to the caller, or nowhere."""

from collections.abc import Iterator

from ratlang.names.bindings import Names
from ratlang.syntax import tree as t


def branches(node: t.Node) -> list[t.Node]:
    """The bodies among which a conditional chooses. Any other node has none."""
    if type(node) is t.If:
        return [node.then, node.otherwise] if node.otherwise else [node.then]
    if type(node) is t.Choice:
        bodies: list[t.Node] = [arm.body for arm in node.arms]
        return [*bodies, node.otherwise] if node.otherwise else bodies
    return []


def tails(node: t.Node) -> Iterator[t.Node]:
    """The statements in tail position: those whose value may become that of `node`."""
    pending = [node]
    while pending:
        node = pending.pop()
        if isinstance(node, t.Block):
            pending += node.executable[-1:]
        elif type(node) is t.If or type(node) is t.Choice:
            pending += reversed(branches(node))
        else:
            yield node


def dropped_statements(tree: t.Tree) -> list[t.Node]:
    """The statements whose value nothing takes: all but a block's last, and a loop body's last."""
    found: list[t.Node] = [*tree.executable[:-1]]
    for block in tree.find_all(t.Block):
        found += block.statements[:-1]
    for loop in tree.loops:
        found += loop.body.statements[-1:]
    return found


def valueless_ending(names: Names) -> t.Node | None:
    """The function's last statement, if it can only give 0 because it is a loop or an assignment.

    A loop with a `return` in it is a search, whose 0 means that nothing was found.
    """
    tree = names.module.tree
    endings = [*tails(tree)]
    if not endings or not all(type(node) in (t.Loop, t.Each, t.Assignment) for node in endings):
        return None
    last = tree.executable[-1]
    is_search = any(node.value and last.covers(node) for node in tree.find_all(t.Return))
    return None if is_search or last in names.dead_ends else last
