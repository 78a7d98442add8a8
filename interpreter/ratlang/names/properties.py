"""The code of a `@property`, as a function of the documented function's parameters."""

from ratlang.project.module import Module
from ratlang.syntax import tree as t
from ratlang.syntax.source import Span


def property_function(module: Module, code: Span, *, only_mentioned: bool = False) -> Module:
    """A property's code, after a `function` statement that takes up no text.

    Its parameters are those of `module` that the code does not bind. Resolve it in `example_scope`.
    """
    tree = Module(module.source, code).tree
    binders: list[t.Assignment | t.Each] = [*tree.find_all(t.Assignment), *tree.find_all(t.Each)]
    bound = [node.name for node in binders] + [u.alias or u.name for u in tree.find_all(t.Use)]
    taken = {module.name, *(name.name for name in bound if name)}
    mentioned = {name.name for name in tree.find_all(t.Name)}
    at = code.start
    parameters = [
        t.Parameter(at, at, t.Name(at, at, name), False)
        for name in dict.fromkeys(module.signature.names)
        if name not in taken and (name in mentioned or not only_mentioned)
    ]
    return with_statements(
        Module(module.source, code, tree=tree),
        [t.Header(at, at, None, parameters), *tree.statements],
    )


def with_statements(script: Module, statements: list[t.Statement]) -> Module:
    """A script that stands for the same text, and has other statements."""
    old = script.tree
    new = t.Tree(old.start, old.end, statements, old.tokens, old.comments, old.errors, old.damaged)
    return Module(script.source, script.part, tree=new)
