"""The manual's `.ratu` example, and its list of the files that are now bundled."""

import re
import shutil

from ratlang.project.module import BUNDLED_ROOT, FOLDERS
from support import REPOSITORY, command, write_files


def page(name):
    return (REPOSITORY / "docs" / name).read_text("utf-8")


def test_the_unit_tests_that_are_shown_pass(tmp_path):
    [shown] = re.findall(r"```ratu\n(.*?)```", page("testing.md"), re.DOTALL)
    write_files(tmp_path, {"my/times.ratu": shown})
    shutil.copy(REPOSITORY / "examples/my/times.rat", tmp_path / "my")
    assert command("rat", "test", "my/times.ratu", cwd=tmp_path).stdout == "3 passed, 0 failed\n"


def test_each_bundled_function_is_listed_as_one_to_delete_or_as_new():
    for folder in FOLDERS:
        rows = re.findall(rf"^\| `{folder}` \| `(.*)` \|$", page("from-rat-0.0.2.md"), re.MULTILINE)
        listed = [name for row in rows for name in row.split("` `")]
        assert sorted(listed) == sorted(file.stem for file in (BUNDLED_ROOT / folder).glob("*.rat"))
