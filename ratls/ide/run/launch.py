"""Default arguments for running a function's file from an editor, taken from its `@example`."""

from ratlang.names.bindings import Names
from ratlang.project.module import Module
from ratlang.syntax import tree as t
from ratlang.syntax.tokens import USE_FOLDERS
from ratls.ide.run.selection.arguments import Arguments


def example_arguments(names: Names) -> list[str] | None:
    """The arguments of the first `@example`, each as a script that `rat FILE` can be given.

    An argument brings along the `use` statements that it needs, and the example's statements
    before the call. None if the example does not call the file's function, or if there is none.
    """
    file = names.module
    example = Arguments(names, {})
    if (call := example.example_call) is None:
        return None
    uses = _use_statements(file)
    scripts = []
    for argument in call.arguments:
        nodes = [*example.setup, argument]
        mentioned = t.names_in(*nodes)
        needed = [statement for name, statement in uses.items() if name in mentioned]
        scripts.append("; ".join([*needed, *(file.source[node] for node in nodes)]))
    return scripts


def _use_statements(file: Module) -> dict[str, str]:
    """For each function that the file's examples see, the statement that brings it in."""
    statements = {
        (use.alias or use.name).name: file.source[use]
        for use in file.tree.find_all(t.Use)
        if use.name
    }
    if file.source.path and (folder := file.source.path.parent.name) in USE_FOLDERS:
        statements[file.name] = f"use {folder} {file.name}"
    return statements
