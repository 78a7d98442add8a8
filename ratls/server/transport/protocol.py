"""pygls's protocol, changed so that every request gets exactly one answer."""

import json
import logging
import sys
from concurrent.futures import Future
from enum import Enum, EnumType
from functools import partial
from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pygls.protocol import LanguageServerProtocol

from ratls.ide.core.change import RefusedError
from ratls.server.transport.capabilities import Capabilities
from ratls.server.transport.handshake import read_initialize
from ratls.server.transport.positions import read_position

log = logging.getLogger(__name__)

MessageId = int | str

# pygls would handle these with its own documents and argument coercion; ours replace them.
_REPLACED_BUILTINS = (
    lsp.TEXT_DOCUMENT_DID_OPEN,
    lsp.TEXT_DOCUMENT_DID_CHANGE,
    lsp.TEXT_DOCUMENT_DID_CLOSE,
    lsp.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS,
    lsp.WORKSPACE_EXECUTE_COMMAND,
    lsp.SHUTDOWN,
    lsp.EXIT,
)


class Protocol(LanguageServerProtocol):
    """Checks each incoming message, passes it to its handler, and sends the answer.

    A handler may return a Future: its request is then answered, or cancelled, through that.
    """

    is_shut_down = False
    client = Capabilities()

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        for method in _REPLACED_BUILTINS:
            del self.fm.builtin_features[method]
        self._converter.register_structure_hook(lsp.Position, lambda data, _: read_position(data))
        self._converter.register_unstructure_hook(lsp.SignatureInformation, _write_signature)
        for kind in lsp.ALL_TYPES_MAP.values():
            if isinstance(kind, EnumType):
                self._converter.register_structure_hook(kind, _read_enum)

    def receive(self, data: Any) -> None:
        """Handle one message, as it came from JSON."""
        match data:
            case {"method": str(method), "id": int() | str() as number}:
                try:
                    self._handle_request(number, method, self._read_params(method, data))
                except JsonRpcException as error:
                    self.refuse(number, error.code, error.message)
            case {"method": str(method)} if data.get("id") is None:
                try:
                    self._handle_notification(method, self._read_params(method, data))
                except JsonRpcException as error:
                    log.info("%s", error.message)
            case {"id": number} if "method" not in data:  # the answer to a request of ours
                self._result_types.pop(str(number), None)
                if future := self._request_futures.pop(str(number), None):
                    future.set_result(data.get("result"))  # as JSON; a failure gives None
            case _:
                self.refuse(None, lsp.ErrorCodes.InvalidRequest, "This is not a JSON-RPC message")

    def _read_params(self, method: str, data: dict[str, Any]) -> Any:
        """Read a message's parameters. Raises JsonRpcException if it cannot be handled now."""
        codes, is_initialized = lsp.ErrorCodes, self._workspace is not None
        if method == lsp.EXIT:
            return None
        if self.is_shut_down or (method == lsp.INITIALIZE and is_initialized):
            raise JsonRpcException(f"It is too late for {method}", codes.InvalidRequest)
        if method != lsp.INITIALIZE and not is_initialized:
            raise JsonRpcException("The server is not initialized", codes.ServerNotInitialized)
        known = (self.fm.features, self.fm.builtin_features, [lsp.CANCEL_REQUEST])
        if not any(method in some for some in known):
            raise JsonRpcException(f"Unknown method {method}", codes.MethodNotFound)
        kind: Any = lsp.METHOD_TO_TYPES[method][2]
        params = data.get("params") or {}
        try:
            if method == lsp.INITIALIZE:
                self.client = Capabilities(params.get("capabilities"))
                return read_initialize(params)
            return kind and self._converter.structure(params, kind)
        except Exception:
            message = f"The parameters of {method} are not valid"
            log.warning(message)
            raise JsonRpcException(message, codes.InvalidParams) from None

    def refuse(self, message_id: MessageId | None, code: int, message: str) -> None:
        """Answer a request with an error."""
        error = {"code": int(code), "message": message}
        self._send_data({"jsonrpc": "2.0", "id": message_id, "error": error})

    def cancel_requests(self) -> None:
        """Cancel every request that is still waiting for its answer."""
        for future in list(self._request_futures.values()):
            future.cancel()

    def _send_data(self, data: Any) -> None:
        """Write one message. Raises if it cannot be serialised, where pygls would send nothing."""
        body = json.dumps(data, default=self._serialize_message, separators=(",", ":")).encode()
        assert self.writer
        try:
            self.writer.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        except OSError:  # the editor has gone
            sys.exit()

    def _handle_cancel_notification(self, msg_id: MessageId) -> None:
        """Cancel a request. Often it has been answered already, which is no error."""
        if msg_id in self._request_futures:
            self._request_futures[msg_id].cancel()

    def _send_handler_result(self, future: Future[Any], *, msg_id: MessageId) -> None:
        self._request_futures.pop(msg_id, None)
        if future.cancelled():
            self.refuse(msg_id, lsp.LSPErrorCodes.RequestCancelled, "Cancelled")
            return
        try:
            result = future.result()
            if isinstance(result, Future):
                self._request_futures[msg_id] = result
                result.add_done_callback(partial(self._send_handler_result, msg_id=msg_id))
            else:
                self._send_data({"jsonrpc": "2.0", "id": msg_id, "result": result})
        except RefusedError as error:
            self.refuse(msg_id, lsp.LSPErrorCodes.RequestFailed, str(error))
        except JsonRpcException as error:
            self.refuse(msg_id, error.code, error.message)
        except Exception as error:
            log.exception("Request %s failed", msg_id)
            self.refuse(msg_id, lsp.ErrorCodes.InternalError, f"Internal error in ratls: {error!r}")

    def _check_handler_result(self, future: Future[Any]) -> None:
        if error := future.exception():
            log.error("A notification failed", exc_info=error)


def _write_signature(signature: lsp.SignatureInformation) -> dict[str, Any]:
    """Leave out lsprotocol's `activeParameter: null`, which tells a client to highlight nothing."""
    fields = {name: getattr(signature, name) for name in ("label", "documentation", "parameters")}
    return {name: value for name, value in fields.items() if value is not None}


def _read_enum(value: Any, kind: type[Enum]) -> Any:
    """Read an enumeration's value, keeping one that only a newer client knows."""
    try:
        return kind(value)
    except ValueError:
        return value
