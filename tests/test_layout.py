"""The rules for the source's layout, from CONTRIBUTING.md."""

from collections import Counter

from support import REPOSITORY

MOST_MODULES = 15  # counting `__init__.py`
# Their modules are all of one kind, so a long list of them is easy to read.
UNLIMITED = {"interpreter/ratlang/runtime/natives", "ratls/check/rules"}


def modules():
    found = [*(REPOSITORY / "interpreter").rglob("*.py"), *(REPOSITORY / "ratls").rglob("*.py")]
    return [path.relative_to(REPOSITORY) for path in found]


def test_no_package_has_too_many_modules():
    sizes = Counter(path.parent.as_posix() for path in modules())
    assert {package for package, size in sizes.items() if size > MOST_MODULES} <= UNLIMITED
    assert sizes.keys() > UNLIMITED


def test_no_source_file_is_named_like_a_test():
    assert [path for path in modules() if path.name.startswith("test_")] == []
