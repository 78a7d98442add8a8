"""A bare LSP client: plain JSON, so that it can also send what no library would."""

import json
import subprocess
import tempfile
from itertools import count
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread

PATIENCE = 60  # seconds; only a failing test waits this long


class ResponseError(Exception):
    def __init__(self, error):
        super().__init__(error["message"])
        self.code = error["code"]


def position(line, character):
    return {"line": line, "character": character}


def span(*numbers):
    return {"start": position(*numbers[:2]), "end": position(*numbers[2:])}


def numbers(range_):
    return tuple(range_[end][part] for end in ("start", "end") for part in ("line", "character"))


class Client:
    def __init__(self, command, **options):
        # Windows cannot open a temporary file a second time, so the log has a folder.
        self._folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        with Path(self._folder.name, "log").open("wb") as log:
            self.process = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log, **options
            )
        self.received = []
        """What the server has sent, and nothing has taken yet."""
        self.published = {}
        """The latest diagnostics of each URI."""
        self.answers = {}
        """What it answers to the server's requests, by method. The default is null."""
        self.publications = 0
        self.versions = {}
        self._ids = count(1)
        self._inbox = SimpleQueue()
        Thread(target=self._read, daemon=True).start()

    def _read(self):
        with self.process.stdout as stream:
            while header := stream.readline():
                assert header.startswith(b"Content-Length: "), header
                while stream.readline().strip():
                    pass
                self._inbox.put(json.loads(stream.read(int(header.split()[1]))))
        self._inbox.put(None)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.process.stdin.close()
        self._folder.cleanup()

    @property
    def log(self):
        return Path(self._folder.name, "log").read_text("utf-8")

    def send(self, *messages):
        """All in one write, so that they arrive together. Bytes are sent as they are."""
        for message in messages:
            is_raw = isinstance(message, bytes)
            body = message if is_raw else json.dumps({"jsonrpc": "2.0", **message}).encode()
            self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def notify(self, method, params=None):
        self.send({"method": method, "params": params})

    def ask(self, method, params=None):
        """Send a request, and give its id."""
        number = next(self._ids)
        self.send({"id": number, "method": method, "params": params})
        return number

    def answer(self, number):
        message = self.take(lambda m: "method" not in m and m["id"] == number)
        if "error" in message:
            raise ResponseError(message["error"])
        return message["result"]

    def request(self, method, params=None):
        return self.answer(self.ask(method, params))

    def take(self, is_wanted):
        """The first such message, once it has come."""
        while not (found := next(filter(is_wanted, self.received), None)):
            self._receive()
        self.received.remove(found)
        return found

    def notification(self, method):
        return self.take(lambda message: message.get("method") == method)["params"]

    def wait_until(self, holds):
        while not holds():
            self._receive()

    def _receive(self):
        try:
            message = self._inbox.get(timeout=PATIENCE)
        except Empty:
            raise AssertionError(f"Nothing came after {self.published}\n{self.log}") from None
        assert message, f"The server has ended\n{self.log}"
        if message.get("method") == "textDocument/publishDiagnostics":
            self.published[message["params"]["uri"]] = message["params"]
            self.publications += 1
            return
        if "method" in message and "id" in message:
            self.send({"id": message["id"], "result": self.answers.get(message["method"])})
        self.received.append(message)

    def initialize(self, folders=(), capabilities=None, **more):
        params = {
            "processId": None,
            "rootUri": folders[0] if folders else None,
            "workspaceFolders": [{"uri": uri, "name": "folder"} for uri in folders] or None,
            "capabilities": capabilities or {},
        }
        self.capabilities = self.request("initialize", params | more)["capabilities"]
        self.notify("initialized", {})
        return self

    def open(self, uri, text, language="rat"):
        self.versions[uri] = 1
        self.published.pop(uri, None)
        item = {"uri": uri, "languageId": language, "version": 1, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": item})
        return uri

    def change(self, uri, text, range_=None):
        self.versions[uri] += 1
        params = {
            "textDocument": {"uri": uri, "version": self.versions[uri]},
            "contentChanges": [{"text": text, "range": range_} if range_ else {"text": text}],
        }
        self.notify("textDocument/didChange", params)

    def close(self, uri):
        del self.versions[uri]
        self.notify("textDocument/didClose", {"textDocument": {"uri": uri}})

    def diagnostics(self, uri):
        """Those of the latest version."""
        self.wait_until(lambda: self.published.get(uri, {}).get("version") == self.versions[uri])
        return self.published[uri]["diagnostics"]

    def await_rules(self, uri, *rules):
        """Wait until these are the rules of the file's diagnostics."""

        def holds():
            found = self.published.get(uri)
            return found and [each.get("code") for each in found["diagnostics"]] == list(rules)

        self.wait_until(holds)

    def about(self, feature, uri, *place, **more):
        """A `textDocument/` request, at a position if one is given."""
        params = {"textDocument": {"uri": uri}, **more}
        params |= {"position": position(*place)} if place else {}
        return self.request(f"textDocument/{feature}", params)

    def start_run(self, uri, range_=None, **options):
        argument = {"uri": uri, "range": range_ or span(0, 0, 10**6, 0), **options}
        params = {"command": "rat.runSelection", "arguments": [argument]}
        return self.ask("workspace/executeCommand", params)

    def run(self, uri, range_=None, **options):
        return self.answer(self.start_run(uri, range_, **options))
