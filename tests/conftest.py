import os
import sys

import pytest
from hypothesis import HealthCheck, settings

from ratlang.base.limits import MAX_FRAMES

# Tests start many processes, each of which would otherwise compile the whole package again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def deep_recursion():
    """The recursion limit that both commands run under."""
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(MAX_FRAMES)
    yield
    sys.setrecursionlimit(before)
