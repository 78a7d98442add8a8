import os
import subprocess

import pytest

from support import write_files


@pytest.fixture(autouse=True)
def _own_cache_and_git_settings(tmp_path, monkeypatch):
    """Keeps the user's cache and settings out, and git off the network."""
    for name in [name for name in os.environ if name.startswith("GIT_")]:
        monkeypatch.delenv(name)
    settings = "[user]\nname = Test\nemail = test@example.org\n[init]\ndefaultBranch = main\n"
    write_files(tmp_path, {".gitconfig": settings})
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", str(tmp_path / ".gitconfig"))
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    monkeypatch.setenv("GIT_ALLOW_PROTOCOL", "file")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


class Repository:
    def __init__(self, folder, files):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.url = folder, folder.as_uri()
        self.git("init")
        self.commit(files)

    def git(self, *arguments):
        done = subprocess.run(["git", *arguments], cwd=self.folder, capture_output=True, check=True)
        return done.stdout.decode().strip()

    def commit(self, files):
        write_files(self.folder, files)
        self.git("add", "--all")
        self.git("commit", "--allow-empty", "--message", "Change")
        self.rev = self.git("rev-parse", "HEAD")
        return self.rev

    def entry(self, more=""):
        return f'{self.folder.name} = {{ git = "{self.url}", rev = "{self.rev}"{more} }}\n'


@pytest.fixture
def repository(tmp_path):
    return lambda name, files: Repository(tmp_path / "remotes" / name, files)


@pytest.fixture
def app(tmp_path):
    (tmp_path / "app").mkdir()
    return tmp_path / "app"


@pytest.fixture
def checkouts(tmp_path):
    return tmp_path / "cache/ratls/rat-checkouts"
