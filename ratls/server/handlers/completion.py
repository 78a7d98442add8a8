"""Completion: the list of items, and the description of one."""

from collections.abc import Callable

from lsprotocol import types as lsp

from ratlang.project.module import Module
from ratlang.syntax.source import Source, Span
from ratls.ide.completion.call_snippets import CallSnippets
from ratls.ide.completion.candidates import Completion, complete, narrowed
from ratls.ide.core.markup import KEYWORDS, code_block, keyword_page
from ratls.ide.core.symbols import signature_text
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
# A client that lists no kinds knows only those of LSP's first version.
_FIRST_KINDS = _KINDS | {
    "constant": lsp.CompletionItemKind.Variable,
    "word": lsp.CompletionItemKind.Value,
}
# With more items than this, a function is described only when the client resolves its item.
_MOST_DESCRIBED = 300
_ITEM = "textDocument.completion.completionItem"
_SIGNATURE_HELP = "editor.action.triggerParameterHints"  # LSP has no command for it


@handlers.on(
    lsp.TEXT_DOCUMENT_COMPLETION,
    lsp.CompletionOptions(trigger_characters=["@", "-", "'"], resolve_provider=True),
)
def completion(session: Session, params: lsp.CompletionParams) -> lsp.CompletionList | None:
    """What can be typed at the cursor."""
    document, offset = session.at(params)
    analysis = document.analysis
    word, every = complete(analysis, offset)
    if is_lone_dash(params, analysis.source[word]):
        return None
    found = narrowed(every, analysis.source[word])
    calls = CallSnippets(analysis, word)
    convert = item_converter(session, analysis.source, word)
    can_open_help = _SIGNATURE_HELP in session.client.values("experimental.commands.commands")
    items = []
    for choice in found:
        function = choice.function and analysis.project.find(*choice.function)
        if function:
            choice.snippet = calls.of(choice.label, function)
        items.append(item := convert(choice))
        if can_open_help and function and _stops_in_call(item):
            item.command = lsp.Command("Show the signature", _SIGNATURE_HELP)
        if choice.function:
            item.data = [params.text_document.uri, *choice.function]
        if function and len(found) <= _MOST_DESCRIBED:
            _describe(session, item, function)
    return lsp.CompletionList(is_incomplete=len(found) < len(every), items=items)


def _stops_in_call(item: lsp.CompletionItem) -> bool:
    """Whether a function's item leaves the cursor at an argument. No typed `(` opens help then."""
    return item.text_edit is not None and "($" in item.text_edit.new_text


def is_lone_dash(params: lsp.CompletionParams, typed: str) -> bool:
    """Whether a minus sign triggered the request. It is a trigger only for words like `--rv`."""
    is_dash = params.context is not None and params.context.trigger_character == "-"
    return is_dash and typed in ("", "-")


def item_converter(
    session: Session, source: Source, word: Span
) -> Callable[[Completion], lsp.CompletionItem]:
    """A function that makes the item for a choice that replaces `word`."""
    client, typed = session.client, session.positions(source).range(word)
    lists_kinds = client.values("textDocument.completion.completionItemKind.valueSet")
    kinds = _KINDS if lists_kinds else _FIRST_KINDS
    has_snippets = client.has(f"{_ITEM}.snippetSupport")
    has_label_details = client.has(f"{_ITEM}.labelDetailsSupport")

    def convert(choice: Completion) -> lsp.CompletionItem:
        item = lsp.CompletionItem(choice.label, kind=kinds[choice.kind])
        item.detail = choice.detail or None
        item.sort_text = f"{choice.rank}{choice.label}"
        text = (has_snippets and choice.snippet) or choice.label
        if choice.also and word.touches(choice.also.start):
            # LSP forbids a second edit at the place of the first, so they become one.
            text, item.filter_text = choice.also.text + text, choice.label
        elif choice.also:
            item.additional_text_edits = to_lsp.text_edits(session, source, [choice.also])
        item.text_edit = lsp.TextEdit(typed, text)
        if has_snippets and text != choice.label:
            item.insert_text_format = lsp.InsertTextFormat.Snippet
        if choice.also and has_label_details:
            item.label_details = lsp.CompletionItemLabelDetails(description=choice.detail)
        if choice.kind in ("keyword", "folder") and choice.label in KEYWORDS:
            item.documentation = _documentation(session, keyword_page(choice.label))
        return item

    return convert


@handlers.on(lsp.COMPLETION_ITEM_RESOLVE)
def resolve_completion(session: Session, item: lsp.CompletionItem) -> lsp.CompletionItem:
    """Add the description to an item that the user has highlighted."""
    match item.data:
        case [str(uri), str(folder), str(name)]:
            if function := session.files.project(session.uris.learn(uri)).find(folder, name):
                _describe(session, item, function)
    return item


def _describe(session: Session, item: lsp.CompletionItem, function: Module) -> None:
    """Give an item the function's signature as its detail, and the doc comment below that."""
    doc = function.doc
    item.detail = signature_text(function, function.printed_name)
    examples = "\n".join(function.source[example] for example in doc.tests)
    parts = [
        doc.declared and code_block(f"# {doc.declared}"),
        doc.description,
        examples and code_block(examples),
    ]
    if page := "\n\n".join(part for part in parts if part):
        item.documentation = _documentation(session, page)


def _documentation(session: Session, markdown: str) -> lsp.MarkupContent | str:
    return to_lsp.documentation(session, markdown, f"{_ITEM}.documentationFormat")
