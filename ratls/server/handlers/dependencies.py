"""The command that fetches a project's missing dependencies, by running `ratls fetch`."""

import os
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from pathlib import Path
from threading import Thread
from typing import Any
from uuid import uuid4

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcInvalidParams

from ratlang.run.child import ISOLATION_FLAG
from ratls.server.handlers.table import Handlers
from ratls.server.session import Session

handlers = Handlers()

FETCH = "rat.fetchDependencies"
_ERROR = "error: "


@handlers.command(FETCH)
def fetch_dependencies(session: Session, arguments: list[Any]) -> Future[bool]:
    """Fetch for the project of the file `uri`, and answer whether that worked."""
    match arguments:
        case [{"uri": str(uri)}] if root := session.files.project(session.uris.learn(uri)).root:
            fetch = _Fetch(session)
            Thread(target=fetch.run, args=(root,), daemon=True).start()
            return fetch.answer
    raise JsonRpcInvalidParams("The command takes one argument, with the `uri` of a project's file")


class _Fetch:
    """One run of `ratls fetch`. Only `run` is outside the main thread."""

    def __init__(self, session: Session) -> None:
        self.answer: Future[bool] = Future()
        self._session = session
        self._token: str | None = None
        """That of the client's progress bar, while it is shown."""
        if session.client.has("window.workDoneProgress"):
            token = str(uuid4())
            created = session.window_work_done_progress_create(
                lsp.WorkDoneProgressCreateParams(token)
            )
            created.add_done_callback(lambda _: self._begin(token))

    def run(self, root: Path) -> None:
        post: Callable[[Callable[[], None]], None] = self._session.inbox.put
        lines: list[str] = []
        try:
            with subprocess.Popen(
                [sys.executable, ISOLATION_FLAG, "-m", "ratls", "fetch"],
                cwd=root,
                env=os.environ | {"GIT_TERMINAL_PROMPT": "0", "NO_COLOR": "1"},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
                start_new_session=True,  # so that ssh asks nothing on the editor's terminal
            ) as process:
                for line in map(str.rstrip, process.stderr or ()):
                    lines.append(line)
                    post(partial(self._report, lsp.WorkDoneProgressReport(message=line)))
            errors = [line.removeprefix(_ERROR) for line in lines if line.startswith(_ERROR)]
            failure = ("\n".join(errors) or "The fetch was stopped") if process.returncode else ""
        except OSError as error:
            failure = f"`ratls fetch` could not be started: {error.strerror}"
        post(partial(self._finish, failure))

    def _begin(self, token: str) -> None:
        if not self.answer.done():
            self._token = token
            self._report(lsp.WorkDoneProgressBegin("Fetching dependencies"))

    def _report(self, value: object) -> None:
        if self._token:
            self._session.progress(lsp.ProgressParams(self._token, value))

    def _finish(self, failure: str) -> None:
        session = self._session
        self._report(lsp.WorkDoneProgressEnd())
        if failure:
            session.window_show_message(lsp.ShowMessageParams(lsp.MessageType.Error, failure))
        session.files.refresh()
        session.recheck()
        if not self.answer.done():  # the request may have been cancelled
            self.answer.set_result(not failure)
