"""The statements that make up the body of a function or of an arm."""

from ratlang.compiler.mode import Site
from ratlang.syntax import tree as t


def statements_of(site: Site) -> list[Site]:
    """The statements directly in a function or an arm. Any other Site has none."""
    body: t.ArmBody = None
    if site.kind == "function" and isinstance(site.node, t.Tree):
        body = site.node
    elif site.kind == "arm" and isinstance(site.node, t.If | t.Choice):
        body = t.arm_bodies(site.node)[site.arm]
    nodes = body.executable if isinstance(body, t.Block) else [body] if body else []
    return [Site(site.module, "statement", node) for node in nodes]
