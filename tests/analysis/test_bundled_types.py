"""A mismatch with a bundled `@type` is an error, so each must admit all that its function takes."""

from contextlib import suppress

import pytest

from check.checking import findings_of
from ratlang import RatError
from ratlang.project.module import FOLDERS
from ratlang.project.project import Project
from support import value_of

USUAL = {"Text": "'1'", "List": "list[2, 3]", "Function": "as_text"}
ODD = [
    *("0", "2", "1/2", "''", "'1'", "list[]", "list[1]", "list['a']", "length"),
    *("list[1/2]", "list[length]", "list[list[]]", "list[list['a']]", "list[list[1/2]]"),
]
PROJECT = Project(None)
FUNCTIONS = [PROJECT.find(folder, name) for folder in FOLDERS for name in PROJECT.names_in(folder)]


def usual_value(type_name):
    if type_name.startswith("List["):
        return f"list[{usual_value(type_name.removeprefix('List[').removesuffix(']'))}]"
    return USUAL.get(type_name, "1")


def calls(function):
    """Calls of `function` in which one argument is odd, and the others are usual."""
    usual = [usual_value(name) for name in function.doc.declared.parameters]
    use = "" if function.folder == "auto" else f"use {function.folder} {function.name}; "
    for index in range(len(usual)):
        for odd in ODD:
            arguments = ", ".join([*usual[:index], odd, *usual[index + 1 :]])
            yield f"{use}{function.name}({arguments})"


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.qualified_name)
def test_a_call_that_is_reported_fails(function):
    working = []
    for call in calls(function):
        if any(found.severity == "error" for found in findings_of(call)):
            with suppress(RatError):
                working.append((call, value_of(call)))
    assert working == []
