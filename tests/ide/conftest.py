from functools import partial

import pytest

from ide.fixture import Fixture


@pytest.fixture
def project(tmp_path, deep_recursion):
    return partial(Fixture, tmp_path)
