"""Files give the same result however an editor saved them."""

import codecs

import pytest

from support import command, write_files

FILES = {
    "rat.toml": "# é\nline-width = 80\n",
    "my/f.rat": "# Größe.\n# @example f(1) => 2\nfunction (n);\n# note\nn + length('é')\n",
    "my/f.ratu": "--// é\n--par 2\n3\n",
    "all.rati": "--arg say('é')\né\n0\n",
}
WAYS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 LE": lambda text: codecs.BOM_UTF16_LE + text.encode("utf-16-le"),
    "UTF-16 BE": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-le"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
}


@pytest.mark.parametrize("way", WAYS)
def test_the_result_is_the_same(way, tmp_path):
    write_files(tmp_path, {name: WAYS[way](text) for name, text in FILES.items()})
    assert command("rat", "my/f.rat", 4, cwd=tmp_path).stdout == "5\n"
    assert command("rat", "-", stdin=WAYS[way]("# é\nlength('é')\n")).stdout == "1\n"
    assert command("rat", "test", cwd=tmp_path).stdout == "3 passed, 0 failed\n"


@pytest.mark.parametrize("name", ["my/f.rat", "my/f.ratu", "all.rati"])
def test_a_legacy_code_page_is_named(name, tmp_path):
    write_files(tmp_path, {**FILES, name: f"\n{FILES[name]}".encode("cp1252")})
    done = command("rat", "test", cwd=tmp_path)
    assert done.returncode == 1
    assert f"{name}:2: byte 0x" in done.stderr
    assert "legacy code page" in done.stderr


def test_a_named_file_may_have_its_suffix_in_capitals(tmp_path):
    write_files(tmp_path, {"A.RAT": "7", "A.RATI": "--arg 7\n7"})
    assert command("rat", "A.RAT", cwd=tmp_path).stdout == "7\n"
    assert command("rat", "test", "A.RATI", cwd=tmp_path).stdout == "1 passed, 0 failed\n"
