"""`check`, `format`, `rat test` and the server agree on which files are a project's."""

import json
import os
import re

import pytest

from ratlang.project.disk.discovery import find_files
from ratlang.project.project import list_functions
from ratls.ide.core.workspace import Workspace
from support import command, write_files

# It has a finding, is not formatted, and fails its example.
BAD = "# @example 1 => 2\nlet a=1;2"
VENDOR = {"rat.toml": "exclude = ['vendor']", "vendor/lib/rat.toml": "", "vendor/lib/my/v.rat": BAD}


def make(root, files, links=()):
    write_files(root, files)
    for name, target in dict(links).items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).symlink_to(target)
    return root


def names(root, paths):
    return sorted(path.relative_to(root).as_posix() for path in paths)


LAYOUTS = {
    "linked usr": ({"../shared/f.rat": BAD}, {"usr": "../shared"}, ["usr/f.rat"]),
    "usr linked inside": ({"lib/f.rat": BAD}, {"usr": "lib"}, ["usr/f.rat"]),
    "usr linked to the parent": (
        {"../f.rat": BAD, "../x/g.rat": BAD},
        {"usr": ".."},
        ["usr/f.rat"],
    ),
    "shared by two projects": (
        {"lib/f.rat": BAD},
        {"a/usr": "../lib", "b/usr": "../lib"},
        ["a/usr/f.rat", "b/usr/f.rat"],
    ),
    "second name": ({"z/f.rat": BAD}, {"a": "z"}, ["z/f.rat"]),
    "cycles": (
        {"../one/f.rat": BAD, "../two/g.rat": BAD, "../outside.rat": BAD},
        {"in": "../one", "../one/on": "../two", "../two/back": "../one", "up": "..", "me": "me"},
        ["in/f.rat", "in/on/g.rat"],
    ),
    "hidden": (
        dict.fromkeys(["my/f.rat", "my/._f.rat", ".git/g.rat", "node_modules/h.rat"], BAD),
        {"my/.#f.rat": "user@host.123"},
        ["my/f.rat"],
    ),
    "excluded project": ({**VENDOR, "a.rat": BAD}, {}, ["a.rat"]),
    "link to the excluded": ({**VENDOR, "a.rat": BAD}, {"usr": "vendor/lib/my"}, ["a.rat"]),
    "nested project": (
        {"in/rat.toml": "exclude = ['x.rat']", "in/x.rat": BAD, "in/y.rat": BAD, "x.rat": BAD},
        {},
        ["in/y.rat", "x.rat"],
    ),
}


@pytest.mark.parametrize(("files", "links", "expected"), LAYOUTS.values(), ids=LAYOUTS)
def test_all_agree(tmp_path, files, links, expected):
    (root := tmp_path / "project").mkdir()
    make(root, files, links)
    assert names(root, Workspace([root]).files()) == expected
    checked = command("ratls", "check", "--output-format=json", cwd=root)
    assert sorted({found["file"] for found in json.loads(checked.stdout)}) == expected
    tested = command("rat", "test", cwd=root)
    assert sorted({*re.findall(r"(\S+\.rat):1", tested.stdout)}) == expected
    assert (checked.returncode, tested.returncode) == (1, 1)
    assert command("ratls", "format", cwd=root).returncode == 0
    every = [path for path in tmp_path.rglob("*.rat") if not path.is_symlink()]
    changed = {path.resolve() for path in every if path.read_text() != BAD}
    assert changed == {(root / name).resolve() for name in expected}


def test_links_that_fan_out_do_not_multiply(tmp_path):
    links = {f"{level}/{name}": f"../{level + 1}" for level in range(30) for name in "ab"}
    make(tmp_path, {"30/f.rat": "1"}, links)
    assert [path.name for path in find_files([tmp_path / "0"], (".rat",))] == ["f.rat"]


def test_only_plain_files_are_functions(tmp_path):
    make(tmp_path, {"f.rat": "1", "._f.rat": ""}, {".#f.rat": "f.rat", "loop.rat": "loop.rat"})
    os.mkfifo(tmp_path / "pipe.rat")
    assert list_functions(tmp_path) == {"f"}
    assert names(tmp_path, find_files([tmp_path], (".rat",))) == ["f.rat", "loop.rat"]


def test_an_open_project_without_a_workspace_folder(tmp_path):
    make(tmp_path, {"my/f.rat": "1", "my/g.rat": "1", "deep/h.rat": "1"}, {"my/.#f.rat": "gone"})
    workspace = Workspace()
    workspace.set_buffer(tmp_path / "my/f.rat", "1")
    assert names(tmp_path, workspace.files()) == ["my/f.rat", "my/g.rat"]


def test_a_rename_reaches_excluded_callers(tmp_path):
    make(tmp_path, {"rat.toml": "exclude = ['usr']", "my/f.rat": "1", "usr/g.rat": "1"})
    workspace = Workspace([tmp_path])
    assert names(tmp_path, workspace.files()) == ["my/f.rat"]
    assert names(tmp_path, workspace.files(near=tmp_path / "my/f.rat")) == ["my/f.rat", "usr/g.rat"]


def test_an_excluded_project_is_its_own_when_one_works_in_it(tmp_path):
    inner = make(tmp_path, VENDOR) / "vendor/lib"
    file = inner / "my/v.rat"
    for folder, is_excluded in [(tmp_path, True), (inner, False)]:
        assert Workspace([folder]).is_excluded(file) == is_excluded
        done = command("ratls", "check", "--force-exclude", file, cwd=folder)
        assert done.returncode == (0 if is_excluded else 1)
    assert command("ratls", "check", cwd=inner).returncode == 1


def test_the_server_follows_an_outer_project_s_exclusions(tmp_path):
    file, workspace = make(tmp_path, VENDOR) / "vendor/lib/my/v.rat", Workspace([tmp_path])
    assert workspace.is_excluded(file)
    write_files(tmp_path, {"rat.toml": ""})
    workspace.refresh(file)
    assert not workspace.is_excluded(file)


def test_nothing_is_rewritten_below_a_broken_rat_toml(tmp_path):
    make(tmp_path, {**VENDOR, "rat.toml": "exclude = ['vendor'"})
    done = command("ratls", "format", cwd=tmp_path)
    assert (done.returncode, (tmp_path / "vendor/lib/my/v.rat").read_text()) == (2, BAD)
    assert done.stderr.startswith("error: rat.toml:1: not valid TOML")


@pytest.mark.parametrize("name", ["vendor/new.rat", "vendor/lib/my/v.rat"])
@pytest.mark.parametrize(
    ("words", "is_filter"),
    [("format", True), ("check --fix", True), ("format --diff", False), ("check", False)],
)
def test_excluded_standard_input_passes_through(tmp_path, name, words, is_filter):
    text = "\ufeff1!=2\r\n"
    line = [*words.split(), "--force-exclude", "--stdin-filename", name, "-"]
    done = command("ratls", *line, cwd=make(tmp_path, VENDOR), stdin=text)
    assert (done.returncode, done.stdout, done.stderr) == (0, text if is_filter else "", "")
