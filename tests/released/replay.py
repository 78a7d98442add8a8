"""Runs the commands in a `bin` folder on the sample project, and masks what may vary."""

import json
import os
import re
import shlex
import shutil
import subprocess
from itertools import count
from pathlib import Path
from threading import Timer

HERE = Path(__file__).parent
PATIENCE = 300  # seconds

_MASKS = {
    r"[\d.]+ msec": "TIME msec",
    r'\btime="[\d.]+"': 'time="TIME"',
    r'"milliseconds": ?[\d.e+-]+': '"milliseconds": "TIME"',
    r"\b(rat v|ratls )\d+\.\d+\.\d[\w.]*": r"\1VERSION",
    r'("name": "ratls",\s*"version": )"[^"]*"': r'\1"VERSION"',
    r"(?m)^note: .*\n": "",
}


def copy_project(folder, release=HERE):
    return shutil.copytree(release / "project", folder.resolve() / "project")


def masked(text, project):
    for pattern, mask in _MASKS.items():
        text = re.sub(pattern, mask, text)
    return text.replace(str(project), "PROJECT")


def replay(programs, project, line, stdin=""):
    """The status and the output of a command line, and the files that it wrote."""
    name, *arguments = shlex.split(line)
    before = _contents(project)
    done = subprocess.run(
        [programs / name, *arguments],
        cwd=project,
        input=stdin.encode(),
        capture_output=True,
        env={key: value for key, value in os.environ.items() if key != "GITHUB_WORKSPACE"},
        timeout=PATIENCE,
    )
    changed = dict(_contents(project).items() - before.items())
    return {
        "status": done.returncode,
        "stdout": masked(done.stdout.decode(), project),
        "stderr": masked(done.stderr.decode(), project),
        "written": {name: masked(changed[name].decode(), project) for name in sorted(changed)},
    }


def _contents(project):
    files = (path for path in project.rglob("*") if path.is_file())
    return {path.relative_to(project).as_posix(): path.read_bytes() for path in files}


def ask_server(programs, project, requests, opened="*.rat"):
    """The results of `initialize` and of each request, with the files that match `opened` open."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([programs / "ratls", "--stdio"], cwd=project, **pipes) as server:

        def send(**message):
            _send(server.stdin, project, {"jsonrpc": "2.0", **message})

        def ask(**request):
            send(id="asked", **request)
            while (message := _receive(server.stdout, project)).get("id") != "asked":
                pass
            assert "result" in message, message
            return message["result"]

        watchdog = Timer(PATIENCE, server.kill)
        watchdog.start()
        try:
            start = {"processId": None, "rootUri": project.as_uri(), "capabilities": {}}
            results = [ask(method="initialize", params=start)]
            send(method="initialized", params={})
            for path in project.rglob(opened):
                text = path.read_text("utf-8")
                document = {"uri": path.as_uri(), "languageId": "rat", "version": 1, "text": text}
                send(method="textDocument/didOpen", params={"textDocument": document})
            return results + [ask(**request) for request in requests]
        finally:
            watchdog.cancel()


def debug(programs, project, launch, breakpoints=()):
    """What a launch does if it is continued at each stop: its stops, output and exit status."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    seen = {"stops": [], "stdout": ""}
    numbers = count(1)
    with subprocess.Popen([programs / "ratls", "debug"], cwd=project, **pipes) as adapter:

        def send(command, **arguments):
            request = {"seq": next(numbers), "type": "request", "command": command}
            _send(adapter.stdin, project, {**request, "arguments": arguments})

        watchdog = Timer(PATIENCE, adapter.kill)
        watchdog.start()
        try:
            send("initialize", adapterID="rat")
            while True:
                message = _receive(adapter.stdout, project)
                assert message.get("success", True), message
                body = message.get("body")
                match message.get("event") or message["command"]:
                    case "initialize":
                        filters = body["exceptionBreakpointFilters"]
                        seen["filters"] = [each["filter"] for each in filters]
                        seen["supports"] = [name for name in body if body[name] is True]
                    case "initialized":
                        send("launch", **launch)
                    case "launch":
                        for request in breakpoints:
                            send(request["command"], **request["arguments"])
                        send("configurationDone")
                    case "stopped":
                        reason = body["reason"]
                        send("stackTrace", threadId=body["threadId"])
                    case "stackTrace":
                        frame = body["stackFrames"][0]
                        seen["stops"].append(f"{reason} {frame['source']['name']}:{frame['line']}")
                        send("continue", threadId=1)
                    case "output" if body["category"] == "stdout":
                        seen["stdout"] += body["output"]
                    case "exited":
                        return {**seen, "status": body["exitCode"]}
        finally:
            watchdog.cancel()


def _send(stream, project, message):
    text = json.dumps(message).replace("file://PROJECT", project.as_uri())
    body = text.replace("PROJECT/", f"{project.as_posix()}/").encode()
    stream.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
    stream.flush()


def _receive(stream, project):
    headers = b""
    while (line := stream.readline()).strip():
        headers += line
    assert headers, "the server has ended"
    body = stream.read(int(re.search(rb"Content-Length: (\d+)", headers)[1])).decode()
    return json.loads(masked(body.replace(project.as_uri(), "file://PROJECT"), project))
