"""The text of `:help`."""

from collections.abc import Mapping

from ratlang.names.file_scope import nearest
from ratlang.project.module import FOLDERS, Module
from ratlang.runtime.errors import RatError
from ratlang.runtime.scope import Scope, unbound_message
from ratlang.runtime.values import Function, kind_of
from ratlang.session.definitions import DefinedFunction
from ratlang.session.evaluator import OWN_VARIABLES
from ratlang.session.settings import FORMATS
from ratlang.syntax.tokens import KEYWORDS

COMMANDS = {
    ":help [NAME]": "describe a function, or print this",
    ":define F(X) = CODE": "make or replace a function",
    ":save NAME": "write a defined function to my/NAME.rat",
    ":edit NAME": "open a function's file in $VISUAL or $EDITOR",
    ":plot CODE": "draw a List of numbers, or of pairs of numbers",
    ":load FILE": "run a file in this scope",
    ":delete NAME": "unbind a name, so that it can be defined again",
    ":format [FORMAT]": "choose how values are printed",
    ":profile CODE": "run code, and show the slowest functions and lines",
    ":quit": "leave; so do quit and Ctrl-D",
}


def overview() -> str:
    """The tables of commands, formats and variables."""
    tables = {"Commands": COMMANDS, "Formats": FORMATS, "Variables": OWN_VARIABLES}
    introduction = "Type rat to evaluate it. Tab completes names, and Ctrl-C stops an evaluation.\n"
    return "\n".join([introduction, *(_table(*pair) for pair in tables.items())])


def _table(title: str, rows: Mapping[str, str]) -> str:
    return f"{title}:\n" + "".join(f"  {name:<21}{meaning}\n" for name, meaning in rows.items())


def describe(name: str, scope: Scope) -> str:
    """The help for a variable, a function or a keyword. Raises RatError for an unknown name."""
    project = scope.project
    if type(value := scope.values.get(name)) is Function:
        return _page(name, value.module)
    if name in scope.values:
        return f"{name}: {describe_variable(name, scope)}\n"
    if module := scope.functions.get(name) or project.find("auto", name):
        return _page(name, module)
    if found := {folder: module for folder in FOLDERS if (module := project.find(folder, name))}:
        pages = (
            f"{_page(name, found[f])}\nTo bring it into a file: use {f} {name}\n" for f in found
        )
        return "\n".join(pages)
    if name in KEYWORDS:
        return f"{name}: a keyword\n"
    known = [*scope.values, *(other for folder in FOLDERS for other in project.names_in(folder))]
    near = nearest(name, known)
    raise RatError(unbound_message(name), f"Did you mean `{near}`?" if near else "")


def describe_variable(name: str, scope: Scope) -> str:
    """A few words on a variable, such as `mutable Rat`."""
    kind = f"{'mutable' if name in scope.mutables else 'constant'} {kind_of(scope.values[name])}"
    return OWN_VARIABLES.get(name, kind)


def _page(name: str, module: Module) -> str:
    if module.unreadable:
        raise RatError(module.unreadable)
    doc = module.doc
    heading = f"{name}({', '.join(module.signature.labels)})"
    paragraphs = [
        f"{heading}\n{module.printed_name}{f': {doc.declared}' if doc.declared else ''}",
        module.source.text.rstrip() if isinstance(module, DefinedFunction) else doc.description,
        "\n".join(f"  {module.source[example]}" for example in doc.tests),
    ]
    return "\n\n".join(filter(None, paragraphs)) + "\n"
