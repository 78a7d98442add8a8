"""Help while reading and typing: hover, completion and signatures."""

from lsprotocol import types as lsp

from ratlang.library.module import Module
from ratls.ide.completion import Completion, complete, narrowed
from ratls.ide.hover import hover
from ratls.ide.markup import KEYWORDS, function_page, keyword_page
from ratls.ide.signatures import active_call
from ratls.ide.symbols import signature_text
from ratls.server import to_lsp
from ratls.server.handlers.table import Handlers
from ratls.server.session import Session

handlers = Handlers()

_KINDS = {
    "keyword": lsp.CompletionItemKind.Keyword,
    "folder": lsp.CompletionItemKind.Module,
    "variable": lsp.CompletionItemKind.Variable,
    "constant": lsp.CompletionItemKind.Constant,
    "function": lsp.CompletionItemKind.Function,
    "word": lsp.CompletionItemKind.EnumMember,
}
# With more items than this, a function's file is read only when the client resolves its item.
_MOST_DESCRIBED = 300
_ITEM = "textDocument.completion.completionItem"


@handlers.on(lsp.TEXT_DOCUMENT_HOVER)
def on_hover(session: Session, params: lsp.HoverParams) -> lsp.Hover | None:
    document, offset = session.at(params)
    found = hover(document.analysis, offset)
    if found is None:
        return None
    contents = to_lsp.markup(session, found.markdown, "textDocument.hover.contentFormat")
    return lsp.Hover(contents, document.positions.range(found.span))


@handlers.on(
    lsp.TEXT_DOCUMENT_COMPLETION,
    lsp.CompletionOptions(trigger_characters=["@"], resolve_provider=True),
)
def completion(session: Session, params: lsp.CompletionParams) -> lsp.CompletionList:
    document, offset = session.at(params)
    word, every = complete(document.analysis, offset)
    found = narrowed(every, document.analysis.source[word])
    typed = document.positions.range(word)
    has_snippets = session.client.has(f"{_ITEM}.snippetSupport")
    has_label_details = session.client.has(f"{_ITEM}.labelDetailsSupport")

    def convert(choice: Completion) -> lsp.CompletionItem:
        item = lsp.CompletionItem(
            choice.label, kind=_KINDS[choice.kind], detail=choice.detail or None
        )
        item.sort_text = f"{choice.rank}{choice.label}"
        item.text_edit = lsp.TextEdit(typed, choice.label)
        if choice.snippet and has_snippets:
            item.text_edit.new_text = choice.snippet
            item.insert_text_format = lsp.InsertTextFormat.Snippet
        if choice.also:
            item.additional_text_edits = to_lsp.text_edits(
                session, document.analysis.source, [choice.also]
            )
        if choice.also and has_label_details:
            item.label_details = lsp.CompletionItemLabelDetails(description=choice.detail)
        if choice.function:
            item.data = [params.text_document.uri, *choice.function]
        elif choice.label in KEYWORDS:
            item.documentation = to_lsp.documentation(
                session, keyword_page(choice.label), f"{_ITEM}.documentationFormat"
            )
        if choice.function and len(found) <= _MOST_DESCRIBED:
            _describe(session, item, document.analysis.project.find(*choice.function))
        return item

    return lsp.CompletionList(
        is_incomplete=len(found) < len(every), items=list(map(convert, found))
    )


@handlers.on(lsp.COMPLETION_ITEM_RESOLVE)
def resolve_completion(session: Session, item: lsp.CompletionItem) -> lsp.CompletionItem:
    match item.data:
        case [str(uri), str(folder), str(name)]:
            _describe(
                session, item, session.files.project(session.uris.learn(uri)).find(folder, name)
            )
    return item


def _describe(session: Session, item: lsp.CompletionItem, function: Module | None) -> None:
    if function:
        item.detail = signature_text(function, function.qualified_name)
        item.documentation = to_lsp.documentation(
            session, function_page(function), f"{_ITEM}.documentationFormat"
        )


@handlers.on(
    lsp.TEXT_DOCUMENT_SIGNATURE_HELP, lsp.SignatureHelpOptions(trigger_characters=["(", ","])
)
def signature_help(session: Session, params: lsp.SignatureHelpParams) -> lsp.SignatureHelp | None:
    document, offset = session.at(params)
    call = active_call(document.analysis, offset)
    if call is None:
        return None
    doc, labels = call.function.doc, call.function.signature.labels
    about = "textDocument.signatureHelp.signatureInformation"
    has_offsets = session.client.has(f"{about}.parameterInformation.labelOffsetSupport")
    parameters = []
    start = len(call.name) + 1
    for index, label in enumerate(labels):
        notes = [doc.declared.of_argument(index)] if doc.declared else []
        notes += ["lazy: evaluated at every read"] if label.startswith("lazy ") else []
        place = (start, start + len(label)) if has_offsets else label
        parameters.append(lsp.ParameterInformation(place, ", ".join(notes) or None))
        start += len(label) + len(", ")
    text = (
        to_lsp.documentation(session, doc.description, f"{about}.documentationFormat")
        if doc.description
        else None
    )
    signature = lsp.SignatureInformation(signature_text(call.function, call.name), text, parameters)
    return lsp.SignatureHelp(
        [signature], 0, len(labels) if call.parameter is None else call.parameter
    )
