"""No process outlives its use."""

import signal
import subprocess
import sys

import pytest

from processes import has_ended, wait_for, wait_until_ended, workers
from server.client import PATIENCE, ResponseError

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs signals")

# Inside GMP for the most part, where Python's threads and signal handlers cannot run.
ENDLESS = "loop { 3^(10^8) }"


def start_endless_run(client):
    """Gives the request, and the worker once that is busy."""
    uri = client.open("untitled:1", "1")
    client.run(uri)
    (worker,) = workers(client.process.pid)
    before = worker.cpu_times().user
    client.change(uri, ENDLESS)
    request = client.start_run(uri, timeout=600)
    wait_for(lambda: worker.cpu_times().user > before + 0.05)
    return request, worker


def test_cancelling_a_run_stops_it(start):
    client = start().initialize()
    request, worker = start_endless_run(client)
    client.notify("$/cancelRequest", {"id": request})
    with pytest.raises(ResponseError, match="Cancelled"):
        client.answer(request)
    wait_until_ended(worker)


def quit_properly(client):
    client.request("shutdown")
    client.notify("exit")


@pytest.mark.parametrize(
    ("end", "status"),
    [
        (quit_properly, 0),
        (lambda client: client.notify("exit"), 1),
        (lambda client: client.process.stdin.close(), 1),
        (lambda client: client.process.terminate(), -signal.SIGTERM),
        (lambda client: client.process.kill(), -9),
    ],
    ids=["shutdown", "exit alone", "end of input", "terminated", "killed"],
)
def test_the_end_during_a_run(start, end, status):
    client = start().initialize()
    _, worker = start_endless_run(client)
    end(client)
    assert client.process.wait(PATIENCE) == status
    wait_until_ended(worker)


def test_the_editors_death_is_noticed_while_its_pipes_stay_open(start):
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as editor:
        client = start().initialize(processId=editor.pid)
        _, worker = start_endless_run(client)
        editor.kill()
        assert client.process.wait(PATIENCE) == 1
    assert has_ended(worker)
