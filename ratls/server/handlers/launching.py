"""What an editor needs to know to run a file in a terminal."""

from typing import Any

from pygls.exceptions import JsonRpcInvalidParams

from ratls.ide.run.launch import example_arguments
from ratls.server.handlers.table import Handlers
from ratls.server.session import Session

handlers = Handlers()


@handlers.command("rat.fileArguments")
def file_arguments(session: Session, arguments: list[Any]) -> dict[str, list[str]]:
    """The `arguments` for `rat FILE`, or else the parameters that the user `needs` to give."""
    match arguments:
        case [{"uri": str(uri)}]:
            names = session.document(uri).analysis.names
        case _:
            raise JsonRpcInvalidParams("The command takes one argument, with a `uri`")
    if (given := example_arguments(names)) is not None:
        return {"arguments": given, "needs": []}
    needs = names.module.signature.names
    return {"arguments": [], "needs": needs}
