"""Thin handlers: each converts a request, asks `ratls.ide`, and converts the answer."""

from ratls.server.handlers import assistance, editing, lifecycle, navigation, running, view
from ratls.server.session import Session


def register_handlers(session: Session) -> None:
    for topic in (lifecycle, navigation, assistance, editing, view, running):
        topic.handlers.register(session)
    session.protocol.fm.commands.update(running.COMMANDS)
