"""Collects a module's handlers until there is a session to give them to."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from ratls.server.session import Session

F = TypeVar("F", bound=Callable[[Session, Any], Any])


class Handlers:
    def __init__(self) -> None:
        self._entries: list[tuple[str, Any, Callable[[Session, Any], Any]]] = []

    def on(self, method: str, options: Any = None) -> Callable[[F], F]:
        def add(handler: F) -> F:
            self._entries.append((method, options, handler))
            return handler

        return add

    def register(self, session: Session) -> None:
        features = session.protocol.fm
        for method, options, handler in self._entries:
            features.features[method] = partial(handler, session)
            if options:
                features.feature_options[method] = options
