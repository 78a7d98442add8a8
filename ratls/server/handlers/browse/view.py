"""How the code is shown: semantic tokens, folding and selection ranges."""

from lsprotocol import types as lsp

from ratls.ide.browse.decorations import name_styles
from ratls.ide.browse.structure import enclosing_spans, folds
from ratls.server.handlers.table import Handlers
from ratls.server.session import Session

handlers = Handlers()

_TOKEN_TYPES = ["variable", "parameter", "function"]
# The token modifier for each modifier of a name.
_MODIFIERS = {
    "declaration": "declaration",
    "constant": "readonly",
    "bundled": "defaultLibrary",
    "mutable": "mutable",
    "lazy": "lazy",
}
_MODIFIER_BITS = {modifier: 1 << index for index, modifier in enumerate(_MODIFIERS)}
_DEEPEST_SELECTION = 100  # JSON libraries give up on much deeper nesting


@handlers.on(
    lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL,
    lsp.SemanticTokensLegend(_TOKEN_TYPES, list(_MODIFIERS.values())),
)
def semantic_tokens(session: Session, params: lsp.SemanticTokensParams) -> lsp.SemanticTokens:
    """The kind of each name, for the editor to colour."""
    document = session.document(params.text_document.uri)
    positions = document.positions
    data: list[int] = []
    last_line = last_column = 0
    for style in name_styles(document.analysis):
        line, column = positions.line_and_column(style.span.start)
        data += (  # each token's position is relative to the one before
            line - last_line,
            column - last_column if line == last_line else column,
            positions.units(style.span.end) - positions.units(style.span.start),
            _TOKEN_TYPES.index(style.kind),
            sum(_MODIFIER_BITS[modifier] for modifier in style.modifiers),
        )
        last_line, last_column = line, column
    return lsp.SemanticTokens(data)


@handlers.on(lsp.TEXT_DOCUMENT_FOLDING_RANGE)
def folding(session: Session, params: lsp.FoldingRangeParams) -> list[lsp.FoldingRange]:
    """The ranges that the editor can fold."""
    module = session.document(params.text_document.uri).analysis.module
    found = folds(module)[: session.client.number("textDocument.foldingRange.rangeLimit")]
    return [lsp.FoldingRange(fold.first_line, fold.last_line, kind=fold.kind) for fold in found]


@handlers.on(lsp.TEXT_DOCUMENT_SELECTION_RANGE)
def selection_ranges(
    session: Session, params: lsp.SelectionRangeParams
) -> list[lsp.SelectionRange | None]:
    """For each position, the ever larger pieces of code around it."""
    document = session.document(params.text_document.uri)
    answers = []
    for position in params.positions:
        inner = None
        spans = enclosing_spans(document.analysis.module, document.positions.offset(position))
        for span in spans[-_DEEPEST_SELECTION:]:
            inner = lsp.SelectionRange(document.positions.range(span), inner)
        answers.append(inner)
    return answers
