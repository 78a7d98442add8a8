"""The features through pytest-lsp, which checks answers against real editors' capabilities."""

import pytest
import pytest_lsp
from lsprotocol import types as lsp
from pytest_lsp import ClientServerConfig, LanguageClient, client_capabilities

from ratlang.project.module import BUNDLED_ROOT
from support import BIN, write_files

pytestmark = pytest.mark.filterwarnings("error::pytest_lsp.LspSpecificationWarning")

FILES = {
    "auto/double.rat": "# Twice `r`.\nfunction (r);\n2 * r\n",
    "usr/half.rat": "# Half of `r`.\n# @example half(3) => 3/2\nfunction (r);\nr / 2\n",
    "my/main.rat": "the disk's text, which the buffer hides",
}
HALF_TYPED = """\
use usr half as h;
use std root;
let a = h(double(0.25));
let b = root(2, 2, 1e-5) +;
update a = h(1, 2);
let a = zz;
if a { use sys abs };
use my nothing;
if a > 0 { say(ro
"""


def between(*numbers):
    return lsp.Range(lsp.Position(*numbers[:2]), lsp.Position(*numbers[2:]))


@pytest_lsp.fixture(
    config=ClientServerConfig([str(BIN / "ratls")]),
    params=["visual-studio-code", "neovim", "emacs", "minimal"],
)
async def editor(request, lsp_client: LanguageClient, tmp_path):
    write_files(tmp_path, FILES)
    is_minimal = request.param == "minimal"
    capabilities = lsp.ClientCapabilities() if is_minimal else client_capabilities(request.param)

    @lsp_client.feature(lsp.CLIENT_REGISTER_CAPABILITY)
    def register(_):
        return None

    await lsp_client.initialize_session(
        lsp.InitializeParams(capabilities, root_uri=tmp_path.as_uri())
    )
    yield
    await lsp_client.shutdown_session()


async def test_a_half_typed_file_in_a_project(editor, root):
    """One test, since each server takes a while to start."""
    file = lsp.TextDocumentIdentifier(f"{root}/my/main.rat")
    item = lsp.TextDocumentItem(file.uri, "rat", 1, HALF_TYPED)
    editor.text_document_did_open(lsp.DidOpenTextDocumentParams(item))
    await editor.wait_for_notification(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    for check in (diagnostics, hover, definition, run_selection, assistance, search, view):
        await check(editor, file, root)


async def diagnostics(editor, file, _):
    found = {(each.range.start.line, each.code) for each in editor.diagnostics[file.uri]}
    assert found >= {
        (3, "syntax"),
        (4, "update-constant"),
        (4, "argument-count"),
        (5, "redefinition"),
        (5, "unknown-name"),
        (6, "misplaced"),
        (7, "unknown-function"),
        (8, "syntax"),
    }


async def hover(editor, file, _):
    for place, words in [
        ((2, 8), "Half of `r`."),
        ((2, 10), "Twice `r`."),
        ((2, 17), "1/4 = 0.25"),
        ((2, 0), "Defines a constant"),
        ((2, 4), "let a: Any"),  # its second definition is of an unknown name
        ((3, 8), "std/root(r, degree, eps)"),
        ((8, 5), "auto/op_gt"),
    ]:
        found = await editor.text_document_hover_async(lsp.HoverParams(file, lsp.Position(*place)))
        assert words in found.contents.value


async def definition(editor, file, root):
    for place, uri in [
        ((2, 8), f"{root}/usr/half.rat"),
        ((2, 10), f"{root}/auto/double.rat"),
        ((1, 9), (BUNDLED_ROOT / "std/root.rat").as_uri()),
        ((8, 5), (BUNDLED_ROOT / "auto/op_gt.rat").as_uri()),
        ((4, 7), file.uri),
    ]:
        params = lsp.DefinitionParams(file, lsp.Position(*place))
        assert [each.uri for each in await editor.text_document_definition_async(params)] == [uri]


async def run_selection(editor, file, _):
    argument = {"uri": file.uri, "range": between(2, 8, 2, 23)}
    params = lsp.ExecuteCommandParams("rat.runSelection", [argument])
    result = await editor.workspace_execute_command_async(params)
    assert (result["value"], result["decimal"]) == ("1/4", "0.25")


async def assistance(editor, file, _):
    end = lsp.Position(8, 17)
    found = await editor.text_document_completion_async(lsp.CompletionParams(file, end))
    item = next(item for item in found.items if item.label == "round_to")
    assert item.text_edit.range == between(8, 15, 8, 17)
    assert item.additional_text_edits[0].new_text == "\nuse std round_to;"
    assert (await editor.completion_item_resolve_async(item)).detail == "std/round_to(r, places)"
    params = lsp.SignatureHelpParams(file, lsp.Position(3, 16))
    signatures = await editor.text_document_signature_help_async(params)
    assert (signatures.signatures[0].label, signatures.active_parameter) == (
        "root(r, degree, eps)",
        1,
    )


async def search(editor, file, root):
    call = lsp.Position(2, 10)
    params = lsp.ReferenceParams(lsp.ReferenceContext(include_declaration=True), file, call)
    found = await editor.text_document_references_async(params)
    assert [each.uri for each in found] == [f"{root}/auto/double.rat", file.uri]
    params = lsp.DocumentHighlightParams(file, lsp.Position(2, 8))
    assert len(await editor.text_document_document_highlight_async(params)) == 3
    symbols = await editor.text_document_document_symbol_async(lsp.DocumentSymbolParams(file))
    assert symbols[0].name == "main"
    symbols = await editor.workspace_symbol_async(lsp.WorkspaceSymbolParams("half"))
    assert symbols[0].location.uri == f"{root}/usr/half.rat"
    params = lsp.CallHierarchyPrepareParams(file, call)
    (item,) = await editor.text_document_prepare_call_hierarchy_async(params)
    params = lsp.CallHierarchyIncomingCallsParams(item)
    (caller,) = await editor.call_hierarchy_incoming_calls_async(params)
    assert (caller.from_.name, list(caller.from_ranges)) == ("main", [between(2, 10, 2, 16)])
    params = lsp.CallHierarchyOutgoingCallsParams(caller.from_)
    callees = await editor.call_hierarchy_outgoing_calls_async(params)
    assert [each.to.name for each in callees] == ["half", "double", "root", "say"]


async def view(editor, file, _):
    tokens = await editor.text_document_semantic_tokens_full_async(lsp.SemanticTokensParams(file))
    assert list(tokens.data[:10]) == [0, 8, 4, 2, 0, 0, 8, 1, 2, 1]
    hints = await editor.text_document_inlay_hint_async(
        lsp.InlayHintParams(file, between(3, 0, 4, 0))
    )
    assert [hint.label for hint in hints] == ["degree:", "eps:"]
    folds = await editor.text_document_folding_range_async(lsp.FoldingRangeParams(file))
    assert (folds[0].start_line, folds[0].end_line, folds[0].kind) == (0, 1, "imports")
    params = lsp.SelectionRangeParams(file, [lsp.Position(2, 18)])
    (selection,) = await editor.text_document_selection_range_async(params)
    assert (selection.range, selection.parent.range) == (
        between(2, 17, 2, 21),
        between(2, 10, 2, 22),
    )
