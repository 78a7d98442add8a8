"""Refactorings as code actions. Their edits wait for `codeAction/resolve` where they can."""

from collections.abc import Container, Iterator
from typing import Any

from lsprotocol import types as lsp

from ratlang.runtime.show.display import one_line
from ratlang.syntax.diagnostic import apply_edits
from ratlang.syntax.source import Source, Span
from ratls.ide.core.change import Change, RefusedError
from ratls.ide.refactor.refactorings import REFACTORINGS, refactorings_at
from ratls.ide.refactor.toolkit.refactoring import Refactoring
from ratls.ide.refactor.toolkit.selection import Selection
from ratls.ide.run.examples import example_edit
from ratls.server import to_lsp
from ratls.server.handlers.table import Handlers
from ratls.server.session import Session, SourceDocument

handlers = Handlers()

_KEEP_RESULT = "refactor.rewrite.example"
REFACTORING_KINDS = (*dict.fromkeys(each.kind for each in REFACTORINGS), _KEEP_RESULT)
_LONGEST_TITLE = 60
_START_RENAME = "rat.startRename"


def refactoring_actions(
    session: Session, document: SourceDocument, span: Span, kinds: Container[str]
) -> Iterator[lsp.CodeAction]:
    """The refactorings of these `kinds` for a range, and the refused ones if they can be shown."""
    client, key = session.client, document.key
    can_create = "create" in client.values("workspace.workspaceEdit.resourceOperations")
    can_resolve = "edit" in client.values("textDocument.codeAction.resolveSupport.properties")
    can_resolve &= client.has("textDocument.codeAction.dataSupport")
    request = [session.uris.spell(key), session.versions.get(key), span.start, span.end]

    def is_wanted(each: type[Refactoring]) -> bool:
        return each.kind in kinds and (can_create or not each.creates_file)

    for each in refactorings_at(Selection(session.files, document.analysis, span), is_wanted):
        action, reason = lsp.CodeAction(each.title, each.kind), each.refusal()
        if not reason and can_resolve:
            action.data = request
        elif not reason:
            try:
                _complete(session, action, each)
            except RefusedError as error:
                reason = str(error)
        if not reason:
            yield action
        elif client.has("textDocument.codeAction.disabledSupport"):
            action.disabled = lsp.CodeActionDisabled(reason)
            yield action
    if _KEEP_RESULT in kinds:
        yield from _keep_result(session, document)


def _keep_result(session: Session, document: SourceDocument) -> Iterator[lsp.CodeAction]:
    """The action that writes the last run as an `@example`, until the code changes."""
    analysis, example = session.last_calls.get(document.key, (None, ""))
    if analysis is document.analysis and (edit := example_edit(analysis.module, example)):
        change = Change({analysis.source: [edit]})
        if to_lsp.can_apply(session, change) and not analysis.module.bundled:
            title = f"Keep `{one_line(example.partition(' ')[2], _LONGEST_TITLE)}` as an example"
            yield lsp.CodeAction(title, _KEEP_RESULT, edit=to_lsp.workspace_edit(session, change))


@handlers.on(lsp.CODE_ACTION_RESOLVE)
def resolve_action(session: Session, action: lsp.CodeAction) -> lsp.CodeAction:
    """Give a refactoring its edit. Any other action is complete already."""
    match action.data:
        case [str(uri), version, int(start), int(end)] if not action.edit:
            document = session.document(uri, everything=True)
        case _:
            return action
    if version == session.versions.get(document.key):
        selection = Selection(session.files, document.analysis, Span(start, end))
        for each in refactorings_at(selection):
            if each.title == action.title:
                _complete(session, action, each)
                return action
    raise RefusedError("The file has changed since this action was offered.")


def _complete(session: Session, action: lsp.CodeAction, refactoring: Refactoring) -> None:
    """Add the edit, and the command with which the client starts to rename a new name."""
    change, source = refactoring.change(), refactoring.source
    action.edit = to_lsp.workspace_edit(session, change)
    if _START_RENAME in session.client.values("experimental.commands.commands"):
        after = Source(apply_edits(source.text, change.edits[source]))
        if place := refactoring.place_of_new_name(after.text):
            argument: dict[str, Any] = {
                "uri": session.uris.spell(refactoring.selection.key),
                "position": session.positions(after).position(place.start),
            }
            action.command = lsp.Command("Rename", _START_RENAME, arguments=[argument])
