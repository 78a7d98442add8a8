"""The server's state, and the conversion of ours to LSP's terms."""

from collections.abc import Callable
from dataclasses import dataclass
from queue import SimpleQueue
from typing import Any

from lsprotocol import types as lsp
from pygls.capabilities import get_capability
from pygls.lsp.server import LanguageServer

from ratlang.syntax.diagnostic import Diagnostic, Edit
from ratlang.syntax.source import Source, Span
from ratlang.version import VERSION
from ratls.analysis.analyzer import Analysis
from ratls.ide.change import Change, RefusedError
from ratls.ide.markup import without_fences
from ratls.ide.occurrences import Location
from ratls.ide.workspace import Key, Workspace, key_of
from ratls.server.positions import Positions, positions_in
from ratls.server.protocol import Protocol
from ratls.server.uris import Uris
from ratls.server.workers import Workers

_SEVERITIES = {"error": lsp.DiagnosticSeverity.Error, "warning": lsp.DiagnosticSeverity.Warning}
_FADED = ("unused-use", "unused-name", "unreachable", "unused-suppression")


@dataclass
class Document:
    key: Key
    analysis: Analysis
    positions: Positions


class Session(LanguageServer):
    """Only the main thread touches it. Others put a message or a callback in the `inbox`."""

    protocol: Protocol

    def __init__(self) -> None:
        super().__init__("ratls", VERSION, protocol_cls=Protocol)
        self.inbox: SimpleQueue[Callable[[], object] | tuple[Any]] = SimpleQueue()
        self.files = Workspace()
        self.uris = Uris()
        self.workers = Workers(self.inbox.put)
        self.versions: dict[Key, int] = {}
        self.unchecked: dict[Key, None] = {}
        """Open files whose diagnostics may be out of date. The last is the most urgent."""
        self.last_rename = Change()

    def supports(self, capability: str) -> Any:
        return get_capability(self.client_capabilities, capability)

    def recheck(self, first: Key | None = None) -> None:
        self.unchecked = dict.fromkeys(self.files.open_code())
        if first is not None and first in self.unchecked:
            self.unchecked[first] = self.unchecked.pop(first)

    def document(self, uri: str, *, everything: bool = False) -> Document:
        """A file as it is now. With `everything`, so are all other files."""
        key = self.uris.learn(uri)
        self.files.refresh(None if everything else key)
        analysis = self.files.analysis(key)
        return Document(key, analysis, self.positions(analysis.source))

    def at(self, params: Any, *, everything: bool = False) -> tuple[Document, int]:
        """The document and the offset of a request about a position."""
        document = self.document(params.text_document.uri, everything=everything)
        return document, document.positions.offset(params.position)

    def positions(self, source: Source) -> Positions:
        encoding = self.workspace.position_encoding or "utf-16"
        return positions_in(source, getattr(encoding, "value", encoding))

    def uri(self, source: Source) -> str:
        return self.uris.spell(key_of(source))

    def location(self, place: Location) -> lsp.Location:
        return lsp.Location(self.uri(place.source), self.positions(place.source).range(place.span))

    def markup(self, markdown: str, capability: str) -> lsp.MarkupContent:
        formats = self.supports(capability)
        if formats and lsp.MarkupKind.Markdown not in formats:
            return lsp.MarkupContent(lsp.MarkupKind.PlainText, without_fences(markdown))
        return lsp.MarkupContent(lsp.MarkupKind.Markdown, markdown)

    def documentation(self, markdown: str, about: str) -> lsp.MarkupContent | str:
        """A client that names no format takes only a string."""
        capability = f"{about}.documentation_format"
        if self.supports(capability):
            return self.markup(markdown, capability)
        return without_fences(markdown)

    def diagnostic(self, source: Source, found: Diagnostic) -> lsp.Diagnostic:
        related = [
            lsp.DiagnosticRelatedInformation(
                self.location(Location(other.source or source, other.span)), other.message
            )
            for other in found.related
        ]
        return lsp.Diagnostic(
            range=self.positions(source).range(_visible(source, found.span)),
            message=f"{found.message}\n{found.hint}".rstrip(),
            severity=_SEVERITIES[found.severity],
            code=found.rule,
            source="ratls",
            tags=[lsp.DiagnosticTag.Unnecessary] if found.rule in _FADED else None,
            related_information=related or None,
        )

    def text_edits(self, source: Source, edits: list[Edit]) -> list[lsp.TextEdit]:
        positions = self.positions(source)
        ordered = sorted(edits, key=lambda edit: (edit.start, edit.end))
        return [lsp.TextEdit(positions.range(edit), edit.text) for edit in ordered]

    def can_apply(self, change: Change) -> bool:
        allowed = self.supports("workspace.workspace_edit.resource_operations") or ()
        kinds = lsp.ResourceOperationKind
        return (kinds.Rename in allowed or not change.moves) and (
            kinds.Create in allowed or not change.new_files
        )

    def workspace_edit(self, change: Change) -> lsp.WorkspaceEdit:
        if not self.can_apply(change):
            raise RefusedError("This editor cannot move or create files for the server.")
        edits = {
            key_of(source): self.text_edits(source, some) for source, some in change.edits.items()
        }
        spell = self.uris.spell
        if not (
            change.moves
            or change.new_files
            or self.supports("workspace.workspace_edit.document_changes")
        ):
            return lsp.WorkspaceEdit(changes={spell(key): some for key, some in edits.items()})
        start = lsp.Range(lsp.Position(0, 0), lsp.Position(0, 0))
        edits |= {path: [lsp.TextEdit(start, text)] for path, text in change.new_files.items()}
        versioned = lsp.OptionalVersionedTextDocumentIdentifier
        return lsp.WorkspaceEdit(
            document_changes=[
                *(lsp.CreateFile(uri=spell(path)) for path in change.new_files),
                *(
                    lsp.TextDocumentEdit(versioned(spell(key), self.versions.get(key)), some)
                    for key, some in edits.items()
                ),
                *(
                    lsp.RenameFile(old_uri=spell(old), new_uri=spell(new))
                    for old, new in change.moves
                ),
            ]
        )


def _visible(source: Source, span: Span) -> Span:
    """Some editors draw nothing for an empty range, so a missing token marks what it follows."""
    is_empty = span.start == span.end and source.text[span.start - 1 : span.start].strip()
    return Span(span.start - 1, span.end) if is_empty else span
