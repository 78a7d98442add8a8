import pytest

from support import CONFORMANCE, command, write_files


@pytest.mark.parametrize(
    "case", CONFORMANCE, ids=[f"{n}-{case['group']}" for n, case in enumerate(CONFORMANCE, 1)]
)
def test_command_line(case, tmp_path):
    write_files(tmp_path, case.get("files", {}))
    done = command("rat", *case["args"], cwd=tmp_path, stdin=case.get("stdin", ""))
    assert (done.returncode, done.stdout) == (case["exit"], case["stdout"]), done.stderr
    assert case.get("stderr_has", "") in done.stderr
    assert bool(done.stderr) == bool(case["exit"])
