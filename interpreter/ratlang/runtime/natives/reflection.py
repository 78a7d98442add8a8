"""Natives that look at code and at the caller's scope."""

import re

from ratlang.names.bindings import BOUND, MUTABLE
from ratlang.runtime.code import Expression, literal_value, show_tree
from ratlang.runtime.errors import RatError
from ratlang.runtime.natives import native
from ratlang.runtime.printing import brief, show
from ratlang.runtime.scope import Scope, unbound_message
from ratlang.runtime.values import List, Thunk, Value, from_string, kind_of, text
from ratlang.syntax import tree as t
from ratlang.syntax.tokens import KEYWORDS, NAME_PATTERN, USE_FOLDERS


@native("sys/parse", needs="scope")
def parse(scope: Scope, code: Value) -> Value:
    module = scope.host.parsed(text(code, "parse"))
    if module.tree.errors:
        error = module.tree.errors[0]
        where = f"at character {error.span.start + 1} of {brief(code)}"
        raise RatError(f"`parse`: {error.message}, {where}", error.hint)
    if len(module.tree.statements) != 1:
        raise RatError(f"`parse` takes one statement, but got {len(module.tree.statements)}")
    node = t.unwrap(module.tree.statements[0])
    keyword = module.tree.tokens[0].kind
    if keyword in ("use", "function", "let", "mutable"):
        raise RatError(f"`parse` cannot take a `{keyword}` statement")
    return literal_value(node) if isinstance(node, t.Number | t.Text) else Expression(module)


@native("sys/variable", needs="scope")
def variable(scope: Scope, name: Value) -> Value:
    written = text(name, "variable")
    if not re.fullmatch(NAME_PATTERN, written) or written in KEYWORDS:
        raise RatError(f"`variable`: {brief(name)} is not a name")
    return parse(scope, name)


@native("sys/tree_text", "sys/unparse")
def tree_text(argument: Thunk) -> List:
    return from_string(show_tree(argument.tree) if argument.tree else show(argument.force()))


def _name_of(argument: Thunk, caller: str) -> str:
    node = argument.tree and t.unwrap(argument.tree)
    if type(node) is not t.Name:
        raise RatError(f"`{caller}`: its argument is not a name")
    return node.name


@native("sys/var_name")
def var_name(argument: Thunk) -> List:
    return from_string(_name_of(argument, "var_name"))


@native("sys/is_mutable")
def is_mutable(argument: Thunk) -> int:
    name = _name_of(argument, "is_mutable")
    if not argument.facts & BOUND:
        raise RatError(unbound_message(name))
    return int(argument.facts == MUTABLE)


@native("sys/is_var")
def is_var(argument: Thunk) -> int:
    return int(bool(argument.facts & BOUND))


@native("sys/show_vars", needs="scope")
def show_vars(scope: Scope) -> int:
    for name in sorted(name for name in scope.values if name[0].isalpha()):  # skip tools' own
        mark = "*" if name in scope.mutables else " "
        scope.host.console.write(f"{mark} {name}: {kind_of(scope.values[name])}\n")
    return 0


@native("sys/show_used", needs="scope")
def show_used(scope: Scope) -> int:
    project = scope.project
    functions = {name: project.find("auto", name) for name in project.names_in("auto")}
    used = {name: each.printed_name for name, each in (functions | scope.functions).items() if each}
    for name in sorted(used):
        scope.host.console.write(f"{name} = {used[name]}\n")
    return 0


@native("sys/show_usable", needs="scope")
def show_usable(scope: Scope) -> int:
    for folder in sorted(USE_FOLDERS):
        for name in scope.project.names_in(folder):
            module = scope.project.find(folder, name)
            if module and module not in scope.functions.values():
                mark = "<" if scope.host.is_loaded(module) else ">"
                scope.host.console.write(f"{mark} {folder}/{name}\n")
    return 0
