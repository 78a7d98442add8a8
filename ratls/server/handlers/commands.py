"""Passes each `workspace/executeCommand` request to the handler of its command."""

from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcInvalidParams

from ratls.ide.core.workspace import Key
from ratls.server.handlers.table import Handlers
from ratls.server.session import Session
from ratls.server.transport.positions import read_position

handlers = Handlers()


@handlers.on(lsp.WORKSPACE_EXECUTE_COMMAND)
def execute_command(session: Session, params: lsp.ExecuteCommandParams) -> Any:
    """Call the handler of the command that the request names."""
    commands = session.protocol.fm.commands
    if params.command not in commands:
        raise JsonRpcInvalidParams(f"Unknown command {params.command}")
    return commands[params.command](list(params.arguments or ()))


def read_cursor(session: Session, arguments: list[Any]) -> tuple[Key, int]:
    """The file of a command's `uri`, refreshed, and the offset where its `range` starts."""
    match arguments:
        case [{"uri": str(uri), "range": {"start": start}}]:
            key, position = session.uris.learn(uri), read_position(start)
            session.files.refresh(key)
            return key, session.positions(session.files.module(key).source).offset(position)
    raise JsonRpcInvalidParams("The command takes one argument, with a `uri` and a `range`")
