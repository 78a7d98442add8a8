import pytest

from debug.client import Client
from support import write_files


@pytest.fixture
def session(tmp_path):
    """Starts an adapter in a project with `main.rat` and other files, and checks how it ends."""
    clients = []

    def start(main="", files=None):
        write_files(tmp_path, {"main.rat": main, **(files or {})})
        clients.append(Client(tmp_path))
        return clients[-1]

    yield start
    for client in clients:
        client.close()
