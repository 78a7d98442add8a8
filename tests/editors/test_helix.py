"""A real Helix in tmux, set up as docs/editors.md says."""

import os
import re
import subprocess
import tempfile
import tomllib
from pathlib import Path

import pytest

from editors.waiting import until
from programs import require, require_from_system
from support import BIN, REPOSITORY, value_of, write_files

MANUAL = (REPOSITORY / "docs/editors.md").read_text("utf-8")

# The test's theme gives each of these a colour of its own, from which it can be read back.
SCOPES = [
    *("comment", "constant", "function", "keyword", "namespace", "operator", "punctuation"),
    *("string", "type", "variable", "variable.parameter"),
]
THEME = "".join(f'"{scope}" = "#0000{index:02x}"\n' for index, scope in enumerate(SCOPES))
THEME += '"ui.selection" = {}'  # which every theme must have

ACTION = re.compile("Extract a|Inline |Introduce a|Write the|Organise|Run s")

MEAN = """\
# @example mean(4) => 5/2
function (n);
use std range;
mutable total = 0;
each i in range(1, n) {
    update total = total + i
};
total / n
"""


def block(heading, language):
    """The manual's first block of code in `language` under this heading."""
    return re.search(rf"## {heading}\n.*?```{language}\n(.*?)```", MANUAL, re.DOTALL)[1]


def install(home):
    """Follow the manual as the user of this home folder, and give what is printed."""
    require_from_system("cc", "gcc")
    environment = {"HOME": home, "PATH": os.environ["PATH"]}
    return subprocess.check_output(
        ["sh", "-ec", block("Helix", "sh")], cwd=REPOSITORY, env=environment, text=True
    )


class Helix:
    """The editor, seen through its terminal."""

    def __init__(self, tmux, folder):
        self._tmux = tmux
        self.folder = folder

    def type(self, text):
        """Press the keys of `text`, where `<esc>` is Escape and a line break is Enter."""
        # Escape has its unambiguous code, or else it would be read as Alt with the next key.
        keys = text.replace("<esc>", "\x1b[27u").replace("\n", "\r")
        self._tmux("send-keys", "-H", *keys.encode().hex(" ").split())

    def edit(self, name, text):
        write_files(self.folder, {name: text})
        self.type(f":open {name}\n")
        self.shows(f"NOR .*{name}")

    def serve(self, name, text):
        """Edit a file, and wait for the server to take it on."""
        self.edit(name, text)
        self.type("i?<esc>")  # an error, whose report is the sign that the server is there
        self.shows("●")
        self.type("u")
        until(lambda: "●" not in self._screen())

    def shows(self, pattern):
        """Wait until the screen matches."""

        def matches_or_screen():
            screen = self._screen()
            return bool(re.search(pattern, screen, re.M)) or screen

        until(matches_or_screen, True)

    def act(self, title):
        """Choose a code action."""
        self.type(" a")
        self.shows(title)
        above = ACTION.findall(self._screen().partition(title)[0])
        self.type("\t" * len(above) + "\n")

    def pick(self, entry):
        """Choose an entry of the picker, which has been asked for."""
        self.shows(rf"│.* {entry} ")
        self.type(entry)
        self.shows(r" 1/\d+ │")
        self.type("\n")

    def saves(self, name, text):
        self.type(":write\n")
        self.shows(f"'{name}' written")
        assert (self.folder / name).read_text() == text

    def scopes(self):
        """The scope of each coloured run of text on the screen."""
        screen = self._screen("-e")
        runs = re.findall(r"\x1b\[38;2;0;0;(\d+)m([^\x1b\n]*)", screen)
        return {(text.strip(), SCOPES[int(index)]) for index, text in runs}

    def _screen(self, *options):
        return self._tmux("capture-pane", "-p", *options)


@pytest.fixture(scope="module")
def config(tmp_path_factory):
    home = tmp_path_factory.mktemp("a home")
    install(home)
    settings = 'theme = "scopes"\n' + block("Helix", "toml")
    files = {"config.toml": settings, "themes/scopes.toml": THEME}
    return write_files(home / ".config/helix", files)


@pytest.fixture
def helix(config, tmp_path):
    executable, terminal = require("helix", "hx", "25.07"), require_from_system("tmux", "tmux")
    environment = {
        "HOME": tmp_path,
        "XDG_CONFIG_HOME": config.parent,
        "PATH": BIN,
        "COLORTERM": "truecolor",
    }
    folder = write_files(tmp_path / "my projet é", {"rat.toml": ""})
    # A socket's path must be short, which pytest's own folders may not be.
    with tempfile.TemporaryDirectory() as private:

        def tmux(*arguments):
            command = [terminal, "-u", "-f", os.devnull, "-S", Path(private, "socket"), *arguments]
            return subprocess.check_output(command, cwd=folder, env=environment, encoding="utf-8")

        # With an argument, tmux starts the program itself, and not through a shell.
        tmux("new-session", "-d", "-x", "120", "-y", "40", executable, "--")
        try:
            editor = Helix(tmux, folder)
            editor.shows("NOR")
            yield editor
        finally:
            tmux("kill-server")


def test_installing_keeps_the_users_languages_and_can_be_repeated(tmp_path):
    languages = tmp_path / ".config/helix/languages.toml"
    write_files(languages.parent, {languages.name: '[[language]]\nname = "c" # no ratls'})
    assert "Added rat" in install(tmp_path)
    assert "is up to date" in install(tmp_path)
    entries = tomllib.loads(languages.read_text())["language"]
    assert [entry["name"] for entry in entries] == ["c", "rat", "rat-test"]


def test_installing_leaves_the_users_own_entry_for_rat(tmp_path):
    own = '[language-server.ratls]\ncommand = "/opt/ratls"\n'
    folder = write_files(tmp_path / ".config/helix", {"languages.toml": own})
    assert "differ from" in install(tmp_path)
    assert (folder / "languages.toml").read_text() == own


def test_colours(helix):
    helix.edit(
        "f.rat",
        "# Note\n# @type Rat\n# @example shown(7) => 8\n"
        "function (size);\nuse sys abs;\nlet x = 'a#b';\nsay(x, 2/3 * size + 1)\n",
    )
    expected = {
        *[("# Note", "comment"), ("Rat", "type"), ("shown", "function"), ("8", "constant")],
        *[("function", "keyword"), ("sys", "namespace"), ("abs", "function"), ("x", "variable")],
        *[("'a#b'", "string"), ("say", "function"), ("2/3", "constant"), ("*", "operator")],
        *[("size", "variable.parameter"), (",", "punctuation")],
    }
    until(lambda: expected - helix.scopes(), set())
    assert ("size", "variable") not in helix.scopes()


def test_a_diagnostic_follows_the_unsaved_text(helix):
    helix.edit("a.rat", "let speed = 1;\n")
    helix.type("osped<esc>")
    helix.shows(r"\(unknown-name\)")


def test_a_test_file_gets_diagnostics(helix):
    helix.edit("a.rati", "--cmd sped\n1\n")
    helix.type("fp")
    helix.shows(r"\(unknown-name\)")


def test_indenting_before_the_semicolons_are_typed(helix):
    helix.edit("a.rat", "0\n")
    helix.type("Olet x = when {\na => 1;\nb => {\nloop {\nsay(\nlist[\n2,\n3<esc>")
    lines = [
        "let x = when {",
        "    a => 1;",
        "    b => {",
        "        loop {",
        "            say(",
        "                list[",
        "                    2,",
        "                    3",
        "                ]",
        "            )",
        "        }",
        "    }",
        "}",
        "0\n",
    ]
    helix.saves("a.rat", "\n".join(lines))


@pytest.mark.parametrize(
    ("before", "keys", "after"),
    [
        ("if a {\n    b\n};\n", "oc<esc>", "if a {\n    c\n    b\n};\n"),
        ("if a {\n    b\n};\n", "3ggoc<esc>", "if a {\n    b\n};\nc\n"),
        ("let a = b + c\n", "f+;i\n<esc>", "let a = b\n    + c\n"),
        ("f(a + 1, b)\n", "fa;miacx<esc>", "f(x, b)\n"),
        ("f(a + 1,b)\n", "fa;maad", "f(b)\n"),
        ("function (lazy a, b)\n", "fa;miacx<esc>", "function (x, b)\n"),
        ("list[1 + 2, 3]\n", "f+;miecx<esc>", "list[x, 3]\n"),
        ("when { a => b + 1 }\n", "f+;miecx<esc>", "when { a => x }\n"),
        ("1 # a\n", "]cd", "1 \n"),
        ("# a\n# @example f(1) => 2\n", "]Td", "# a\n\n"),
    ],
)
def test_indentation_and_text_objects(helix, before, keys, after):
    helix.edit("a.rat", before)
    helix.type(keys)
    helix.saves("a.rat", after)


@pytest.mark.parametrize(
    ("template", "answer", "n"),
    [("file", "my/mean.rat", 4), ("script", "use my mean; mean(10)", 10)],
)
def test_stopping_at_a_breakpoint(helix, template, answer, n):
    helix.edit("my/mean.rat", MEAN)
    helix.type("4gg Gbl")
    helix.pick(template)
    helix.shows(f"^{template}:")
    helix.type(f"{answer}\n")
    helix.shows("▶ +4 ")
    helix.type("n")
    helix.shows("▶ +5 ")
    helix.type("v")
    helix.shows(f"n: Int = {n}")
    helix.shows("total: Int = 0")


def test_running_a_statement_and_a_selection(helix):
    helix.serve("my/mean.rat", MEAN)
    helix.type("8gg")
    helix.act("Run statement")
    helix.shows("^5/2 = 2.5$")
    helix.type("8ggmiw")
    helix.act("Run selection")
    helix.shows("^10$")


def test_extracting_a_function(helix):
    helix.serve("my/mean.rat", MEAN)
    helix.type("5ggxxx")
    helix.act("Extract a function")
    helix.shows(r"update total = next_total\(")
    helix.type(":write-all\n")
    created = helix.folder / "my/next_total.rat"
    until(lambda: created.exists() and "use std range;" in created.read_text())
    until(lambda: "next_total" in (helix.folder / "my/mean.rat").read_text())
    assert value_of("use my mean; mean(4)", helix.folder) == "5/2"


def test_live_values_are_as_in_the_manual(helix):
    lines = [re.split(r"(?<=\S) {3,}", line) for line in block("Live values", "text").splitlines()]
    helix.serve("my/harmonic.rat", "".join(f"{line[0]}\n" for line in lines))
    helix.act("Show live values")
    helix.shows("^Live values are on")
    helix.type("o<esc>")
    for code, *hint in lines:
        ending = [code.split()[-1], *hint]  # earlier in the line, parameters have hints too
        helix.shows(" +".join(map(re.escape, ending)) + " *$")
    helix.type("geA * 12<esc>")
    helix.shows(r"total \* 12 +22 *$")
    helix.act("Hide live values")
    helix.shows("^Live values are off")
    helix.type("A0<esc>")
    helix.shows(r"total \* 120$")
