"""pygls's protocol, mended so that every request gets exactly one answer."""

import json
import logging
from concurrent.futures import Future
from functools import partial
from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pygls.protocol import LanguageServerProtocol

from ratls.ide.change import RefusedError

log = logging.getLogger(__name__)

MessageId = int | str

# pygls would handle these with its own documents and argument coercion; ours replace them.
_OURS = (
    lsp.TEXT_DOCUMENT_DID_OPEN,
    lsp.TEXT_DOCUMENT_DID_CHANGE,
    lsp.TEXT_DOCUMENT_DID_CLOSE,
    lsp.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS,
    lsp.WORKSPACE_EXECUTE_COMMAND,
    lsp.SHUTDOWN,
    lsp.EXIT,
)


class Protocol(LanguageServerProtocol):
    """A handler may return a Future: its request is then answered, or cancelled, through that."""

    is_shut_down = False

    def _register_builtin_features(self) -> None:
        super()._register_builtin_features()  # type: ignore[no-untyped-call]
        for method in _OURS:
            del self.fm.builtin_features[method]

    def receive(self, data: Any) -> None:
        """Handle one message, as it came from JSON."""
        if not isinstance(data, dict):
            self.refuse(None, lsp.ErrorCodes.InvalidRequest, "A message must be an object")
            return
        method = data.get("method")
        if method is None:  # an answer to a request of ours, none of which has a result
            self._request_futures.pop(str(data.get("id")), None)
            self._result_types.pop(str(data.get("id")), None)
            return
        objection = self._objection(method)
        if objection is None:
            try:
                message: Any = self._converter.structure(data, lsp.METHOD_TO_TYPES[method][0])
            except Exception:
                objection = (
                    lsp.ErrorCodes.InvalidParams,
                    f"The parameters of {method} are not valid",
                )
                log.warning(objection[1])
            else:
                if "id" in data:
                    self._handle_request(data["id"], method, message.params)
                else:
                    self._handle_notification(method, message.params)
        if objection and "id" in data:
            self.refuse(data["id"], *objection)

    def _objection(self, method: Any) -> tuple[int, str] | None:
        is_initialized = self._workspace is not None
        if method == lsp.EXIT:
            return None
        if self.is_shut_down or (method == lsp.INITIALIZE and is_initialized):
            return lsp.ErrorCodes.InvalidRequest, f"The server cannot take {method} any more"
        if method != lsp.INITIALIZE and not is_initialized:
            return lsp.ErrorCodes.ServerNotInitialized, "The server is not initialized"
        known = (*self.fm.features, *self.fm.builtin_features, lsp.CANCEL_REQUEST)
        return (
            None if method in known else (lsp.ErrorCodes.MethodNotFound, f"Unknown method {method}")
        )

    def refuse(self, message_id: MessageId | None, code: int, message: str) -> None:
        error = {"code": int(code), "message": message}
        self._send_data({"jsonrpc": "2.0", "id": message_id, "error": error})

    def cancel_requests(self) -> None:
        for future in list(self._request_futures.values()):
            future.cancel()

    def _handle_cancel_notification(self, msg_id: MessageId) -> None:
        """It is usual for the request to have been answered already."""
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
                # Serialised here, since pygls would only log a failure and send nothing.
                plain = json.loads(json.dumps(result, default=self._serialize_message))
                self._send_data({"jsonrpc": "2.0", "id": msg_id, "result": plain})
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
