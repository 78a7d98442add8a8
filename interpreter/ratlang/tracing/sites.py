"""The places in a module that can have a probe."""

from ratlang.base.limits import deep_recursion
from ratlang.compiler.mode import Site, SiteKind
from ratlang.names.bindings import Names
from ratlang.names.flow import resolve
from ratlang.project.bundled import TREE_MAKERS
from ratlang.project.module import Module
from ratlang.project.project import Project, root_of_file
from ratlang.syntax import tree as t


def sites(module: Module) -> list[Site]:
    """The Sites of a module, outer ones first, found without compiling it.

    Arguments are left out, since only a call knows which of them are lazy. An `else` has its Site
    even if it is missing.
    """
    found = [Site(module, "function", module.tree)]
    kinds: dict[t.Node, SiteKind] = {}
    for node in t.walk(module.tree):
        if node in kinds:
            found.append(Site(module, kinds[node], node))
        match node:
            case t.Block():
                kinds |= dict.fromkeys(node.executable, "statement")
            case t.Arm():
                kinds[node.guard] = "guard"
                if not isinstance(node.body, t.Block):
                    kinds[node.body] = "statement"
            case t.Assignment(lazy=True):
                kinds[node.value] = "lazy"
            case t.If() | t.Choice():
                found += [Site(module, "arm", node, arm) for arm in range(len(t.arm_bodies(node)))]
            case t.Loop() | t.Each():
                found.append(Site(module, "round", node))
    return found


def runnable_sites(module: Module) -> list[Site]:
    """The Sites of a module, without those in quoted code."""
    project = Project(root_of_file(module.path) if module.path else None)
    with deep_recursion():
        quoted = quoted_code(resolve(module, project))
    return [site for site in sites(module) if site.node not in quoted]


def quoted_code(names: Names) -> set[t.Node]:
    """The nodes in arguments that are quoted and never evaluated, like that of `tree_text`."""
    found: set[t.Node] = set()
    for call in names.module.tree.find_all(t.Call):
        if call.arguments and (function := names.callee(call)) and function.traits.quotes:
            argument = call.arguments[0]
            # `is_var(variable(name))` does evaluate `name`.
            if not (function.traits.takes_tree and names.as_call_of(argument, TREE_MAKERS)):
                found.update(t.walk(argument))
    return found
