"""What Tab offers."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial

from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document

from ratlang.cli.repl.help import COMMANDS, describe_variable
from ratlang.library.module import Module
from ratlang.runtime.scope import Scope
from ratlang.session.settings import FORMATS
from ratlang.syntax.lexer import lex
from ratlang.syntax.tokens import KEYWORDS, USE_FOLDERS

# Each word with its summary. A function's is read from its file only if the menu shows it.
Offers = Mapping[str, str | Callable[[], str]]


class ScopeCompleter(Completer):
    def __init__(self, scope: Scope) -> None:
        self._scope = scope

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterator[Completion]:
        line = document.current_line_before_cursor.lstrip()
        if line.startswith(":load "):
            path = Document(line.removeprefix(":load").lstrip())
            yield from PathCompleter(expanduser=True).get_completions(path, event)
            return
        word = line if re.fullmatch(r":\w*", line) else re.split(r"[^\w?]", line)[-1]
        offers = self._commands() if word.startswith(":") else self._after(line.removesuffix(word))
        for name in sorted(offers):
            if name.startswith(word):
                yield Completion(name, -len(word), display_meta=offers[name])

    def _after(self, before: str) -> Offers:
        match before.split():
            case [":format"]:
                return FORMATS
            case [":delete"]:
                return {**self._functions_in_scope(), **self._variables()}
        lexed = lex(before)
        *tokens, _ = lexed.tokens
        if lexed.comments or any(t.kind == "error" and t.text[0] == "'" for t in tokens):
            return {}
        match [token.kind for token in tokens]:
            case [*_, "use"]:
                return dict.fromkeys(USE_FOLDERS, "")
            case [*_, "use", folder] if folder in USE_FOLDERS:
                return self._functions_in(folder)
        return self._everything()

    def _everything(self) -> Offers:
        """Of two meanings of a name, the later one wins."""
        offers: dict[str, str | Callable[[], str]] = dict.fromkeys(KEYWORDS, "keyword")
        for folder in reversed(USE_FOLDERS):
            offers |= self._functions_in(folder, f"(use {folder}) ")
        offers |= self._functions_in("auto")
        return {**offers, **self._functions_in_scope(), **self._variables()}

    def _commands(self) -> Offers:
        return {usage.split()[0]: meaning for usage, meaning in COMMANDS.items()}

    def _variables(self) -> Offers:
        return {name: describe_variable(name, self._scope) for name in self._scope.values}

    def _functions_in_scope(self) -> Offers:
        return {name: partial(_summary, "", m) for name, m in self._scope.functions.items()}

    def _functions_in(self, folder: str, note: str = "") -> Offers:
        project = self._scope.project

        def summary(name: str) -> str:
            return _summary(note, project.find(folder, name))

        return {name: partial(summary, name) for name in project.names_in(folder)}


def _summary(note: str, module: Module | None) -> str:
    return note + (module.doc.summary.replace("`", "") if module else "")
