"""Publishes diagnostics, and asks the client to refresh hints, tokens and lenses."""

from dataclasses import dataclass
from pathlib import Path

from lsprotocol import types as lsp

from ratlang.project.files import UnreadableError
from ratls.analysis.analyzer import Analysis
from ratls.check.config import Config
from ratls.ide.core.diagnostics import diagnostics
from ratls.ide.core.workspace import Key
from ratls.ide.ratu.features import TestFileAnalysis
from ratls.server import to_lsp
from ratls.server.session import Session

# Each refresh request, by the capability that allows it.
_REFRESH_REQUESTS = {
    "workspace.inlayHint.refreshSupport": lsp.WORKSPACE_INLAY_HINT_REFRESH,
    "workspace.semanticTokens.refreshSupport": lsp.WORKSPACE_SEMANTIC_TOKENS_REFRESH,
    "workspace.codeLens.refreshSupport": lsp.WORKSPACE_CODE_LENS_REFRESH,
}


@dataclass
class _Sent:
    """A file's latest diagnostics, and the inputs that they were computed from."""

    analysis: Analysis | TestFileAnalysis
    config: Config
    diagnostics: list[lsp.Diagnostic]


class Publisher:
    """Sends diagnostics. It remembers what the client has, so that it can clear them."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._sent: dict[Key, _Sent] = {}
        self._config_errors: dict[Path, str] = {}

    def publish_next(self) -> None:
        """Check the most urgent file. One at a time, so that a new message never waits long."""
        session = self._session
        key, _ = session.unchecked.popitem()
        is_tests = session.kind_of(key) == "tests"
        analysis = session.test_analysis(key) if is_tests else session.analysis(key)
        config = session.files.config(key)
        sent = self._sent.get(key)
        if sent and sent.analysis is analysis and sent.config == config:
            return
        errors = (
            diagnostics(analysis, config)
            if isinstance(analysis, Analysis)
            else analysis.diagnostics()
        )
        found = [to_lsp.diagnostic(session, analysis.source, each) for each in errors]
        self._sent[key] = _Sent(analysis, config, found)
        if not (sent and sent.analysis.source is analysis.source and sent.diagnostics == found):
            self._send(key, found)

    def refresh_views(self) -> None:
        """Ask the client to refresh hints, tokens and lenses that are out of date."""
        session = self._session
        if session.has_stale_views and not session.protocol.is_shut_down:
            session.has_stale_views = False
            for capability, method in _REFRESH_REQUESTS.items():
                if session.client.has(capability):
                    session.protocol.send_request(method)

    def follow_files(self) -> None:
        """Clear the diagnostics of closed files, and update those of each `rat.toml`."""
        files = self._session.files
        if self._session.protocol.is_shut_down:
            return
        for key in self._sent.keys() - files.buffers.keys():
            del self._sent[key]
            self._send(key, [])
        errors = files.broken_configs()
        for path in self._config_errors.keys() - errors.keys():
            del self._config_errors[path]
            self._send(path, [])
        for path, error in errors.items():
            if self._config_errors.get(path) != str(error):
                self._config_errors[path] = str(error)
                self._report_config(path, error)

    def _report_config(self, path: Path, error: UnreadableError) -> None:
        number = error.line or 1
        line = lsp.Range(lsp.Position(number - 1, 0), lsp.Position(number, 0))
        found = lsp.Diagnostic(line, error.cause, lsp.DiagnosticSeverity.Error, source="ratls")
        self._send(path, [found])
        message = f"{str(error).rstrip('.?')}. Until it is mended, the default settings hold."
        self._session.window_show_message(lsp.ShowMessageParams(lsp.MessageType.Warning, message))

    def _send(self, key: Key, found: list[lsp.Diagnostic]) -> None:
        session = self._session
        params = lsp.PublishDiagnosticsParams(
            session.uris.spell(key), found, session.versions.get(key)
        )
        session.text_document_publish_diagnostics(params)
