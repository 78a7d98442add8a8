"""Converts plain data to LSP's types, using only what the client says that it understands."""

from lsprotocol import types as lsp

from ratlang.syntax.diagnostic import Diagnostic, Edit
from ratlang.syntax.source import Source, Span
from ratls.ide.core.change import FETCHED_IS_READ_ONLY, Change, RefusedError
from ratls.ide.core.markup import without_fences
from ratls.ide.core.occurrences import Location
from ratls.ide.core.workspace import key_of
from ratls.server.session import Session

_SEVERITIES = {
    "error": lsp.DiagnosticSeverity.Error,
    "warning": lsp.DiagnosticSeverity.Warning,
    "note": lsp.DiagnosticSeverity.Information,
}
_FADED_RULES = (
    "unused-use",
    "unused-name",
    "unused-parameter",
    "unreachable",
    "unused-suppression",
)


def location(session: Session, place: Location) -> lsp.Location:
    """A location, with the URI as the client spells it."""
    uri = session.uris.spell(key_of(place.source))
    return lsp.Location(uri, session.positions(place.source).range(place.span))


def markup(session: Session, markdown: str, capability: str) -> lsp.MarkupContent:
    """A text as Markdown, if the client's `capability` lists that format, else as plain text."""
    if "markdown" in session.client.values(capability):
        return lsp.MarkupContent(lsp.MarkupKind.Markdown, markdown)
    return lsp.MarkupContent(lsp.MarkupKind.PlainText, without_fences(markdown))


def documentation(session: Session, markdown: str, capability: str) -> lsp.MarkupContent | str:
    """Like `markup`, but a bare string for a client that lists no format."""
    content = markup(session, markdown, capability)
    return content if session.client.values(capability) else content.value


def diagnostic(session: Session, source: Source, found: Diagnostic) -> lsp.Diagnostic:
    """A finding in `source`, with its hint as a further line of the message."""
    converted = lsp.Diagnostic(
        range=session.positions(source).range(_visible(source, found.span)),
        message=f"{found.message}\n{found.hint}".rstrip(),
        severity=_SEVERITIES[found.severity],
        code=found.rule,
        source="ratls",
    )
    tags = session.client.values("textDocument.publishDiagnostics.tagSupport.valueSet")
    if found.rule in _FADED_RULES and lsp.DiagnosticTag.Unnecessary in tags:
        converted.tags = [lsp.DiagnosticTag.Unnecessary]
    if found.related and session.client.has("textDocument.publishDiagnostics.relatedInformation"):
        converted.related_information = [
            lsp.DiagnosticRelatedInformation(
                location(session, Location(other.source or source, other.span)), other.message
            )
            for other in found.related
        ]
    return converted


def _visible(source: Source, span: Span) -> Span:
    """Widen an empty span to the character before it: some editors draw nothing for it."""
    is_empty = span.start == span.end and source.text[span.start - 1 : span.start].strip()
    return Span(span.start - 1, span.end) if is_empty else span


def text_edits(session: Session, source: Source, edits: list[Edit]) -> list[lsp.TextEdit]:
    """Edits of `source`, in source order."""
    positions = session.positions(source)
    ordered = sorted(edits, key=lambda edit: (edit.start, edit.end))
    return [lsp.TextEdit(positions.range(edit), edit.text) for edit in ordered]


def can_apply(session: Session, change: Change) -> bool:
    """Whether the client can move and create the files that `change` moves and creates."""
    allowed = session.client.values("workspace.workspaceEdit.resourceOperations")
    can_move, can_create = "rename" in allowed, "create" in allowed
    is_possible = (can_move or not change.moves) and (can_create or not change.new_files)
    return is_possible and not change.touches_checkout


def workspace_edit(session: Session, change: Change) -> lsp.WorkspaceEdit:
    """The edit that makes `change`. Raises RefusedError if the client cannot apply it."""
    if change.touches_checkout:
        raise RefusedError(FETCHED_IS_READ_ONLY)
    if not can_apply(session, change):
        raise RefusedError("This editor cannot move or create files for the server.")
    spell = session.uris.spell
    edits = {
        key_of(source): text_edits(session, source, some) for source, some in change.edits.items()
    }
    # A client that lists file operations takes `documentChanges` too, even if it doesn't say so.
    takes_steps = session.client.has("workspace.workspaceEdit.documentChanges")
    if not (change.moves or change.new_files or takes_steps):
        return lsp.WorkspaceEdit(changes={spell(key): some for key, some in edits.items()})
    start = lsp.Range(lsp.Position(0, 0), lsp.Position(0, 0))
    edits |= {path: [lsp.TextEdit(start, text)] for path, text in change.new_files.items() if text}
    versioned = lsp.OptionalVersionedTextDocumentIdentifier
    return lsp.WorkspaceEdit(
        document_changes=[
            *(lsp.CreateFile(uri=spell(path)) for path in change.new_files),
            *(
                lsp.TextDocumentEdit(versioned(spell(key), session.versions.get(key)), some)
                for key, some in edits.items()
            ),
            *(lsp.RenameFile(old_uri=spell(old), new_uri=spell(new)) for old, new in change.moves),
        ]
    )
