"""A client for a real `ratls debug` process. It checks every message against the schema."""

import json
import os
import subprocess
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from queue import SimpleQueue
from threading import Thread

from jsonschema import Draft4Validator

from support import BIN

PATIENCE = 120  # seconds
IN_GMP = "use std pow_mod; pow_mod(3, 3^300000, 7^300000)"  # one call that takes minutes
_SCHEMA = "_vendored/pydevd/_pydevd_bundle/_debug_adapter/debugProtocol.json"


@cache
def _definitions():
    return json.loads((Path(find_spec("debugpy").origin).parent / _SCHEMA).read_bytes())[
        "definitions"
    ]


def validate(message):
    if message.get("request_seq") == 0:  # Helix counts from 0, and needs its number back
        message = {**message, "request_seq": 1}
    if message["type"] == "event":
        name = f"{message['event']}Event"
    else:
        name = f"{message['command']}Response" if message["success"] else "errorResponse"
    reference = f"#/definitions/{name[0].upper()}{name[1:]}"
    Draft4Validator({"$ref": reference, "definitions": _definitions()}).validate(message)


class RefusedError(Exception):
    """An error response."""


class Client:
    """An editor's side of one session, for programs in `folder`."""

    def __init__(self, folder):
        self.folder = folder
        self.process = subprocess.Popen(
            [BIN / "ratls", "debug"],
            cwd=folder,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env={name: value for name, value in os.environ.items() if name != "RAT_SEED"},
        )
        self.received = []
        self._unread = []
        self._inbox = SimpleQueue()
        self._seq = 0
        Thread(target=self._read, daemon=True).start()

    def _read(self):
        with self.process.stdout as stream:
            while header := stream.readline():
                stream.readline()
                self._inbox.put(json.loads(stream.read(int(header.split(b":")[1]))))
        self._inbox.put(None)

    def close(self):
        self.process.stdin.close()
        self.process.wait(PATIENCE)
        with self.process.stderr as errors:
            assert errors.read().decode() == ""

    def write(self, body):
        data = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(data), data))
        self.process.stdin.flush()

    def take(self, is_wanted):
        """The first message that `is_wanted` and has not been taken."""
        while not (found := next(filter(is_wanted, self._unread), None)):
            message = self._inbox.get(timeout=PATIENCE)
            assert message, self.process.stderr.read().decode()
            validate(message)
            assert message["seq"] == len(self.received) + 1
            self.received.append(message)
            self._unread.append(message)
        self._unread.remove(found)
        return found

    def send(self, command, arguments):
        self._seq += 1
        self.write(
            {"seq": self._seq, "type": "request", "command": command, "arguments": arguments}
        )
        return self._seq

    def response(self, seq):
        response = self.take(lambda message: message.get("request_seq") == seq)
        if not response["success"]:
            raise RefusedError(response["message"])
        return response.get("body")

    def request(self, command, **arguments):
        return self.response(self.send(command, arguments or None))

    def event(self, *names):
        """The body of the next such event. The end of the run must not come first."""
        message = self.take(lambda message: message.get("event") in (*names, "terminated"))
        assert message["event"] in names, self.output("stderr")
        return message.get("body")

    def start(self, *, lines=(), functions=(), filters=("error",), **launch):
        """Launch `main.rat` or whatever `launch` names, and give the reports on its breakpoints."""
        self.request("initialize", adapterID="rat")
        self.event("initialized")
        if not launch.keys() & {"script", "test"}:
            launch.setdefault("program", str(self.folder / "main.rat"))
        self.request("launch", **launch)
        reports = self.set_breakpoints(*lines) if lines else []
        asked = [one if isinstance(one, dict) else {"name": one} for one in functions]
        reports += self.request("setFunctionBreakpoints", breakpoints=asked)["breakpoints"]
        self.request("setExceptionBreakpoints", filters=list(filters))
        self.request("configurationDone")
        return reports

    def set_breakpoints(self, *lines, file="main.rat"):
        asked = [one if isinstance(one, dict) else {"line": one} for one in lines]
        source = {"path": str(self.folder / file)}
        return self.request("setBreakpoints", source=source, breakpoints=asked)["breakpoints"]

    def stop(self):
        """Wait for a stop, and give its reason, file and line, such as `step main:3`."""
        reason = self.event("stopped")["reason"]
        frame = self.stack(levels=1)[0]
        return f"{reason} {frame['source']['name'].removesuffix('.rat')}:{frame['line']}"

    def go(self, command):
        self.request(command, threadId=1)
        return self.stop()

    def finish(self):
        """Continue to the end, and give the exit status."""
        self.request("continue", threadId=1)
        return self.exit_status()

    def exit_status(self):
        body = self.event("exited", "stopped")
        assert "exitCode" in body, body
        self.event("terminated")
        return body["exitCode"]

    def stack(self, **page):
        return self.request("stackTrace", threadId=1, **page)["stackFrames"]

    def children(self, parent, **page):
        reference = parent["variablesReference"]
        found = self.request("variables", variablesReference=reference, **page)["variables"]
        return {variable["name"]: variable for variable in found}

    def locals(self, frame=1):
        (scope,) = self.request("scopes", frameId=frame)["scopes"]
        return self.children(scope)

    def values(self, frame=1):
        return {name: variable["value"] for name, variable in self.locals(frame).items()}

    def evaluate(self, expression, context="watch", frame=1):
        arguments = {"expression": expression, "context": context, "frameId": frame}
        return self.request("evaluate", **arguments)["result"]

    def await_output(self, text):
        self.take(lambda m: m.get("event") == "output" and text in m["body"]["output"])

    def output(self, category="stdout"):
        bodies = (m["body"] for m in self.received if m.get("event") == "output")
        return "".join(body["output"] for body in bodies if body["category"] == category)
