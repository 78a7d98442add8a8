"""The entry point of a process that runs selections, tests and live values."""

from ratlang.run.worker import Send, serve
from ratls.ide.ratu.running import is_test_file, run_test
from ratls.ide.run.live.running import run_live
from ratls.ide.run.properties import run_property
from ratls.ide.run.selection.messages import Run, RunResult
from ratls.ide.run.selection.running import run_selection


def _answer(run: Run, send: Send) -> RunResult:
    try:
        if run.is_live:
            return run_live(run, send)
        if run.is_property:
            return run_property(run, send)
        return run_test(run) if is_test_file(run.key) else run_selection(run, send)
    except Exception as error:
        return RunResult(error=f"Internal error in ratls: {error!r}")


if __name__ == "__main__":
    serve(_answer)
