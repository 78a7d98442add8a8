"""Noticing changes on the disk. Most files are backdated, since new ones are always read again."""

import os
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

from ratlang.project.disk import changes
from ratlang.project.disk.changes import DiskCache, TrackedFiles
from ratlang.project.project import Project
from ratls.ide.core.workspace import Workspace

HOUR = 3600


def save(path, text, hours_ago):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text)
    backdate(path, hours_ago)
    return path


def backdate(path, hours_ago):
    os.utime(path, (time.time() - hours_ago * HOUR,) * 2)


def fake_status(monkeypatch, **fields):
    """Let the stamp see a file whose status is only what the test sets."""
    status = SimpleNamespace(st_mtime_ns=1, st_ctime_ns=1, st_size=1, st_ino=1)
    vars(status).update(fields)
    monkeypatch.setattr(changes, "os", SimpleNamespace(stat=lambda path: status))
    return status


def test_an_edit_that_keeps_the_size_is_noticed(tmp_path):
    path, files = save(tmp_path / "my/f.rat", "1", hours_ago=2), TrackedFiles()
    assert files.module(path).source.text == "1"
    assert not files.reload_changed()
    save(path, "2", hours_ago=1)
    assert files.reload_changed()
    assert files.module(path).source.text == "2"
    assert not files.reload_changed()


def test_the_server_notices_it_too(tmp_path):
    path, workspace = save(tmp_path / "my/f.rat", "1", hours_ago=2), Workspace([tmp_path])
    assert workspace.analysis(path).source.text == "1"
    save(path, "2", hours_ago=1)
    workspace.refresh()
    assert workspace.analysis(path).source.text == "2"


@pytest.mark.parametrize("field", ["st_mtime_ns", "st_ctime_ns", "st_size", "st_ino"])
def test_any_one_part_of_the_status_is_enough(tmp_path, monkeypatch, field):
    """On Windows, for one, `st_ctime` is when the file was made, and an edit leaves it as it is."""
    status = fake_status(monkeypatch)
    path, cache = save(tmp_path / "f.rat", "1", hours_ago=1), DiskCache(Path.read_text)
    cache.get(path)
    path.write_text("2")
    assert cache.refresh() == [], "a file whose status is the same is not read"
    setattr(status, field, 2)
    assert (cache.refresh(), cache.get(path)) == (["1"], "2")


def test_two_writes_within_one_tick_of_the_clock(tmp_path, monkeypatch):
    fake_status(monkeypatch, st_mtime_ns=10**18)
    monkeypatch.setattr(changes, "time", SimpleNamespace(time_ns=lambda: 10**18 + 10**9))
    path, cache = save(tmp_path / "f.rat", "1", hours_ago=0), DiskCache(Path.read_text)
    cache.get(path)
    path.write_text("2")
    assert cache.refresh() == ["1"]


def test_saving_the_same_text_keeps_the_module(tmp_path):
    path, files = save(tmp_path / "my/f.rat", "1", hours_ago=2), TrackedFiles()
    module = files.module(path)
    save(path, "1", hours_ago=1)
    assert not files.reload_changed()
    assert files.module(path) is module


def test_functions_come_and_go(tmp_path):
    files = TrackedFiles()

    def is_found_after_a_change(hours_ago):
        backdate(tmp_path / "my", hours_ago)
        assert files.reload_changed()
        return Project(tmp_path, files).find("my", "f") is not None

    assert Project(tmp_path, files).find("my", "f") is None
    path = save(tmp_path / "my/f.rat", "1", hours_ago=2)
    assert is_found_after_a_change(hours_ago=2)
    path.unlink()
    assert not is_found_after_a_change(hours_ago=1)
