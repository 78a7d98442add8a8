"""Tab completion in the REPL: the session's words, and paths after `:load`."""

from collections.abc import Iterator

from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document

from ratlang.runtime.scope import Scope
from ratlang.session.completion import complete


class ScopeCompleter(Completer):
    """Gives prompt_toolkit the completions for a session's scope."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterator[Completion]:
        line = document.current_line_before_cursor.lstrip()
        if line.startswith(":load "):
            path = Document(line.removeprefix(":load").lstrip())
            yield from PathCompleter(expanduser=True).get_completions(path, event)
            return
        prefix, candidates = complete(line, self._scope)
        for word, summary in candidates.items():
            yield Completion(word, -len(prefix), display_meta=summary)
