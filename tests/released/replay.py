"""Runs the commands in a `bin` folder on the sample project, and masks what may vary."""

import json
import os
import re
import shlex
import shutil
import subprocess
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


def copy_project(folder):
    return shutil.copytree(HERE / "project", folder.resolve() / "project")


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


def ask_server(programs, project, requests):
    """The results of `initialize` and of each request, with the project's `.rat` files open."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([programs / "ratls", "--stdio"], cwd=project, **pipes) as server:

        def send(**message):
            text = json.dumps({"jsonrpc": "2.0", **message})
            body = text.replace("file://PROJECT", project.as_uri()).encode()
            server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
            server.stdin.flush()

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
            for path in project.rglob("*.rat"):
                text = path.read_text("utf-8")
                document = {"uri": path.as_uri(), "languageId": "rat", "version": 1, "text": text}
                send(method="textDocument/didOpen", params={"textDocument": document})
            return results + [ask(**request) for request in requests]
        finally:
            watchdog.cancel()


def _receive(stream, project):
    headers = b""
    while (line := stream.readline()).strip():
        headers += line
    assert headers, "the server has ended"
    body = stream.read(int(re.search(rb"Content-Length: (\d+)", headers)[1])).decode()
    return json.loads(masked(body.replace(project.as_uri(), "file://PROJECT"), project))
