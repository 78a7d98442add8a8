"""The command that keeps the counterexample of a `@property`, and the action that offers it."""

from concurrent.futures import Future
from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcInvalidParams

from ratlang.syntax.source import Span
from ratlang.testing.runner import DEFAULT_TIMEOUT
from ratls.ide.core.change import Change
from ratls.ide.run.examples import example_edit
from ratls.ide.run.properties import property_at, with_last_case
from ratls.ide.run.selection.messages import RunResult
from ratls.server import to_lsp
from ratls.server.handlers.commands import read_cursor
from ratls.server.handlers.table import Handlers
from ratls.server.session import Session
from ratls.server.workers import Job

handlers = Handlers()

_KEEP = "rat.keepCounterexample"
_TITLE = "Keep the counterexample as an @example"


def keep_commands(session: Session, uri: str, asked: lsp.Range) -> list[lsp.Command]:
    """The command for a code action, if the range is on a property's line."""
    document = session.document(uri)
    code = property_at(document.analysis.module, document.positions.span(asked))
    if not (code and session.client.has("workspace.applyEdit")):
        return []
    return [lsp.Command(_TITLE, _KEEP, arguments=[{"uri": uri, "range": asked}])]


@handlers.command(_KEEP)
def keep_counterexample(session: Session, arguments: list[Any]) -> Future[dict[str, Any]]:
    """Run the property on whose line a range starts, and have the client add the failing case."""
    key, offset = read_cursor(session, arguments)
    file = session.files.module(key)
    code = property_at(file, Span(offset, offset))
    if code is None:
        raise JsonRpcInvalidParams("There is no `@property` on this line")
    text = file.source[code]

    def add(example: str) -> str | None:
        """Send the edit, or say why not. The user may have typed during the search."""
        session.files.refresh(key)
        now = session.files.module(key)
        same = next((each for each in now.doc.properties if now.source[each] == text), None)
        if same is None:
            return "The property changed while it ran."
        if not (edit := example_edit(now, example, below=same)):
            return "The counterexample is an `@example` already."
        change = to_lsp.workspace_edit(session, Change({now.source: [edit]}))
        session.workspace_apply_edit(lsp.ApplyWorkspaceEditParams(change, _TITLE))
        return None

    def present(outcome: RunResult, progress: list[Any]) -> dict[str, Any]:
        outcome = with_last_case(outcome, progress)
        if outcome.example:
            problem = add(outcome.example)
        else:
            problem = outcome.error or "The property passed, so there is no counterexample."
        if problem:
            session.window_show_message(lsp.ShowMessageParams(lsp.MessageType.Info, problem))
        return {"example": outcome.example}

    run = session.run(key, Span(offset, offset), is_property=True)
    return session.workers.start(Job(run, DEFAULT_TIMEOUT, present))
