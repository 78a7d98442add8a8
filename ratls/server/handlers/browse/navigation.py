"""Navigation: definitions, references, symbols and calls."""

from lsprotocol import types as lsp

from ratlang.project.module import Module
from ratlang.syntax.source import Span
from ratls.ide.browse import navigation
from ratls.ide.core.occurrences import Location, declaration_of
from ratls.ide.core.symbols import outline, search_functions, signature_text
from ratls.server import to_lsp
from ratls.server.handlers.table import Handlers
from ratls.server.session import Session

handlers = Handlers()

_SYMBOL_KINDS = {"constant": lsp.SymbolKind.Constant, "variable": lsp.SymbolKind.Variable}


@handlers.on(lsp.TEXT_DOCUMENT_DEFINITION)
def definition(session: Session, params: lsp.DefinitionParams) -> list[lsp.Location] | None:
    """Where the name at the cursor is defined."""
    document, offset = session.at(params)
    return [
        to_lsp.location(session, place)
        for place in navigation.definition(document.analysis, offset)
    ] or None


@handlers.on(lsp.TEXT_DOCUMENT_REFERENCES)
def references(session: Session, params: lsp.ReferenceParams) -> list[lsp.Location]:
    """The mentions of what is at the cursor, in all files."""
    document, offset = session.at(params, everything=True)
    found = navigation.references(
        session.files,
        document.analysis,
        offset,
        with_declaration=params.context.include_declaration,
    )
    return [to_lsp.location(session, place) for place in found]


@handlers.on(lsp.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT)
def highlights(
    session: Session, params: lsp.DocumentHighlightParams
) -> list[lsp.DocumentHighlight]:
    """The reads and writes of the name at the cursor, in its file."""
    document, offset = session.at(params)
    kinds = lsp.DocumentHighlightKind
    return [
        lsp.DocumentHighlight(
            document.positions.range(found.span),
            kinds.Write if found.role in ("definition", "update") else kinds.Read,
        )
        for found in navigation.highlights(document.analysis, offset)
    ]


@handlers.on(lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
def document_symbols(
    session: Session, params: lsp.DocumentSymbolParams
) -> list[lsp.DocumentSymbol] | list[lsp.SymbolInformation]:
    """A file's outline: its function, parameters and variables."""
    document = session.document(params.text_document.uri)
    module, to_range = document.analysis.module, document.positions.range
    variables = outline(document.analysis)
    if not session.client.has("textDocument.documentSymbol.hierarchicalDocumentSymbolSupport"):
        return [_function_symbol(session, module)] + [
            lsp.SymbolInformation(
                to_lsp.location(session, Location(module.source, v.place)),
                v.name,
                _SYMBOL_KINDS[v.kind],
                container_name=module.name,
            )
            for v in variables
        ]
    children = [
        lsp.DocumentSymbol(
            v.name, _SYMBOL_KINDS[v.kind], to_range(v.whole), to_range(v.place), v.detail
        )
        for v in variables
    ]
    item = _hierarchy_item(session, module)
    own = lsp.DocumentSymbol(item.name, item.kind, item.range, item.selection_range, item.detail)
    if module.header:
        own.children = children
        return [own]
    # Sticky scroll pins the first line of each enclosing symbol, so a script encloses nothing.
    # It still has a symbol, since with none VS Code pins the first line of each fold.
    own.range = own.selection_range
    return [own, *children]


@handlers.on(lsp.WORKSPACE_SYMBOL)
def workspace_symbols(
    session: Session, params: lsp.WorkspaceSymbolParams
) -> list[lsp.SymbolInformation]:
    """The functions in the workspace that match a query."""
    session.files.refresh()
    return [
        _function_symbol(session, found) for found in search_functions(session.files, params.query)
    ]


def _function_symbol(session: Session, function: Module) -> lsp.SymbolInformation:
    place = to_lsp.location(session, declaration_of(function))
    return lsp.SymbolInformation(
        place, function.name, lsp.SymbolKind.Function, container_name=function.folder or None
    )


def _hierarchy_item(session: Session, function: Module) -> lsp.CallHierarchyItem:
    """A function, which covers its whole file, as an item of the call hierarchy."""
    place = to_lsp.location(session, declaration_of(function))
    whole = session.positions(function.source).range(Span(0, len(function.source.text)))
    detail = signature_text(function, function.printed_name)
    return lsp.CallHierarchyItem(
        function.name, lsp.SymbolKind.Function, place.uri, whole, place.range, detail=detail
    )


@handlers.on(lsp.TEXT_DOCUMENT_PREPARE_CALL_HIERARCHY)
def prepare_calls(
    session: Session, params: lsp.CallHierarchyPrepareParams
) -> list[lsp.CallHierarchyItem]:
    """The function at the cursor, as the root of a call hierarchy."""
    document, offset = session.at(params)
    function = navigation.function_at(document.analysis, offset) or document.analysis.module
    return [_hierarchy_item(session, function)]


@handlers.on(lsp.CALL_HIERARCHY_INCOMING_CALLS)
def incoming_calls(
    session: Session, params: lsp.CallHierarchyIncomingCallsParams
) -> list[lsp.CallHierarchyIncomingCall]:
    """The functions that call a function."""
    function = session.document(params.item.uri, everything=True).analysis.module
    return [
        lsp.CallHierarchyIncomingCall(
            _hierarchy_item(session, calls.other),
            list(map(session.positions(calls.other.source).range, calls.spans)),
        )
        for calls in navigation.incoming_calls(session.files, function)
    ]


@handlers.on(lsp.CALL_HIERARCHY_OUTGOING_CALLS)
def outgoing_calls(
    session: Session, params: lsp.CallHierarchyOutgoingCallsParams
) -> list[lsp.CallHierarchyOutgoingCall]:
    """The functions that a function calls."""
    document = session.document(params.item.uri)
    return [
        lsp.CallHierarchyOutgoingCall(
            _hierarchy_item(session, calls.other), list(map(document.positions.range, calls.spans))
        )
        for calls in navigation.outgoing_calls(document.analysis)
    ]
