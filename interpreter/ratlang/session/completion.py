"""Completion of the word that is being typed in the REPL."""

import re
from collections.abc import Callable, Mapping
from functools import partial

from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.runtime.scope import Scope
from ratlang.session.definitions import DefinedFunction
from ratlang.session.help import COMMANDS, describe_variable
from ratlang.session.settings import FORMATS
from ratlang.syntax.lexer import lex
from ratlang.syntax.tokens import KEYWORDS, USE_FOLDERS

# Words with their descriptions. A function's is a callable, so that its file is read only if the
# description is shown.
Candidates = Mapping[str, str | Callable[[], str]]


def complete(line: str, scope: Scope) -> tuple[str, Candidates]:
    """The unfinished word at the end of `line`, and the words that could replace it, in order."""
    line = line.lstrip()
    if re.fullmatch(r":\w*", line):
        prefix, candidates = line, _commands()
    else:
        prefix = re.split(r"[^\w?]", line)[-1]
        candidates = _candidates_after(line.removesuffix(prefix), scope)
    return prefix, {
        word: candidates[word] for word in sorted(candidates) if word.startswith(prefix)
    }


def _candidates_after(before: str, scope: Scope) -> Candidates:
    match before.split():
        case [":format"]:
            return FORMATS
        case [":delete"]:
            return _names_in_scope(scope)
        case [":save"]:
            functions = scope.functions.items()
            return {name: "" for name, each in functions if isinstance(each, DefinedFunction)}
        case [":edit"]:
            own = scope.project.own_names("my")
            return {n: about for n, about in _functions_in(scope.project, "my").items() if n in own}
    lexed = lex(before)
    *tokens, _ = lexed.tokens
    is_in_text = any(token.kind == "error" and token.text[0] == "'" for token in tokens)
    if lexed.comments or is_in_text:
        return {}
    match [token.kind for token in tokens]:
        case [*_, "use"]:
            return dict.fromkeys(USE_FOLDERS, "")
        case [*_, "use", folder] if folder in USE_FOLDERS:
            return _functions_in(scope.project, folder)
    return _all_names(scope)


def _all_names(scope: Scope) -> Candidates:
    """Keywords, library functions and the scope's names. Later ones shadow earlier ones."""
    candidates: dict[str, str | Callable[[], str]] = dict.fromkeys(KEYWORDS, "keyword")
    for folder in reversed(USE_FOLDERS):
        candidates |= _functions_in(scope.project, folder, f"({folder}) ")
    return {**candidates, **_functions_in(scope.project, "auto"), **_names_in_scope(scope)}


def _commands() -> Candidates:
    return {usage.split()[0]: meaning for usage, meaning in COMMANDS.items()}


def _names_in_scope(scope: Scope) -> Candidates:
    functions = {name: partial(_summary, "", module) for name, module in scope.functions.items()}
    return {**functions, **{name: describe_variable(name, scope) for name in scope.values}}


def _functions_in(project: Project, folder: str, note: str = "") -> Candidates:
    def summary(name: str) -> str:
        return _summary(note, project.find(folder, name))

    return {name: partial(summary, name) for name in project.names_in(folder)}


def _summary(note: str, module: Module | None) -> str:
    if isinstance(module, DefinedFunction):
        return f"{module.name}({', '.join(module.signature.labels)}), from :define"
    return note + (module.doc.summary.replace("`", "") if module else "")
