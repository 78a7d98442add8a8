"""No process that runs rat code takes all the memory, or outlives the one that started it."""

import json
import subprocess
from contextlib import suppress

import psutil
import pytest

from debug.client import IN_GMP
from debug.client import Client as DebugClient
from processes import descendants, has_ended, wait_for, wait_until_ended, workers
from server.client import Client
from support import BIN, command, write_files

pytestmark = pytest.mark.every_system

# It would take 6 GB, so that without the cap the test fails and the machine does not.
GREEDY = (
    "use std range; let big = 2^(3 * 10^8); mutable L = list[];"
    "each i in range(1, 160) { update L = list[L, big + i] }; 1"
)
OUT_OF_MEMORY = "Out of memory: it took more than 2 GiB"
ANNOUNCED_GMP = IN_GMP.replace("; ", "; say('going'); ")


@pytest.fixture
def server():
    with Client([BIN / "ratls"]) as client:
        yield client.initialize()


def test_a_selection_is_stopped_at_the_memory_cap(server):
    uri = server.open("untitled:1", GREEDY)
    assert server.run(uri, timeout=600)["error"]["message"] == OUT_OF_MEMORY
    server.change(uri, GREEDY.replace("160", "20"))
    assert server.run(uri, timeout=600)["value"] == "1"


def test_a_test_is_stopped_at_the_memory_cap_and_the_rest_go_on(tmp_path):
    write_files(tmp_path, {"a.rati": f"--arg {GREEDY}\n1\n--arg 1\n1"})
    report = json.loads(command("rat", "test", "--json", "--timeout", "600", cwd=tmp_path).stdout)
    assert [test["message"] for test in report["tests"]] == [OUT_OF_MEMORY, ""]


def kill_parent_of_busy_worker(process_id):
    """Kill the command alone, while its worker cannot notice, and wait for all else to end."""
    (worker,) = wait_for(lambda: workers(process_id))
    try:
        others = descendants(process_id)
        worker.parent().kill()
        wait_until_ended(*others)
    finally:
        with suppress(psutil.NoSuchProcess):
            worker.kill()


def test_a_killed_server_leaves_no_process(server):
    server.start_run(server.open("untitled:1", ANNOUNCED_GMP), timeout=600, token=1)
    server.notification("rat/output")
    kill_parent_of_busy_worker(server.process.pid)


def test_a_killed_debugger_leaves_no_process(tmp_path):
    client = DebugClient(write_files(tmp_path, {"main.rat": ANNOUNCED_GMP}))
    client.start()
    client.await_output("going")
    kill_parent_of_busy_worker(client.process.pid)
    client.close()


def test_a_run_that_times_out_leaves_no_process(server):
    uri = server.open("untitled:1", "1")
    server.run(uri, timeout=600)
    (worker,) = workers(server.process.pid)
    worker_and_guard = worker.parent().children()
    assert len(worker_and_guard) == 2
    server.change(uri, IN_GMP)
    assert server.run(uri, timeout=0.5)["error"]["message"] == "Timed out after 0.5 s"
    assert all(map(has_ended, worker_and_guard))


def test_the_server_ends_with_its_editor():
    with (
        subprocess.Popen([BIN / "rat", "inp()"], stdin=subprocess.PIPE) as editor,
        Client([BIN / "ratls"]) as client,
    ):
        client.initialize(processId=editor.pid)
        editor.kill()
        assert client.process.wait(120) == 1
