"""The facts that the VS Code extension repeats. `make test-vscode` tests the rest."""

import json
import re

from ratlang.base.version import VERSION
from ratlang.project.type_notation import TYPE_NAMES
from ratlang.syntax.tokens import KEYWORDS
from support import REPOSITORY

EXTENSION = REPOSITORY / "editors/vscode"
MANIFEST = json.loads((EXTENSION / "package.json").read_text("utf-8"))


def test_the_version_is_the_servers():
    assert MANIFEST["version"] == VERSION


def test_the_grammar_has_the_whole_vocabulary():
    rules = json.loads((EXTENSION / "syntaxes/rat.json").read_text("utf-8"))["repository"]
    patterns = " ".join(rule["match"] for rule in rules["keyword"]["patterns"])
    assert set(re.findall("[a-z]{2,}", patterns)) == KEYWORDS
    assert "|".join(TYPE_NAMES) in json.dumps(rules["doc-tag"])


def test_the_lock_file_names_no_registry():
    packages = json.loads((EXTENSION / "package-lock.json").read_text("utf-8"))["packages"]
    assert [name for name, package in packages.items() if "resolved" in package] == []
