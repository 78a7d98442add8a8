"""The files of the site. editors/vscode/test/e2e/site.test.ts drives it in a browser."""

import os
import random
import shutil
from html.parser import HTMLParser
from urllib.parse import unquote

import pytest

from support import REPOSITORY, command, write_files

HOSTILE = [
    "<script>alert(1)</script>",
    '<img src=x onerror="alert(1)">',
    "[a](javascript:alert(1)) [b](//example.org) [c](data:text/html,x) <vbscript:x>",
    "![picture](https://example.org/x.png) [d](missing.html) [e](#nowhere) [f](%00)",
    '"><iframe src=x> --> </title></pre> {{ 7 * 7 }} {% raw %}',
    '```"><b class=x>',
]


class Page(HTMLParser):
    """What a page links to, loads and shows."""

    def __init__(self, path):
        super().__init__()
        self.links, self.loads, self.ids, self.tags, self.text = [], [], [], set(), ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        assert not any(name.startswith("on") for name in attributes)
        self.tags.add(tag)
        self.ids += filter(None, [attributes.get("id")])
        if address := attributes.get("href", attributes.get("src")):
            (self.links if tag == "a" else self.loads).append(address)

    def handle_data(self, data):
        self.text += data


def pages_of(site):
    """Each page by its path, after checking that all its links lead to something in the site."""
    pages = {path.relative_to(site).as_posix(): Page(path) for path in site.rglob("*.html")}
    for name, page in pages.items():
        assert len(page.ids) == len(set(page.ids)), name
        links = [each for each in page.links if not each.startswith(("https://", "mailto:"))]
        for address in links + [each for each in page.loads if not each.startswith("data:image/")]:
            path, _, anchor = map(unquote, address.partition("#"))
            target = os.path.normpath((site / name).parent / path) if path else site / name
            target = (site / target).relative_to(site).as_posix()
            assert (site / target).is_file(), (name, address)
            assert not anchor or anchor in pages[target].ids, (name, address)
    return pages


def document(root, files=None):
    done = command("ratls", "doc", cwd=write_files(root, files or {}))
    assert done.returncode == 0, done.stderr
    return pages_of(root / "build/doc")


def test_the_examples_and_the_bundled_library_have_no_broken_link(tmp_path):
    pages = document(shutil.copytree(REPOSITORY / "examples", tmp_path / "examples"))
    assert {"index.html", "my/euclid.html", "sys/modulo.html"} <= pages.keys()
    assert "std/determinant.html" not in pages
    command("ratls", "doc", "--out", tmp_path / "bundled", cwd=REPOSITORY / "stdlib")
    functions = list((REPOSITORY / "stdlib").glob("*/*.rat"))
    assert len(pages_of(tmp_path / "bundled")) == len(functions) + 1


@pytest.mark.every_system
def test_a_page_shows_all_of_its_function(tmp_path):
    source = (
        "# Applies `f` to a pair, unlike `other`.\r\n#\r\n# It is *quick*.\r\n"
        "# @type ((Rat) -> Rat, list[Int, Text]) -> Rat\r\n"
        "# @example apply(op_neg, list[1, 'é']) => -0.99 within 1/10\r\n"
        "# @property apply(f, pair) < inf\r\n"
        "function (f, pair);\r\nuse sys abs as size;\r\nsay('ran');\r\nf(size(element(pair, 1)))"
    )
    files = {"my/apply.rat": source, "my/other.rat": "function (x); use my apply; apply(x, 1) * x"}
    files["rat.toml"] = ""
    files |= {"my/word.rat": "function (); 'a'", "tools/run.rat": "use my apply; apply(1, 2)"}
    pages = document(tmp_path, files)
    page = pages["my/apply.html"]
    above, _, below = page.text.partition("Source\n")
    for shown in (
        "apply(f, pair)\n((Rat) -> Rat, list[Int, Text]) -> Rat",
        "use my apply; in this project\nuse usr apply;",
        "It is quick.",
        "Examples\napply(op_neg, list[1, 'é']) => -0.99 within 1/10",
        "takes:\napply(f, pair) < inf",
        "Used by\n\nmy/other\ntools/run.rat",
    ):
        assert shown in above
    assert source.replace("\r", "") in below
    assert page.links.count("../sys/abs.html") == 3
    assert page.links.count("../my/other.html") == 2
    assert {"#L7", "../auto/op_neg.html"} <= set(page.links)
    assert "() -> Text inferred" in pages["my/word.html"].text
    assert "Used by" not in pages["auto/op_neg.html"].text
    assert "Applies f to a pair, unlike other." in pages["index.html"].text
    assert "quick" not in pages["index.html"].text


def test_text_never_becomes_markup(tmp_path):
    comment = "".join(f"# {line}\n#\n" for line in HOSTILE)
    code = "# @example f('</pre><script>') => '<img>'\n'<script>' # <iframe>\n"
    files = {"my/f.rat": comment + code, "README.md": "\n\n".join(HOSTILE)}
    pages = document(tmp_path / "<b>", files | {'my/<img> "#?%41.rat': "1"})
    for page in pages.values():
        assert not page.tags & {"img", "iframe", "b"}
        assert len(page.loads) == 4
    assert all(line in pages["my/f.html"].text.partition("Source")[0] for line in HOSTILE[:2])
    assert (tmp_path / "<b>/build/doc/my/f.html").read_text().count("<script") == 2


def test_the_readme_is_the_front_page(tmp_path):
    readme = (
        "# Money\n\n<!-- private -->\n\n[fee](my/fee.rat), [licence](LICENSE), [up](#money), "
        "[web](https://example.org) ![logo](logo.png) ![outside](../secret.png)\n\n"
        "| a |\n|---|\n| b |\n\n```rat\nuse std sum;\nlet x = sum(list[]);\nx\n```\n"
    )
    write_files(tmp_path, {"secret.png": "secret"})
    files = {"README.md": readme, "my/fee.rat": "1", "logo.png": "logo"}
    page = document(tmp_path / "project", files)["index.html"]
    assert {"my/fee.html", "#money", "https://example.org", "std/sum.html"} <= set(page.links)
    assert [each for each in page.loads if "data:" in each] == ["data:image/png;base64,bG9nbw=="]
    assert "table" in page.tags
    assert "licence" in page.text
    assert "private" not in page.text


@pytest.mark.parametrize("readme", ["A badge\n\n# Money", '<h1 align="center">Money</h1>', ""])
def test_the_title_is_the_top_heading_or_the_folders_name(tmp_path, readme):
    root = tmp_path / ("checkout" if readme else "Money")
    pages = document(root, {"README.md": readme, "my/f.rat": "1"})
    assert "my/f · Money\n" in pages["my/f.html"].text
    assert "checkout" not in pages["index.html"].text


def test_dependencies_have_pages_under_deps(tmp_path):
    files = {
        "base/my/unit.rat": "use sys parse; parse('1')",
        "money/rat.toml": '[dependencies]\nbase = { path = "../base" }',
        "money/my/fee.rat": "use usr unit; use std rate; use std sum; unit() * rate()",
        "money/my/unused.rat": "1",
        "money/std/rate.rat": "1",
        "money/std/private.rat": "1",
        "shop/rat.toml": '[dependencies]\n"a #b" = { path = "../money", prefix = "m_" }',
        "shop/my/total.rat": "use usr m_fee; use std sum; use sys parse; m_fee()",
        "shop/std/sum.rat": "# Our own.\n0",
    }
    pages = document(write_files(tmp_path, files) / "shop")
    assert {name for name in pages if name.startswith("deps/")} == {
        f"deps/a #b/{name}.html" for name in ("my/fee", "my/unused", "std/rate", "base/my/unit")
    }
    fee = pages["deps/a #b/my/fee.html"]
    assert "use usr m_fee;" in fee.text
    assert "my/total" in fee.text
    assert "../../../bundled/std/sum.html" in fee.links
    assert "Our own." in pages["std/sum.html"].text
    assert "my/total\na #b/base/my/unit" in pages["sys/parse.html"].text


def test_a_replaced_operator_links_to_its_function(tmp_path):
    files = {"auto/op_add.rat": "function (a, b); a", "my/f.rat": "1 + 2 * 3"}
    pages = document(tmp_path, files)
    assert pages.keys() == {"index.html", "auto/op_add.html", "my/f.html"}
    assert "../auto/op_add.html" in pages["my/f.html"].links
    assert "my/f" in pages["auto/op_add.html"].text


def test_an_excluded_function_is_not_published(tmp_path):
    files = {"rat.toml": 'exclude = ["draft*"]', "my/draft.rat": "1", "my/f.rat": "use my draft"}
    assert document(tmp_path, files).keys() == {"index.html", "my/f.html"}


def test_half_typed_files_keep_their_text(tmp_path):
    generator = random.Random(1)
    texts = [path.read_text("utf-8") for path in sorted(REPOSITORY.glob("examples/my/*.rat"))]
    files = {}
    for number in range(150):
        text = generator.choice(texts)
        at = generator.randrange(len(text))
        slip = generator.choice(["", "'", '"<\n', "/* <\n& */", "/* \r */", "{", "!=", "\r", "é"])
        files[f"my/f{number}.rat"] = text[:at] + slip + text[at + generator.randrange(20) :]
    pages = document(tmp_path, files)
    for name, text in files.items():
        assert text.replace("\r\n", "\n").replace("\r", "\n").rstrip() in (
            pages[name.replace(".rat", ".html")].text
        )
