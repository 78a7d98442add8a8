"""Builds the script that is run for a file's live values, from the file's own nodes."""

from itertools import takewhile

from ratlang.names.bindings import Definition, Names
from ratlang.project.module import Module
from ratlang.syntax import tree as t
from ratls.ide.run.selection.arguments import Arguments
from ratls.ide.run.selection.script import module_of, parameter, syntax_errors


def parameters(names: Names) -> list[Definition]:
    """The file's parameters, with `args` if it takes further arguments."""
    return [each for each in names.file_scope.values() if each.kind == "parameter"]


def missing_arguments(names: Names, arguments: Arguments) -> list[str]:
    """The parameters that the file may read, and for which no value is given."""
    read = {node.name for node in names.reads}
    return [
        each.name
        for each in parameters(names)
        if (each.name in read or (names.reflects and each.place)) and not arguments.code_for(each)
    ]


def script_of(names: Names, given: list[Definition]) -> tuple[Module, dict[str, Module]]:
    """The script that takes the `given` parameters, and the file's own function if it names that.

    Of a half-typed file it has the statements before the first that is broken, or that would
    call the broken file again.
    """
    file, tree = names.module, names.module.tree
    own = {name: each for name, each in names.file_scope.items() if each.function is file}

    def mentioned(node: t.Node) -> set[str]:
        return own.keys() & t.names_in(node)

    def can_run(node: t.Node) -> bool:
        return not (tree.errors and (syntax_errors(file, node) or mentioned(node)))

    uses = [node for node in tree.statements if type(node) is t.Use and can_run(node)]
    body = list(takewhile(can_run, tree.executable))
    header = t.Header(0, 0, None, [parameter(tree, each.name, lazy=each.lazy) for each in given])
    called = {name for node in body for name in mentioned(node) if own[name].kind == "self"}
    return module_of(file, tree, [header, *uses, *body]), dict.fromkeys(called, file)
