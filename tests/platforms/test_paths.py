"""A file is one file, however an editor or a user spells its path."""

import json
import re
import sys
from pathlib import Path
from unicodedata import normalize
from urllib.parse import quote

import pytest

from debug.client import Client as DebugClient
from ratlang.project.module import BUNDLED_ROOT
from ratlang.project.spelling import canonical
from server.client import Client, span
from server.conftest import EDITOR
from support import BIN, command, write_files

pytestmark = pytest.mark.every_system

PROJECT = "Séries"
FILES = {"main.rat": "use my half;\nhalf(3)", "my/half.rat": "function (n);\nn / 2"}
OTHER_SPELLINGS = {
    "folder": "sÉRIES/my/half.rat",
    "file": "Séries/MY/Half.RAT",
    "accent": pytest.param(
        normalize("NFD", "Séries/my/half.rat"),
        marks=pytest.mark.skipif(sys.platform == "win32", reason="to Windows that is another name"),
    ),
}
each_spelling = pytest.mark.parametrize("other", OTHER_SPELLINGS.values(), ids=OTHER_SPELLINGS)


def ignores_case(folder):
    return Path(str(folder).swapcase()).exists()


@pytest.fixture
def disk(tmp_path, monkeypatch):
    """A folder with the project, whose names the commands find under any spelling."""
    if not ignores_case(tmp_path):
        monkeypatch.setenv("PYTHONPATH", str(Path(__file__).with_name("folding")))
        monkeypatch.setenv("FOLDING_ROOT", str(tmp_path))
    write_files(tmp_path / PROJECT, FILES)
    return tmp_path


@pytest.fixture
def server(disk):
    with Client([BIN / "ratls"]) as client:
        yield client.initialize([(disk / PROJECT).as_uri()], EDITOR)
        assert client.log == ""


def edited_uris(edit):
    return sorted(it["textDocument"]["uri"] for it in edit["documentChanges"] if "edits" in it)


@each_spelling
def test_an_open_buffer_is_found(server, disk, other):
    half = server.open((disk / other).as_uri(), "function (n, unsaved);\nn / unsaved")
    main = server.open((disk / PROJECT / "main.rat").as_uri(), FILES["main.rat"])
    server.await_rules(main, "argument-count")
    assert server.diagnostics(half) == []
    assert json.dumps(half) in json.dumps(server.about("definition", main, 1, 1))
    server.change(half, "function (n);\nn / 4")
    assert server.run(main, timeout=120)["value"] == "3/4"


def test_a_folder_of_functions_may_have_capitals(server, disk):
    (disk / PROJECT / "my").rename(disk / PROJECT / "My")
    server.open((disk / PROJECT / "My/half.rat").as_uri(), "function (n);\nn / 4")
    main = server.open((disk / PROJECT / "main.rat").as_uri(), FILES["main.rat"])
    assert server.run(main, timeout=120)["value"] == "3/4"
    symbols = server.request("workspace/symbol", {"query": "half"})
    assert [symbol["name"] for symbol in symbols].count("half") == 1


def test_a_rename_edits_a_file_once(server, disk):
    main = server.open((disk / PROJECT.upper() / "MAIN.rat").as_uri(), FILES["main.rat"])
    assert edited_uris(server.about("rename", main, 1, 1, newName="halve")) == [main]


def test_a_file_may_change_only_its_case(server, disk):
    old, new = ((disk / PROJECT / "my" / name).as_uri() for name in ("half.rat", "Half.rat"))
    edit = server.request("workspace/willRenameFiles", {"files": [{"oldUri": old, "newUri": new}]})
    assert edited_uris(edit) == [(disk / PROJECT / "main.rat").as_uri()]
    assert "Half" in json.dumps(edit)


def test_a_buffer_outlasts_such_a_change(server, disk):
    file = disk / PROJECT / "main.rat"
    uri = server.open(file.as_uri(), "1")
    server.diagnostics(uri)
    file.rename(file.with_name("Main.rat"))
    server.change(uri, "2", span(0, 0, 0, 1))
    assert server.run(uri, timeout=120)["value"] == "2"


@each_spelling
def test_a_breakpoint_is_found(disk, other):
    client = DebugClient(disk / PROJECT)
    try:
        client.start(stopOnEntry=True)
        client.stop()
        (report,) = client.set_breakpoints(2, file=disk / other)
        assert (report["verified"], client.go("continue")) == (True, "breakpoint half:2")
        assert client.values() == {"n": "3"}
    finally:
        client.close()


@each_spelling
def test_a_file_that_is_named_twice_is_checked_once(disk, other):
    done = command("ratls", "check", disk / other, disk / PROJECT / "my/half.rat")
    assert done.stderr.startswith("Checked 1 file:")


def test_the_bundled_library_can_be_installed_on_every_system():
    files = [path.relative_to(BUNDLED_ROOT) for path in BUNDLED_ROOT.rglob("*.rat")]
    assert len({str(file).casefold() for file in files}) == len(files) > 100
    for file in files:
        assert re.fullmatch(r"(?!(con|prn|aux|nul|com\d|lpt\d)$)\w+", file.stem, re.IGNORECASE)


def test_names_stay_apart_where_the_disk_keeps_them_apart(tmp_path):
    if ignores_case(tmp_path):
        pytest.skip("this file system ignores letter case")
    names = ["a.rat", "A.rat", "My/f.rat", "my/f.rat", "Usr/f.rat", "é.rat", "e\u0301.rat"]
    write_files(tmp_path, dict.fromkeys(names, "1"))
    paths = [tmp_path / name for name in [*names, "a.RAT", "É.rat", "MY/f.rat"]]
    assert list(map(canonical, paths)) == paths


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows has drive letters")
def test_each_editors_way_to_write_a_drive_letter(server, disk):
    drive, _, rest = (disk / PROJECT).as_posix().partition(":")
    vs_code, neovim = (f"file:///{it}{quote(rest)}" for it in (f"{drive.lower()}%3A", f"{drive}:"))
    half = server.open(f"{vs_code}/my/half.rat", "function (n);\nn / 4")
    main = server.open(f"{neovim}/main.rat", FILES["main.rat"])
    assert server.diagnostics(half) == server.diagnostics(main) == []
    assert json.dumps(half) in json.dumps(server.about("definition", main, 1, 1))
    assert server.run(main, timeout=120)["value"] == "3/4"
