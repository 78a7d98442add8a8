"""Thin handlers: each converts a request, asks `ratls.ide`, and converts the answer."""

from ratls.server.handlers import (
    commands,
    completion,
    dependencies,
    editing,
    lifecycle,
    ratu,
    refactorings,
)
from ratls.server.handlers.browse import assistance, hints, navigation, view
from ratls.server.handlers.run import debugging, properties, running
from ratls.server.handlers.table import register
from ratls.server.session import Session

_TOPICS = (
    lifecycle,
    commands,
    navigation,
    assistance,
    completion,
    editing,
    refactorings,
    view,
    hints,
    running,
    properties,
    debugging,
    dependencies,
    ratu,
)


def register_handlers(session: Session) -> None:
    """Give the session the handlers of every topic."""
    register(session, (topic.handlers for topic in _TOPICS))
