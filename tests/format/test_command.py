"""`ratls format`, as a real process."""

import os
import resource
import signal

import pytest

from support import REPOSITORY, command, write_files

MESSY, TIDY = "# Größe\nlet a='𝄞';a", "# Größe\nlet a = '𝄞';\na\n"


def run(folder, *arguments, **options):
    return command("ratls", "format", *arguments, cwd=folder, **options)


def contents(folder):
    return {path.name: path.read_text("utf-8") for path in folder.iterdir()}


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
def test_as_a_filter(tmp_path, text, status, output):
    done = run(tmp_path, "-", stdin=text)
    assert (done.returncode, done.stdout) == (status, output)


def test_the_width_comes_from_the_named_file_s_project(tmp_path):
    write_files(tmp_path, {"narrow/rat.toml": "line-width = 20"})
    text = "catenate(first_part, second_part)\n"
    assert run(tmp_path, "-", stdin=text).stdout == text
    done = run(tmp_path, "-", "--stdin-filename=narrow/my/new.rat", stdin=text)
    assert done.stdout == "catenate(\n    first_part,\n    second_part,\n)\n"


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


def test_permissions_and_links_are_kept(tmp_path):
    write_files(tmp_path, {"elsewhere/real.txt": MESSY})
    real, link = tmp_path / "elsewhere/real.txt", tmp_path / "link.rat"
    real.chmod(0o751)
    link.symlink_to("elsewhere/real.txt")
    assert run(tmp_path).returncode == 0
    assert link.is_symlink()
    assert (real.stat().st_mode & 0o777, contents(real.parent)) == (0o751, {"real.txt": TIDY})


def test_a_write_that_fails_loses_nothing(tmp_path):
    def run_out_of_room():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10))

    write_files(tmp_path, {"a.rat": MESSY})
    # The limit would cut Python's own cache files short too.
    done = run(tmp_path, preexec_fn=run_out_of_room, env={"PYTHONDONTWRITEBYTECODE": "1"})
    assert (done.returncode, contents(tmp_path)) == (2, {"a.rat": MESSY})
    assert done.stderr == "error: a.rat: cannot be written: File too large\n"


@pytest.mark.skipif(os.geteuid() == 0, reason="root may write any file")
def test_a_read_only_file_is_not_replaced(tmp_path):
    write_files(tmp_path, {"a.rat": MESSY})
    (tmp_path / "a.rat").chmod(0o444)
    assert (run(tmp_path).returncode, contents(tmp_path)) == (2, {"a.rat": MESSY})


def test_the_bundled_library_and_the_examples_are_formatted():
    done = run(REPOSITORY, "--diff", "stdlib", "examples")
    assert (done.returncode, done.stdout) == (0, "")
