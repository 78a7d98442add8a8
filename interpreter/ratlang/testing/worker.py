"""The entry point of the process in which tests run."""

from functools import partial
from time import perf_counter

from ratlang.library.project import Files
from ratlang.testing.execute import execute
from ratlang.testing.model import Failure, Test
from ratlang.worker import Send, serve


def _answer(files: Files, test: Test, _: Send) -> tuple[Failure | None, float]:
    started = perf_counter()
    try:
        failure = execute(test, files)
    except Exception as error:
        failure = Failure(f"The test could not be run: {error!r}")
    return failure, perf_counter() - started


if __name__ == "__main__":
    serve(partial(_answer, Files()))
