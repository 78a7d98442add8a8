"""What the server adds to an editor's debugger: lenses that start it, inline values and hovers."""

from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcInvalidParams

from ratls.ide.browse.inline_values import evaluatable_name, shown_variables
from ratls.server.handlers.table import Handlers
from ratls.server.session import Session

handlers = Handlers()

_DEBUG = "rat.debug"


def debug_lenses(session: Session, uri: str, at: lsp.Range, *, is_test: bool) -> list[lsp.CodeLens]:
    """The lens that debugs the test at a range, or else the file.

    Only the editor can start a debugger, so there is none unless it has announced the command.
    """
    if _DEBUG not in session.client.values("experimental.commands.commands"):
        return []
    if not uri.startswith("file:"):
        return []
    argument = {"uri": uri, "range": at} if is_test else {"uri": uri}
    return [lsp.CodeLens(at, lsp.Command("Debug", _DEBUG, arguments=[argument]))]


@handlers.on(lsp.TEXT_DOCUMENT_INLINE_VALUE)
def inline_values(
    session: Session, params: lsp.InlineValueParams
) -> list[lsp.InlineValueVariableLookup]:
    """The variables whose values the editor shows in the code while the debugger is stopped."""
    document = session.document(params.text_document.uri)
    positions = document.positions
    within = positions.span(params.range)
    return [
        lsp.InlineValueVariableLookup(
            positions.range(each.span), case_sensitive_lookup=True, variable_name=each.name
        )
        for each in shown_variables(document.analysis, params.context.stopped_location.start.line)
        if within.covers(each.span)
    ]


@handlers.command("rat.evaluatableExpression")
def evaluatable_expression(session: Session, arguments: list[Any]) -> dict[str, object] | None:
    """The `expression` that a debugger is to evaluate for a hover, and its `range`."""
    match arguments:
        case [{"uri": str(uri), "position": {"line": int(line), "character": int(character)}}] if (
            min(line, character) >= 0
        ):
            document = session.document(uri)
        case _:
            raise JsonRpcInvalidParams("The command takes a `uri` and a `position`")
    offset = document.positions.offset(lsp.Position(line, character))
    found = evaluatable_name(document.analysis, offset)
    if not found:
        return None
    return {"expression": found.name, "range": document.positions.range(found.span)}
