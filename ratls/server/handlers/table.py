"""The tables that say which function handles each message and each command."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from ratls.server.session import Session

Handler = Callable[[Session, Any], Any]
H = TypeVar("H", bound=Handler)


class Handlers:
    """Collects one module's handlers until there is a session to give them to."""

    def __init__(self) -> None:
        self._methods: list[tuple[str, Any, Handler]] = []
        self._commands: dict[str, Handler] = {}

    def on(self, method: str, options: Any = None) -> Callable[[H], H]:
        """Handle an LSP method. Its `options` are announced in the server's capabilities."""

        def add(handler: H) -> H:
            self._methods.append((method, options, handler))
            return handler

        return add

    def command(self, name: str) -> Callable[[H], H]:
        """Handle a command of `workspace/executeCommand`, given its list of JSON arguments."""

        def add(handler: H) -> H:
            self._commands[name] = handler
            return handler

        return add

    def register(self, session: Session) -> None:
        features = session.protocol.fm
        for method, options, handler in self._methods:
            features.features[method] = partial(handler, session)
            if options:
                features.feature_options[method] = options
        for name, handler in self._commands.items():
            features.commands[name] = partial(handler, session)
