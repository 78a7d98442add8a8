"""The names in scope in a whole file: its parameters, its own name, and its `use` statements."""

from collections.abc import Iterable, Mapping

from ratlang.names.bindings import CONSTANT, LAZY, NOTHING, Definition, Names
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.syntax.diagnostic import Diagnostic, Related, replacement
from ratlang.syntax.source import Span
from ratlang.syntax.tree import Header, Name, Use

_COMPARED_LETTERS = 100  # comparing spellings takes quadratic time


def bind_file_scope(names: Names, given: Mapping[str, Module]) -> None:
    """Bind the parameters, the function's own name, its `use` statements and the `given` functions.

    Misplaced statements bind their names too, so that no other error follows from them.
    """
    module = names.module
    headers, uses = module.tree.find_all(Header), module.tree.find_all(Use)
    for header in headers:
        _bind_header(names, header, is_first=header is (module.header or headers[0]))
    if not headers:
        names.file_scope["args"] = Definition("args", "parameter")
    for use in uses:
        _bind_use(names, use)
    for name, function in given.items():
        names.file_scope.setdefault(name, Definition(name, "use", function=function))
    if not module.bundled and not module.part and module.doc.native:
        _check_native(names, module.doc.native)
    top_level = set(module.tree.statements)
    for node in (*headers, *uses):
        if node not in top_level:
            word = "use" if type(node) is Use else "function"
            message = f"`{word}` must be at the top level"
            hint = "It holds for the whole file, so move it out of this block."
            names.load_errors.append(Diagnostic("misplaced", node, message, hint))
        elif type(node) is Header and module.header and node is not module.header:
            message = "A file has only one `function` statement"
            hint = "A file is one function. Give the second one a file of its own."
            related = (Related(module.header, "the first is here"),)
            names.load_errors.append(Diagnostic("misplaced", node, message, hint, "", related))


def _check_native(names: Names, tag: Span) -> None:
    """Report a `@native` that has no bundled native of the same name and parameters."""
    module = names.module
    original = Project(None, names.project.files).find(module.folder, module.name)
    if not (original and original.doc.native):
        message = f"There is no native function `{module.qualified_name}`"
    elif original.signature.shape != module.signature.shape:
        message = f"The native `{module.name}` takes ({', '.join(original.signature.labels)})"
    else:
        return
    hint = "Remove `@native`, and write the function in rat."
    names.load_errors.append(Diagnostic("unknown-function", tag, message, hint))


def _bind_header(names: Names, header: Header, *, is_first: bool) -> None:
    found = []
    if header.name:
        found.append(Definition(header.name.name, "self", header.name, header, names.module))
    for parameter in header.parameters:
        name = parameter.name.name if parameter.name else "args"
        definition = Definition(name, "parameter", parameter.name or parameter, parameter)
        definition.lazy, definition.facts = parameter.lazy, CONSTANT | LAZY * parameter.lazy
        found.append(definition)
    for definition in found:
        previous = names.lookup(definition.name)
        is_itself = previous and previous.function and previous.function.path == names.module.path
        if is_first and not (is_itself and definition.kind == "self"):
            definition.previous = previous or NOTHING
        names.definitions.append(definition)
        if is_first or not previous:
            names.file_scope[definition.name] = definition


def _bind_use(names: Names, use: Use) -> None:
    if use.name is None:
        return
    function = names.project.find(use.folder.kind, use.name.name) if use.folder else None
    if use.folder and not function:
        problem = names.project.problem_with(use.folder.kind, use.name.name)
        if problem is None:
            names.load_errors.append(_unknown_function(names, use, use.name))
        elif all(error.message != problem.message for error in names.load_errors):
            found = Diagnostic("unknown-function", use.name, problem.message, problem.hint)
            names.load_errors.append(found)
    bound = use.alias or use.name
    previous = names.lookup(bound.name)
    if previous is None and use.folder is None and use.alias is None:
        folders = names.project.folders_with(bound.name)
        function = names.project.find(folders[0], bound.name) if folders else None
    definition = Definition(bound.name, "use", bound, use, function, previous=previous or NOTHING)
    names.definitions.append(definition)
    if previous is None:
        names.file_scope[bound.name] = definition
    elif use.folder and function:
        names.load_errors.append(redefinition(definition, previous))


def _unknown_function(names: Names, use: Use, name: Name) -> Diagnostic:
    from ratlang.names.strays import find_stray  # a program that loads never needs it

    assert use.folder
    folder, project = use.folder.kind, names.project
    homes = project.folders_with(name.name)
    stray = find_stray(names.module, project, name.name, [folder])
    if homes and folder in ("sys", "std") and stray and stray.path.parent.name != folder:
        stray = None  # these two are easily mixed up, and a script may have any name
    certain = len(homes) == 1 and not stray
    fixes = [replacement(use.folder, h, f"Use it from `{h}`", certain=certain) for h in homes]
    if stray:
        hint = stray.hint
    elif homes:
        hint = f"It is in `{homes[0]}`: write `use {homes[0]} {name.name}`."
    elif project.find("auto", name.name):
        hint = "It is in `auto`, which is always in scope. Remove this statement."
    elif near := nearest(name.name, project.names_in(folder)):
        hint = f"Did you mean `{near}`?"
        fixes.append(replacement(name, near, f"Replace with `{near}`", certain=False))
    else:
        hint = f"Create `{folder}/{name.name}.rat` in the project's root."
    message = f"There is no function `{name.name}` in `{folder}`"
    return Diagnostic("unknown-function", name, message, hint, fixes=tuple(fixes))


def redefinition(definition: Definition, previous: Definition) -> Diagnostic:
    """The error for defining a name that is already bound."""
    assert definition.place
    name = definition.name
    hint = "Choose another name: a call has one scope, and blocks open no new one."
    if definition.kind == "use":
        same = definition.function is previous.function
        hint = "Remove this `use`." if same else "Give the function another name with `as`."
    elif previous.kind == "auto":
        hint = f"`{name}` is an `auto` function, so it is always in scope. Choose another name."
    elif previous.place is None and name == "args":
        hint = (
            "A file with no `function` statement has its arguments in `args`. Choose another name."
        )
    elif previous.kind == "mutable" and definition.kind != "each":
        hint = f"To change it, write `update {name} = ...`."
    elif previous.kind == "let" and definition.kind != "each":
        hint = f"Choose another name, or make the first `mutable` and write `update {name}` here."
    related = (Related(previous.place, "first defined here"),) if previous.place else ()
    message = f"`{name}` is already defined"
    return Diagnostic("redefinition", definition.place, message, hint, "", related)


def nearest(name: str, candidates: Iterable[str]) -> str | None:
    """The candidate that `name` is most likely a misspelling of."""
    from difflib import get_close_matches

    by_lower_case = {other.lower(): other for other in candidates if other != name}
    cutoff = 0.66 if len(name) == 3 else 0.7  # one wrong letter is a third of a short name
    close = get_close_matches(name[:_COMPARED_LETTERS].lower(), by_lower_case, n=1, cutoff=cutoff)
    return by_lower_case[close[0]] if close else None
