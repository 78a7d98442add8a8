"""The table of bundled functions agrees with the library."""

import pytest

from ratlang.project.bundled import TRAITS, Effect
from ratlang.project.module import FOLDERS
from ratlang.project.project import Project
from ratlang.runtime.natives import find_native
from ratls.analysis.type_system import transfer

LIBRARY = Project(None)
FUNCTIONS = [LIBRARY.find(folder, name) for folder in FOLDERS for name in LIBRARY.names_in(folder)]


def test_each_row_names_a_function_and_a_known_result_rule():
    assert TRAITS.keys() <= {function.qualified_name for function in FUNCTIONS}
    rules = {row.result for row in TRAITS.values() if row.result}
    assert rules == {*transfer._RESULTS, *transfer._USUAL_RESULTS}


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.qualified_name)
def test_a_function_has_the_row_that_it_needs(function):
    traits, declared = function.traits, function.doc.declared
    needs = find_native(function.qualified_name).needs if function.doc.native else None
    if needs == "console":
        assert traits.effects & (Effect.INPUT | Effect.OUTPUT | Effect.RANDOM)
    assert bool(traits.reflects) == (needs == "scope")
    takes_function = any("Function" in str(kind) for kind in declared.parameters)
    assert bool(traits.callback_arity) == (takes_function and str(declared.result) != "Function")
