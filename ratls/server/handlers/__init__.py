"""Thin handlers: each converts a request, asks `ratls.ide`, and converts the answer."""

from ratls.server.handlers import (
    assistance,
    commands,
    completion,
    editing,
    lifecycle,
    navigation,
    running,
    view,
)
from ratls.server.session import Session


def register_handlers(session: Session) -> None:
    for topic in (lifecycle, commands, navigation, assistance, completion, editing, view, running):
        topic.handlers.register(session)
    for name, run in getattr(running, "COMMANDS", {}).items():
        session.protocol.fm.commands.setdefault(name, run)
