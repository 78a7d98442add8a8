"""`rat.toml`."""

import json
from pathlib import Path

import pytest

from ratlang.project.disk.exclusions import Exclusion
from ratlang.project.files import UnreadableError
from ratls.check.config import Config, read_config
from support import command, write_files


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("# note\nline_width = 80", 2, "unknown key `line_width`. Did you mean `line-width`?"),
        ("colour = 1", 1, "unknown key `colour`. The keys are: exclude, line-width, rules"),
        ("\n[lint]\na = 1", 2, "unknown key `lint`"),
        ("unused-use = 'off'", 1, "Put it under `[rules]`"),
        ("[rules]\nline-width = 80", 2, "Move it above `[rules]`"),
        ("[rules]\nunused_use = 'off'", 2, "unknown rule `unused_use`. Did you mean `unused-use`?"),
        ("[rules]\nunused-use = false", 2, 'must be "error", "warning", "note" or "off"'),
        ("[rules]\nunused-use = ['off']", 2, 'must be "error", "warning", "note" or "off"'),
        ("rules.syntax = 'off'", 1, "`syntax` is always an error"),
        ("rules = ['syntax']", 1, "`rules` must be a table"),
        ("line-width = '80'", 1, "a whole number from 20 to 1000"),
        ("line-width = true", 1, "a whole number from 20 to 1000"),
        ("line-width = 0", 1, "a whole number from 20 to 1000"),
        ("exclude = 'old'", 1, "must be a list of patterns"),
        ("\n\nexclude = [old]\n", 3, "not valid TOML"),
        pytest.param("a = " + "[" * 100_000, 1, "not valid TOML", id="nested"),
        (b"# caf\xe9", 1, "legacy code page"),
    ],
)
def test_a_wrong_setting_names_its_line_and_cause(tmp_path, text, line, cause):
    with pytest.raises(UnreadableError) as caught:
        read_config(write_files(tmp_path, {"rat.toml": text}) / "rat.toml")
    assert caught.value.line == line
    assert cause in caught.value.cause


@pytest.mark.parametrize("name", ["check", "format"])
def test_a_wrong_setting_is_said_once_and_stops_only_its_project(tmp_path, name):
    files = {"bad/rat.toml": "width = 1", "bad/a.rat": "1+1", "bad/my/b.rat": "1", "ok/c.rat": "1"}
    done = command("ratls", name, cwd=write_files(tmp_path, files))
    assert done.returncode == 2
    [error, summary] = done.stderr.splitlines()
    assert error.startswith("error: bad/rat.toml:1: unknown key `width`")
    assert "1 file" in summary
    assert (tmp_path / "bad/a.rat").read_text() == "1+1"


def test_levels_hold_from_any_working_folder(tmp_path):
    levels = "[rules]\nunused-use = 'error'\nunknown-name = 'warning'\nunused-name = 'off'"
    write_files(tmp_path, {"rat.toml": levels, "my/a.rat": "use sys abs; let a = nope"})
    done = command("ratls", "check", "--output-format=json", cwd=tmp_path / "my")
    found = [(each["rule"], each["severity"]) for each in json.loads(done.stdout)]
    assert found == [("unused-use", "error"), ("unknown-name", "warning")]


@pytest.mark.parametrize(
    ("pattern", "excluded", "kept"),
    [
        ("usr", "usr/a.rat", "my/usr.rat"),
        ("old/", "deep/old/er/a.rat", "older/a.rat"),
        ("draft_*.rat", "my/draft_a.rat", "my/a.rat"),
        ("my/a.rat", "my/a.rat", "deep/my/a.rat"),
        ("./my/*", "my/a.rat", "a.rat"),
        ("/old", "old/a.rat", "my/old/a.rat"),
        ("**/gen/*.rat", "gen/a.rat", "a.rat"),
    ],
)
def test_patterns(pattern, excluded, kept):
    config = Config(exclusions=(Exclusion(Path("/project"), pattern),))
    assert config.excludes(Path("/project", excluded))
    assert not config.excludes(Path("/project", kept))


def test_an_excluded_file_is_checked_only_when_named(tmp_path):
    files = {"rat.toml": "exclude = ['usr']", "usr/f.rat": "nope", "a.rat": "use usr f; f()"}
    write_files(tmp_path, files)
    for arguments, status in [([], 0), (["usr/f.rat"], 1), (["--force-exclude", "usr/f.rat"], 0)]:
        assert command("ratls", "check", *arguments, cwd=tmp_path).returncode == status
    done = command("ratls", "check", "usr", cwd=tmp_path)
    assert done.returncode == 2
    assert done.stderr == "error: only excluded .rat files were found in usr\n"


def test_a_note_passes_and_is_not_fixed(tmp_path):
    text = "use sys abs;\n1"
    write_files(tmp_path, {"rat.toml": "rules.unused-use = 'note'", "a.rat": text})
    done = command("ratls", "check", "--fix", cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, "Checked 1 file: 1 note found.\n")
    assert (tmp_path / "a.rat").read_text() == text
    done = command("ratls", "check", "-", cwd=tmp_path, stdin="use sys abs; let a = nope")
    assert done.returncode == 1
    assert done.stderr == "Checked 1 file: 1 error, 1 warning and 1 note found.\n"
