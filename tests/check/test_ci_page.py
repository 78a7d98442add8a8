"""The workflow and the hooks in docs/ci.md."""

import re
import shutil
import subprocess

from support import BIN, REPOSITORY

PAGE = (REPOSITORY / "docs/ci.md").read_text("utf-8")
HOOKS = (REPOSITORY / ".pre-commit-hooks.yaml").read_text("utf-8")
CHECK_JOB, SCAN_JOB, PAGES_JOB, PRE_COMMIT = re.findall(r"```yaml\n(.*?)```", PAGE, re.DOTALL)


def test_the_steps_and_the_hooks_pass_on_the_examples(tmp_path):
    project = shutil.copytree(REPOSITORY / "examples", tmp_path / "examples")
    steps, entries = re.findall(r"run: (rat.*)", PAGE), re.findall(r"entry: (.*)", HOOKS)
    assert (len(steps), len(entries)) == (8, 2)
    for line in steps + [f"{entry} my/times.rat" for entry in entries]:
        subprocess.run(f"'{BIN}'/{line}", shell=True, cwd=project, check=True, capture_output=True)
    assert (project / re.search(r"path: (.*)", PAGES_JOB)[1] / "index.html").is_file()
    assert re.findall(r"id: (.*)", PRE_COMMIT) == re.findall(r"id: (.*)", HOOKS)


def test_no_step_is_skipped_after_a_failing_check():
    for job in (CHECK_JOB, SCAN_JOB):
        _, *later = job.partition("run: ratls check")[2].split("      - ")
        assert later
        assert all("if: ${{ !cancelled() }}" in step for step in later)


def test_the_scan_may_read_the_code_and_upload_its_findings():
    for line in ("contents: read", "security-events: write", "upload-sarif@v4"):
        assert line in SCAN_JOB
