"""Inlay hints, and the command that turns live values on and off."""

from concurrent.futures import Future
from functools import partial
from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcInvalidParams

from ratlang.syntax.source import Span
from ratls.ide.browse.decorations import Hint, inlay_hints
from ratls.ide.run.selection.wording import describe_needs
from ratls.server import to_lsp
from ratls.server.handlers.run.running import read_inputs
from ratls.server.handlers.table import Handlers
from ratls.server.live import LiveFile
from ratls.server.session import Session, SourceDocument

handlers = Handlers()

_LIVE_VALUES = "rat.liveValues"
_CAN_REFRESH = "workspace.inlayHint.refreshSupport"
_WAIT_SECONDS = 0.1  # waiting for a quick run keeps its hints from flickering


def switch_command(session: Session, uri: str) -> lsp.Command:
    """The command that turns a file's live values on, or off if they are on."""
    on = session.uris.learn(uri) not in session.live_files
    title = "Show live values" if on else "Hide live values"
    return lsp.Command(title, _LIVE_VALUES, arguments=[{"uri": uri, "on": on, "announce": True}])


@handlers.command(_LIVE_VALUES)
def live_values(session: Session, arguments: list[Any]) -> dict[str, list[str]]:
    """Turn a file's live values on or off, and answer with the parameters that lack a value."""
    match arguments:
        case [{"uri": str(uri), "on": bool(on)} as given]:
            key, (bindings, stdin) = session.uris.learn(uri), read_inputs(given)
        case _:
            raise JsonRpcInvalidParams("The command takes one argument, with a `uri` and `on`")
    if on and (key not in session.files.buffers or session.kind_of(key) != "source"):
        raise JsonRpcInvalidParams("Live values are for a file of rat source that is open")
    session.stop_live_values(key)
    needs = []
    if on:
        request = partial(
            session.run, key, Span(0, 0), bindings=bindings, stdin=stdin, is_live=True
        )
        live = session.live_files[key] = LiveFile(
            session.workers, request, partial(_refresh, session), partial(_send_needs, session, uri)
        )
        session.document(uri)  # starts the first run
        needs = live.needs
    else:
        _refresh(session)
    if given.get("announce"):
        session.window_show_message(_announcement(session, needs, on=on))
    return {"needs": needs}


def _refresh(session: Session) -> None:
    if session.client.has(_CAN_REFRESH) and not session.protocol.is_shut_down:
        session.protocol.send_request(lsp.WORKSPACE_INLAY_HINT_REFRESH)


def _send_needs(session: Session, uri: str, needs: list[str]) -> None:
    if session.client.has("experimental.liveNeeds"):
        session.protocol.notify("rat/liveNeeds", {"uri": uri, "needs": needs})


def _announcement(session: Session, needs: list[str], *, on: bool) -> lsp.ShowMessageParams:
    """The message that confirms the toggle, for an editor with no plug-in."""
    if needs:
        return lsp.ShowMessageParams(lsp.MessageType.Warning, describe_needs(needs))
    text = "Live values are on, as inlay hints" if on else "Live values are off"
    when = "" if session.client.has(_CAN_REFRESH) else ", from the next edit"
    return lsp.ShowMessageParams(lsp.MessageType.Info, f"{text}{when}.")


@handlers.on(lsp.TEXT_DOCUMENT_INLAY_HINT)
def hints(
    session: Session, params: lsp.InlayHintParams
) -> list[lsp.InlayHint] | Future[list[lsp.InlayHint]]:
    """Parameter names, and live values if they are on, else the values of constants."""
    document = session.document(params.text_document.uri)
    within = document.positions.span(params.range)

    def hints_with(values: list[Hint] | None) -> list[lsp.InlayHint]:
        found = inlay_hints(document.analysis, within, values)
        return [_convert(session, document, hint) for hint in found]

    if document.key not in session.live_files:
        return hints_with(None)
    run, answer = session.live_files[document.key].hints, Future[list[lsp.InlayHint]]()

    def respond(_: object = None) -> None:
        if answer.done():
            return
        if run.cancelled() or not session.is_current(document):
            answer.set_result([])
        else:
            answer.set_result(hints_with(run.result() if run.done() else []))

    run.add_done_callback(respond)
    # A client without refresh support waits until the run has ended.
    if not answer.done() and session.client.has(_CAN_REFRESH):
        session.workers.later(_WAIT_SECONDS, respond)
    return answer


def _convert(session: Session, document: SourceDocument, hint: Hint) -> lsp.InlayHint:
    # LSP has no list of formats for tooltips, which editors show as they do hovers.
    tooltip = to_lsp.markup(session, hint.tooltip, "textDocument.hover.contentFormat")
    return lsp.InlayHint(
        document.positions.position(hint.offset),
        hint.label,
        lsp.InlayHintKind.Parameter if hint.is_parameter else None,
        tooltip=tooltip if hint.tooltip else None,
        padding_left=not hint.is_parameter,
        padding_right=hint.is_parameter,
    )
