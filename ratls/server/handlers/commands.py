"""Passes each `workspace/executeCommand` request to the handler of its command."""

from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcInvalidParams

from ratls.server.handlers.table import Handlers
from ratls.server.session import Session

handlers = Handlers()


@handlers.on(lsp.WORKSPACE_EXECUTE_COMMAND)
def execute_command(session: Session, params: lsp.ExecuteCommandParams) -> Any:
    """Call the handler of the command that the request names."""
    commands = session.protocol.fm.commands
    if params.command not in commands:
        raise JsonRpcInvalidParams(f"Unknown command {params.command}")
    return commands[params.command](list(params.arguments or ()))
