"""`ratls doc`: its folder, its messages, and the Markdown format."""

import shutil

import pytest
from markdown_it import MarkdownIt

from support import command, write_files


def files_in(folder):
    found = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in found}


@pytest.mark.every_system
def test_only_its_own_stale_pages_are_deleted(tmp_path):
    write_files(tmp_path, {"my/old.rat": "use std sum", "my/Fee.rat": "1"})
    command("ratls", "doc", cwd=tmp_path / "my")
    site = write_files(tmp_path / "build/doc", {"CNAME": "", "my/notes.html": "mine"})
    shutil.copy(site / "my/old.html", site / "my/copy.html")
    (tmp_path / "my/old.rat").unlink()
    (tmp_path / "my/Fee.rat").unlink()  # Wine ignores a rename that changes only letter case
    write_files(tmp_path, {"my/fee.rat": "1"})
    assert command("ratls", "doc", cwd=tmp_path).returncode == 0
    after = files_in(site)
    kept = {"CNAME", "index.html", "my/copy.html", "my/fee.html", "my/notes.html"}
    assert {name for name in after if not name.startswith("assets/")} == kept
    assert not (site / "std").exists()
    command("ratls", "doc", "--format", "markdown", cwd=tmp_path)
    command("ratls", "doc", cwd=tmp_path)
    assert files_in(site) == after | {"index.md": (site / "index.md").read_bytes()}


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"out/index.html": "mine"}, "out/index.html is in the way"),
        ({"out": "a file"}, "out: cannot be written: it is not a folder"),
        ({"rat.toml": "exclude = ["}, "rat.toml:1: not valid TOML"),
        ({"my/g.rat": b"1\n\xff"}, "my/g.rat:2: byte 0xFF"),
        ({"README.md": b"abc\xff"}, "README.md:1: byte 0xFF"),
        ({"rat.toml": 'exclude = ["my"]'}, "There are no functions to document"),
    ],
)
def test_a_fault_is_named_and_changes_nothing(tmp_path, files, message):
    before = files_in(write_files(tmp_path, {"my/f.rat": "1"} | files))
    done = command("ratls", "doc", "--out", "out", cwd=tmp_path)
    assert (done.returncode, files_in(tmp_path)) == (2, before)
    assert message in done.stderr


def test_what_leaves_a_gap_is_a_warning(tmp_path):
    config = f'[dependencies]\ndice = {{ git = "file:///dice", rev = "{"a" * 40}" }}'
    files = {"rat.toml": config, "my/f.rat": "1 +", "my/g.rat": "# @exampel 1\n1"}
    done = command("ratls", "doc", cwd=write_files(tmp_path, files))
    first, second, third, last = done.stderr.splitlines()
    assert first.startswith("warning: my/f.rat:1:")
    assert second.startswith("warning: my/g.rat:1:3: Unknown tag")
    assert third == "warning: The dependency `dice` has not been fetched. Run `ratls fetch`."
    assert (done.returncode, last) == (0, "Documented 2 functions: build/doc/index.html")


def test_no_function_is_run(tmp_path):
    write_files(tmp_path, {"my/f.rat": "# @example say('ran') => 0\nsay('ran'); loop {}"})
    done = command("ratls", "doc", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (0, "")


def test_in_markdown_a_comment_stays_in_its_place(tmp_path):
    comment = "# <script>x</script> ![i](https://example.org/i.png) [g](../std/f.rat)\n# # f\n# ```"
    files = {"my/f.rat": f"{comment}\nfunction (); '```'", "std/f.rat": "# @example '```' => 1\n1"}
    command("ratls", "doc", "--format", "markdown", cwd=write_files(tmp_path / "lib", files))
    markdown = (tmp_path / "lib/build/doc/index.md").read_text("utf-8")
    assert "<script" not in markdown
    html = MarkdownIt().render(markdown)
    headings = [line for line in html.splitlines() if line.startswith("<h")]
    assert "".join(headings) == "<h1>lib</h1><h2>my</h2><h3>f</h3><h4>f</h4><h2>std</h2><h3>f</h3>"
    assert "&lt;script&gt;x&lt;/script&gt;" in html
    assert "<img" not in html
    assert '<a href="#f-2">g</a>' in html
    assert "<code>() -&gt; Text</code>, as inferred" in html
