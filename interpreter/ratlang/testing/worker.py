"""The entry point of the process in which tests run."""

from functools import partial
from importlib import import_module
from time import perf_counter

from ratlang.project.module import BUNDLED_ROOT
from ratlang.project.project import Files, root_of_file
from ratlang.run.worker import Send, serve
from ratlang.testing.execute import execute
from ratlang.testing.model import Failure, Test
from ratlang.tracing.tools.coverage import Counting, Counts


def _answer(
    files: Files, request: tuple[Test | None, bool], send: Send
) -> tuple[Failure | None, float, Counts] | None:
    """Run a test, with coverage if requested. Each covered point is sent when first reached.

    With no test, it only gets ready to run properties.
    """
    test, is_counted = request
    if test is None:
        import_module("ratlang.testing.properties.drawing")
        return None
    counting = Counting(send, bundled=is_counted and root_of_file(test.file) == BUNDLED_ROOT)
    started = perf_counter()
    try:
        failure = execute(test, files, counting if is_counted else None, on_case=send)
    except Exception as error:
        failure = Failure(f"The test could not be run: {error!r}")
    return failure, perf_counter() - started, counting.counts()


if __name__ == "__main__":
    serve(partial(_answer, Files()))
