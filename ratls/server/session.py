"""The server's state: the open files, the client, and the work that is waiting."""

from collections.abc import Callable
from dataclasses import dataclass
from queue import SimpleQueue
from typing import Any, Literal

from pygls.lsp.server import LanguageServer

from ratlang.base.version import VERSION
from ratlang.syntax.source import Source, Span
from ratls.analysis.analyzer import Analysis
from ratls.ide.core.change import Change
from ratls.ide.core.workspace import TEST_SUFFIXES, Key, Workspace
from ratls.ide.ratu.features import TestFileAnalysis, analyse_tests
from ratls.ide.ratu.running import is_test_file
from ratls.ide.run.selection.messages import Run
from ratls.server.live import LiveFile
from ratls.server.transport.capabilities import Capabilities
from ratls.server.transport.positions import Positions, positions_in
from ratls.server.transport.protocol import Protocol
from ratls.server.transport.uris import Uris
from ratls.server.workers import Workers

# Rat source, a `.ratu` or `.rati` file, or another file that the editor sends, such as `rat.toml`.
FileKind = Literal["source", "tests", "other"]
_TEST_LANGUAGES = ("rat-test", "rattest")  # in VS Code and in Neovim


@dataclass
class SourceDocument:
    """A rat file, with its analysis and its converter for LSP positions."""

    key: Key
    analysis: Analysis
    positions: Positions


class Session(LanguageServer):
    """The server's state for one client.

    Only the main thread touches it. Other threads put work in the `inbox`: either a callback, or a
    client's message as the tuple `(json,)`.
    """

    protocol: Protocol

    def __init__(self) -> None:
        super().__init__("ratls", VERSION, protocol_cls=Protocol)
        self.inbox: SimpleQueue[Callable[[], object] | tuple[Any]] = SimpleQueue()
        self.files = Workspace()
        self.uris = Uris()
        self.workers = Workers(self.inbox.put)
        self.live_files: dict[Key, LiveFile] = {}
        """The open files whose live values are on."""
        self.versions: dict[Key, int] = {}
        """The client's version number of each open file."""
        self.languages: dict[Key, str] = {}
        """The client's name for the language of each open file."""
        self.unchecked: dict[Key, None] = {}
        """An ordered set of the open files whose diagnostics may be stale, the most urgent last."""
        self._analyses: dict[Key, Analysis] = {}
        self._test_analyses: dict[Key, TestFileAnalysis] = {}
        self.last_calls: dict[Key, tuple[Analysis, str]] = {}
        """For a function that has been run, its analysis then and the run as an `@example`."""
        self.has_stale_views = False
        """Whether another file's change has outdated an open file's hints, tokens or lenses."""
        self.last_rename = Change()
        """The last rename's result. The client will send `willRenameFiles` for its moves."""

    @property
    def client(self) -> Capabilities:
        """What the client can do."""
        return self.protocol.client

    def kind_of(self, key: Key) -> FileKind:
        """A file's kind. A test file with no path is "other": its meaning depends on its path."""
        if is_test_file(key):
            return "tests"
        is_test = self.languages.get(key) in _TEST_LANGUAGES
        return "other" if is_test or str(key).endswith((*TEST_SUFFIXES, ".toml")) else "source"

    def recheck(self, first: Key | None = None) -> None:
        """Queue all open files for new diagnostics, with `first` at the front."""
        self.unchecked = {key: None for key in self.files.buffers if self.kind_of(key) != "other"}
        if first is not None and first in self.unchecked:
            self.unchecked[first] = self.unchecked.pop(first)

    def analysis(self, key: Key) -> Analysis:
        """A file's analysis. It also notes if the client's hints and the like are now stale."""
        analysis, seen = self.files.analysis(key), self._analyses.get(key)
        # After an edit of the file itself, the client asks again without being told.
        if seen and seen is not analysis and seen.module is analysis.module:
            self.has_stale_views = True
        if key in self.files.buffers:
            self._analyses[key] = analysis
        if key in self.live_files:
            self.live_files[key].follow(analysis)
        return analysis

    def test_analysis(self, key: Key) -> TestFileAnalysis:
        """Analyse a `.ratu` or `.rati` file."""
        analysis = analyse_tests(self.files, key, self._test_analyses.get(key))
        if key in self.files.buffers:
            self._test_analyses[key] = analysis
        return analysis

    def close(self, key: Key) -> None:
        """Forget an open file, so that it is read from the disk again."""
        for by_file in (self.versions, self.languages, self._analyses, self._test_analyses):
            by_file.pop(key, None)
        self.last_calls.pop(key, None)
        self.stop_live_values(key)
        self.files.close(key)

    def stop_live_values(self, key: Key) -> None:
        """Turn a file's live values off, if they are on."""
        if live := self.live_files.pop(key, None):
            live.stop()

    def is_current(self, document: SourceDocument) -> bool:
        """Whether a document is open, and has not been edited since it was analysed."""
        return self.files.buffers.get(document.key) is document.analysis.module

    def document(self, uri: str, *, everything: bool = False) -> SourceDocument:
        """Analyse a file as it is now. With `everything`, look for changes in all files first."""
        key = self.uris.learn(uri)
        self.files.refresh(None if everything else key)
        analysis = self.analysis(key)
        return SourceDocument(key, analysis, self.positions(analysis.source))

    def at(self, params: Any, *, everything: bool = False) -> tuple[SourceDocument, int]:
        """The document and the offset of a request about a position."""
        document = self.document(params.text_document.uri, everything=everything)
        return document, document.positions.offset(params.position)

    def run(self, key: Key, span: Span, **options: Any) -> Run:
        """A request for a worker to run a part of a file, with the open files as they are now."""
        buffers = {key: module.source.text for key, module in self.files.buffers.items()}
        return Run(key, span, buffers, self.files.folders, **options)

    def positions(self, source: Source) -> Positions:
        """The positions of `source`, in the encoding that was agreed with the client."""
        encoding = self.workspace.position_encoding or "utf-16"
        return positions_in(source, getattr(encoding, "value", encoding))
