"""Help while reading and typing: hover and signatures."""

from lsprotocol import types as lsp

from ratls.ide.browse.hover import hover
from ratls.ide.completion.signatures import ActiveCall, active_call
from ratls.ide.core.symbols import signature_text
from ratls.server import to_lsp
from ratls.server.handlers.table import Handlers
from ratls.server.session import Session

handlers = Handlers()

_SIGNATURE = "textDocument.signatureHelp.signatureInformation"


@handlers.on(lsp.TEXT_DOCUMENT_HOVER)
def on_hover(session: Session, params: lsp.HoverParams) -> lsp.Hover | None:
    """Describe what is under the cursor."""
    document, offset = session.at(params)
    found = hover(document.analysis, offset)
    if found is None:
        return None
    contents = to_lsp.markup(session, found.markdown, "textDocument.hover.contentFormat")
    return lsp.Hover(contents, document.positions.range(found.span))


@handlers.on(
    lsp.TEXT_DOCUMENT_SIGNATURE_HELP, lsp.SignatureHelpOptions(trigger_characters=["(", ","])
)
def signature_help(session: Session, params: lsp.SignatureHelpParams) -> lsp.SignatureHelp | None:
    """The signature of the call around the cursor, with the parameter that is being typed."""
    document, offset = session.at(params)
    call = active_call(document.analysis, offset)
    if call is None:
        return None
    signature = lsp.SignatureInformation(signature_text(call.function, call.name))
    if description := call.function.doc.description:
        formats = f"{_SIGNATURE}.documentationFormat"
        signature.documentation = to_lsp.documentation(session, description, formats)
    if call.parameter is None:
        # LSP reads an index past the last parameter as the first, unless none is listed.
        signature.parameters = []
        return lsp.SignatureHelp([signature], 0, len(call.function.signature.labels))
    signature.parameters = _parameters(session, call)
    return lsp.SignatureHelp([signature], 0, call.parameter)


def _parameters(session: Session, call: ActiveCall) -> list[lsp.ParameterInformation]:
    has_offsets = session.client.has(f"{_SIGNATURE}.parameterInformation.labelOffsetSupport")
    declared = call.function.doc.declared
    parameters = []
    start = len(f"{call.name}(")
    for index, label in enumerate(call.function.signature.labels):
        notes = [declared.of_argument(index)] if declared else []
        notes += ["lazy: evaluated at every read"] if label.startswith("lazy ") else []
        place = (start, start + len(label)) if has_offsets else label
        parameters.append(lsp.ParameterInformation(place, ", ".join(notes) or None))
        start += len(f"{label}, ")
    return parameters
