"""`ratls format`, as a real process."""

import shutil
import subprocess

import pytest

from support import REPOSITORY, command, write_files

MESSY, TIDY = "# Größe\nlet a='𝄞';a", "# Größe\nlet a = '𝄞';\na\n"


def run(folder, *arguments, **options):
    return command("ratls", "format", *arguments, cwd=folder, **options)


def contents(folder):
    return {path.name: path.read_text("utf-8") for path in folder.iterdir()}


@pytest.mark.every_system
def test_only_files_that_change_are_written(tmp_path):
    write_files(tmp_path, {"a.rat": MESSY, "b.rat": TIDY, "empty.rat": ""})
    untouched = (tmp_path / "b.rat").stat().st_ino
    done = run(tmp_path)
    assert (done.returncode, done.stderr) == (0, "1 file formatted, 2 already in shape.\n")
    assert contents(tmp_path) == {"a.rat": TIDY, "b.rat": TIDY, "empty.rat": ""}
    assert (tmp_path / "b.rat").stat().st_ino == untouched


@pytest.mark.parametrize(
    ("flag", "output"),
    [
        ("--check", "Would format a.rat\n"),
        (
            "--diff",
            "--- a.rat\n+++ a.rat\n@@ -1,2 +1,3 @@\n # Größe\n-let a='𝄞';a\n"
            "\\ No newline at end of file\n+let a = '𝄞';\n+a\n",
        ),
    ],
)
def test_dry_runs(tmp_path, flag, output):
    files = {"a.rat": MESSY, "b.rat": TIDY}
    done = run(write_files(tmp_path, files), flag)
    assert (done.returncode, done.stdout, contents(tmp_path)) == (1, output, files)
    done = run(tmp_path, flag, "b.rat")
    assert (done.returncode, done.stdout) == (0, "")


def test_a_file_with_a_syntax_error_is_left_and_the_rest_are_formatted(tmp_path):
    done = run(write_files(tmp_path, {"a.rat": "f( 1", "b.rat": MESSY}))
    assert (done.returncode, contents(tmp_path)) == (2, {"a.rat": "f( 1", "b.rat": TIDY})
    assert "a.rat was left as it is" in done.stderr
    assert "Missing `)`\n  --> a.rat:1:5" in done.stderr


@pytest.mark.parametrize(
    ("text", "status", "output"), [(MESSY, 0, TIDY), (TIDY, 0, TIDY), ("f(", 2, "")]
)
@pytest.mark.every_system
def test_as_a_filter(tmp_path, text, status, output):
    done = run(tmp_path, "-", stdin=text)
    assert (done.returncode, done.stdout) == (status, output)


def test_the_width_comes_from_the_named_file_s_project(tmp_path):
    write_files(tmp_path, {"narrow/rat.toml": "line-width = 20"})
    text = "catenate(first_part, second_part)\n"
    assert run(tmp_path, "-", stdin=text).stdout == text
    done = run(tmp_path, "-", "--stdin-filename=narrow/my/new.rat", stdin=text)
    assert done.stdout == "catenate(\n    first_part,\n    second_part,\n)\n"


@pytest.mark.every_system
def test_encodings_and_line_endings_are_kept(tmp_path):
    encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
    forms = [(encoding, ending) for encoding in encodings for ending in ("\n", "\r\n", "\r")]

    def saved(text):
        return {
            f"{n}.rat": text.replace("\n", end).encode(code) for n, (code, end) in enumerate(forms)
        }

    assert run(write_files(tmp_path, saved(MESSY))).returncode == 0
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == saved(TIDY)


def test_a_legacy_code_page_is_left_as_it_is(tmp_path):
    data = "1;\n'café'".encode("cp1252")
    done = run(write_files(tmp_path, {"a.rat": data}))
    assert (done.returncode, (tmp_path / "a.rat").read_bytes()) == (2, data)
    assert done.stderr.startswith("error: a.rat:2: byte 0xE9 is not valid UTF-8")


@pytest.mark.parametrize("name", ["a.rat", "my/a b.rat", 'my/"é\t\n.rat'])
def test_git_applies_the_diff(tmp_path, name):
    if not shutil.which("git"):
        pytest.skip("needs git: install it from https://git-scm.com")
    forms = [(code, end) for code in ("utf-8", "utf-8-sig") for end in ("\n", "\r\n", "\r")]

    def saved(text):
        return {
            name.replace(".", f"{n}."): text.replace("\n", end).encode(code)
            for n, (code, end) in enumerate(forms)
        }

    write_files(tmp_path, saved(MESSY))
    (tmp_path / "usr").symlink_to("my")
    diff = run(tmp_path, "--diff").stdout.encode()
    subprocess.run(["git", "apply", "-p0"], input=diff, cwd=tmp_path, check=True)
    assert {each: (tmp_path / each).read_bytes() for each in saved(TIDY)} == saved(TIDY)


@pytest.mark.parametrize(
    ("word", "is_wrapped"),
    [("abcdefgh", False), ("日本語の文章です", True), ("😀" * 8, True), ("e\u0301" * 8, False)],
)
def test_width_is_counted_as_a_terminal_does(tmp_path, word, is_wrapped):
    write_files(tmp_path, {"rat.toml": "line-width = 32"})
    text = f"catenate('{word}', '{word}')\n"
    wrapped = f"catenate(\n    '{word}',\n    '{word}',\n)\n"
    assert run(tmp_path, "-", stdin=text).stdout == (wrapped if is_wrapped else text)


def test_the_bundled_library_and_the_examples_are_formatted():
    done = run(REPOSITORY, "--diff", "stdlib", "examples")
    assert (done.returncode, done.stdout) == (0, "")
