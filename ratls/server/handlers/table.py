"""The tables that say which function handles each message and each command."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeVar

from lsprotocol import types as lsp

from ratls.server.session import FileKind, Session

Handler = Callable[[Session, Any], Any]
H = TypeVar("H", bound=Handler)


class Handlers:
    """Collects one module's handlers until there is a session to give them to.

    Its `textDocument/` requests are routed to it only for files of the kind `for_files`.
    """

    def __init__(self, for_files: FileKind = "source") -> None:
        self.for_files = for_files
        self.methods: dict[str, Handler] = {}
        self.options: dict[str, Any] = {}
        self.commands: dict[str, Handler] = {}

    def on(self, method: str, options: Any = None) -> Callable[[H], H]:
        """Handle an LSP method. Its `options` are announced in the server's capabilities."""

        def add(handler: H) -> H:
            self.methods[method] = handler
            if options:
                self.options[method] = options
            return handler

        return add

    def command(self, name: str) -> Callable[[H], H]:
        """Handle a command of `workspace/executeCommand`, given its list of JSON arguments."""

        def add(handler: H) -> H:
            self.commands[name] = handler
            return handler

        return add


def register(session: Session, tables: Iterable[Handlers]) -> None:
    """Give every handler of the `tables` to the session."""
    features = session.protocol.fm
    by_kind: dict[str, dict[FileKind, Handler]] = {}
    for table in tables:
        features.feature_options.update(table.options)
        for name, handler in table.commands.items():
            features.commands[name] = partial(handler, session)
        for method, handler in table.methods.items():
            if _is_document_request(method):
                by_kind.setdefault(method, {})[table.for_files] = handler
                features.features[method] = partial(_route, session, by_kind[method])
            else:
                features.features[method] = partial(handler, session)


def _is_document_request(method: str) -> bool:
    _, response_type, *_ = lsp.METHOD_TO_TYPES[method]
    return method.startswith("textDocument/") and response_type is not None


def _route(session: Session, handlers: dict[FileKind, Handler], params: Any) -> Any:
    """Pass a request to the handler for its kind of document. With none, the answer is null."""
    handler = handlers.get(session.kind_of(session.uris.learn(params.text_document.uri)))
    return handler(session, params) if handler else None
