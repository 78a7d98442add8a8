"""The server's state: the open files, the client, and the work that is waiting."""

from collections.abc import Callable
from dataclasses import dataclass
from queue import SimpleQueue
from typing import Any

from pygls.lsp.server import LanguageServer

from ratlang.syntax.source import Source
from ratlang.version import VERSION
from ratls.analysis.analyzer import Analysis
from ratls.ide.change import Change
from ratls.ide.workspace import Key, Workspace
from ratls.server.capabilities import Capabilities
from ratls.server.positions import Positions, positions_in
from ratls.server.protocol import Protocol
from ratls.server.uris import Uris
from ratls.server.workers import Workers


@dataclass
class Document:
    """A file of rat source as a request sees it: analysed, and with its LSP positions."""

    key: Key
    analysis: Analysis
    positions: Positions


class Session(LanguageServer):
    """All that the server knows while it serves one client.

    Only the main thread touches it. Other threads put a message or a callback in the `inbox`.
    """

    protocol: Protocol

    def __init__(self) -> None:
        super().__init__("ratls", VERSION, protocol_cls=Protocol)
        self.inbox: SimpleQueue[Callable[[], object] | tuple[Any]] = SimpleQueue()
        self.files = Workspace()
        self.uris = Uris()
        self.workers = Workers(self.inbox.put)
        self.versions: dict[Key, int] = {}
        """The client's version number of each open file."""
        self.unchecked: dict[Key, None] = {}
        """Open files whose diagnostics may be out of date. The last is the most urgent."""
        self._analyses: dict[Key, Analysis] = {}
        self.has_stale_views = False
        """Whether another file's change has outdated an open file's hints, tokens or lenses."""
        self.last_rename = Change()
        """The latest rename that we answered, whose moves the client will ask about."""

    @property
    def client(self) -> Capabilities:
        """What the client can do."""
        return self.protocol.client

    def recheck(self, first: Key | None = None) -> None:
        """Queue all open files for new diagnostics, with `first` at the front."""
        self.unchecked = dict.fromkeys(self.files.open_code())
        if first is not None and first in self.unchecked:
            self.unchecked[first] = self.unchecked.pop(first)

    def analysis(self, key: Key) -> Analysis:
        """Analyse a file, and notice if what the client has seen of it is out of date."""
        analysis, seen = self.files.analysis(key), self._analyses.get(key)
        # After an edit of the file itself, the client asks again without being told.
        if seen and seen is not analysis and seen.module is analysis.module:
            self.has_stale_views = True
        if key in self.files.buffers:
            self._analyses[key] = analysis
        return analysis

    def close(self, key: Key) -> None:
        """Forget an open file, so that the disk's text holds again."""
        self.versions.pop(key, None)
        self._analyses.pop(key, None)
        self.files.close(key)

    def document(self, uri: str, *, everything: bool = False) -> Document:
        """Analyse a file as it is now. With `everything`, look for changes in all files first."""
        key = self.uris.learn(uri)
        self.files.refresh(None if everything else key)
        analysis = self.analysis(key)
        return Document(key, analysis, self.positions(analysis.source))

    def at(self, params: Any, *, everything: bool = False) -> tuple[Document, int]:
        """The document and the offset of a request about a position."""
        document = self.document(params.text_document.uri, everything=everything)
        return document, document.positions.offset(params.position)

    def positions(self, source: Source) -> Positions:
        """The positions of `source`, in the encoding that was agreed with the client."""
        encoding = self.workspace.position_encoding or "utf-16"
        return positions_in(source, getattr(encoding, "value", encoding))

    # Until every handler calls `to_lsp` itself.
    def __getattr__(self, name: str) -> Any:
        from functools import partial
        from importlib import import_module

        return partial(getattr(import_module("ratls.server.to_lsp"), name), self)
