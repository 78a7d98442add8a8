"""The scope in which the code of an `@example` is resolved."""

from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.syntax.tree import Use


def example_scope(module: Module, project: Project) -> dict[str, Module]:
    """The functions that an example can call: the one it documents, and those its file uses.

    Each side of an example is a script of its own: `Module(module.source, example.actual)`.
    """
    project = project.seen_from(module)
    given = {}
    for use in module.tree.find_all(Use):
        if use.folder and use.name and (found := project.find(use.folder.kind, use.name.name)):
            given[(use.alias or use.name).name] = found
    return given | {module.name: module}
