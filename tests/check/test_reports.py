"""The five output formats."""

import json

import pytest

from support import command, write_files

ODD_NAME = "my/a b,c:d%e\n::f.rat"


@pytest.fixture
def report(tmp_path):
    def run(style, files):
        write_files(tmp_path, files)
        return command("ratls", "check", "--output-format", style, cwd=tmp_path).stdout

    return run


def test_full_and_concise(report):
    files = {"a.rat": "# Size.\nabs(-1)"}
    assert report("full", files) == (
        "error[unknown-name]: abs: not a variable or function\n"
        "  --> a.rat:2:1\n"
        " 2 | abs(-1)\n"
        "   | ^^^\n"
        "hint: It is in `sys`: add `use sys abs`.\n\n"
    )
    line = "a.rat:2:1: error[unknown-name]: abs: not a variable or function\n"
    assert report("concise", files) == line


def test_json_counts_characters_from_one(report):
    assert json.loads(report("json", {"a.rat": "'\u2028\f';\r\n'𝄞' != 2"})) == [
        {
            "file": "a.rat",
            "line": 2,
            "column": 5,
            "end_line": 2,
            "end_column": 7,
            "rule": "syntax",
            "severity": "error",
            "message": "rat has no `!=` operator",
            "fixable": True,
        }
    ]


@pytest.mark.parametrize("style", ["full", "concise", "github"])
def test_no_finding_prints_nothing(report, style):
    assert report(style, {"a.rat": "1"}) == ""


def test_no_finding_is_still_a_document(report):
    assert json.loads(report("json", {"a.rat": "1"})) == []
    assert json.loads(report("sarif", {}))["runs"][0]["results"] == []


def test_github_annotations_are_escaped(report):
    assert report("github", {ODD_NAME: "1 % 2;\nlength(\n)"}).split("\n") == [
        "::error file=my/a b%2Cc%3Ad%25e%0A%3A%3Af.rat,line=1,col=3,endLine=1,endColumn=4,"
        "title=ratls (syntax)::rat has no `%25` operator"
        "%0ACall `modulo(a, b)`, with `use sys modulo`.",
        "::error file=my/a b%2Cc%3Ad%25e%0A%3A%3Af.rat,line=2,endLine=3,"
        "title=ratls (argument-count)::`length` takes 1 argument, but got 0"
        "%0ACall it as `length(items)`.",
        "",
    ]


def test_a_file_name_cannot_start_a_line(report):
    assert report("concise", {ODD_NAME: "nope"}).count("\n") == 1


def test_sarif(report):
    log = json.loads(report("sarif", {ODD_NAME: "use my f;\n  f()", "my/f.rat": "function (a); a"}))
    assert log["version"] == "2.1.0"
    [run] = log["runs"]
    [result] = run["results"]
    rule = run["tool"]["driver"]["rules"][result["ruleIndex"]]
    assert (rule["id"], result["ruleId"], result["level"]) == ("argument-count",) * 2 + ("error",)
    assert run["columnKind"] == "unicodeCodePoints"
    assert result["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "my/a%20b%2Cc%3Ad%25e%0A%3A%3Af.rat"},
        "region": {"startLine": 2, "startColumn": 3, "endLine": 2, "endColumn": 6},
    }
    [related] = result["relatedLocations"]
    assert related["physicalLocation"]["artifactLocation"] == {"uri": "my/f.rat"}


def test_sarif_describes_every_rule(report):
    for rule in json.loads(report("sarif", {"a.rat": "1"}))["runs"][0]["tool"]["driver"]["rules"]:
        text = rule["fullDescription"]["text"]
        assert text.startswith(rule["shortDescription"]["text"])
        assert len(text) <= 1024
        assert "```" not in text
        assert not text.endswith(":")


@pytest.mark.parametrize(
    ("checkouts", "workspace", "expected"),
    [
        ([], ".", "a/b/lib/f.rat"),
        (["."], None, "a/b/lib/f.rat"),
        ([".", "a/b"], ".", "a/b/lib/f.rat"),
        (["a"], ".", "b/lib/f.rat"),
        ([], "elsewhere", "usr/f.rat"),
        ([], None, "usr/f.rat"),
    ],
)
def test_code_hosts_get_paths_from_the_repository_s_root(tmp_path, checkouts, workspace, expected):
    write_files(tmp_path, {"a/b/lib/f.rat": "nope", **{f"{each}/.git": "" for each in checkouts}})
    (tmp_path / "a/b/usr").symlink_to("lib")
    env = {"GITHUB_WORKSPACE": str(tmp_path / workspace) if workspace else ""}

    def output(style):
        done = command("ratls", "check", "--output-format", style, cwd=tmp_path / "a/b", env=env)
        return done.stdout

    assert output("github").startswith(f"::error file={expected},")
    [place] = json.loads(output("sarif"))["runs"][0]["results"][0]["locations"]
    assert place["physicalLocation"]["artifactLocation"] == {"uri": expected}
    assert json.loads(output("json"))[0]["file"] == "usr/f.rat"


def test_a_note_in_each_format(report):
    files = {"rat.toml": "rules.unknown-name = 'note'", "a.rat": "abs(1)"}
    assert report("full", files).startswith("note[unknown-name]: ")
    assert report("concise", files).startswith("a.rat:1:1: note[unknown-name]: ")
    assert report("github", files).startswith("::notice file=a.rat,")
    [found] = json.loads(report("json", files))
    assert (found["severity"], found["fixable"]) == ("note", False)
    assert json.loads(report("sarif", files))["runs"][0]["results"][0]["level"] == "note"
