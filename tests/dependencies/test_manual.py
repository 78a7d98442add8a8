"""Follows docs/libraries.md from top to bottom. In its output, `...` stands for anything."""

import os
import re
import subprocess

from support import BIN, REPOSITORY, write_files

STEP = re.compile(r"(?:`([^`\n]+)`:\n\n)?```(rat-file|shell-session)\n(.*?)```", re.DOTALL)


def test_the_page_on_libraries(tmp_path):
    remote = tmp_path / "remote/money.git"
    subprocess.run(["git", "init", "--quiet", "--bare", remote], check=True)
    page = (REPOSITORY / "docs/libraries.md").read_text("utf-8")
    steps = STEP.findall(page.replace("https://example.org/money.git", remote.as_uri()))
    assert len(steps) == page.count("```") // 2
    environment = os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}
    folder = tmp_path
    for name, language, block in steps:
        if language == "rat-file":
            write_files(tmp_path, {name: block})
            continue
        for step in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            line, _, shown = step.partition("\n")
            if line.startswith("cd "):
                folder = folder / line.removeprefix("cd ")
                continue
            printed = subprocess.check_output(
                line, shell=True, cwd=folder, env=environment, stderr=subprocess.STDOUT, text=True
            )
            pattern = ".*".join(map(re.escape, shown.split("...")))
            assert re.fullmatch(pattern, printed, re.DOTALL), f"$ {line}\n{printed}"
