"""What the pages on editors tell their reader to do."""

import json
import os
import re
import shutil
import subprocess

from support import BIN, REPOSITORY, write_files


def page(name):
    text = (REPOSITORY / "docs" / name).read_text("utf-8")
    return text.replace("/path/to/ratls/.venv/bin", str(BIN)).replace(
        "/path/to/ratls", str(REPOSITORY)
    )


def block_under(heading, language):
    """The first block of code in `language` after this heading of Neovim's page."""
    _, rest = page("neovim.md").split(f"# {heading}\n")
    return re.search(rf"```{language}\n(.*?)```", rest, re.DOTALL)[1]


def test_installing_in_neovim_by_hand(start_nvim, nvim_executable, tmp_path):
    clone, data = tmp_path / "my clone", str(tmp_path / "data")
    shutil.copytree(REPOSITORY / "editors/nvim", clone / "editors/nvim")
    search_path = f"{nvim_executable.parent}{os.pathsep}{os.environ['PATH']}"
    for _ in range(2):  # doing it again does no harm
        subprocess.run(
            ["sh", "-ec", block_under("By hand", "sh")],
            cwd=clone,
            env={"HOME": tmp_path, "XDG_DATA_HOME": data, "PATH": search_path},
            stdin=subprocess.DEVNULL,
            check=True,
            timeout=60,
        )
    write_files(tmp_path, {"a.rat": "1 + 1\n"})
    nvim = start_nvim(tmp_path / "a.rat", XDG_DATA_HOME=data)
    nvim.command("RatRun")
    nvim.until(nvim.results, [[1, "2"]])
    nvim.command("help rat.txt")
    assert nvim.lines()[0].startswith("*rat.txt*")


def test_the_lazy_nvim_entry_names_the_plugins_folder(bare_nvim):
    entry = bare_nvim.lua(f"return {block_under('With lazy.nvim', 'lua')}")
    assert entry["dir"] == str(REPOSITORY / "editors/nvim")


def test_the_neovim_settings(bare_nvim):
    bare_nvim.lua(block_under("Settings", "lua"))
    bare_nvim.serve("a.rat", "1 + 2 * 3\n")
    bare_nvim.type("vf2\\r")
    bare_nvim.until(bare_nvim.results, [[1, "3"]])
    assert "pipx" not in bare_nvim.messages()


def test_the_table_of_results(nvim):
    section = page("editors.md").split("## Inline results\n")[1].split("## ")[0]
    rows = re.findall(r"^\| `(.*)` \| `(.*)` \|$", section, re.MULTILINE)
    assert rows
    nvim.serve("a.rat", ";\n".join(code for code, _ in rows))
    for line, (_, result) in enumerate(rows, 1):
        nvim.command(f"RatClear | {line}RatRun")
        assert nvim.first_result() == [line, result]


def test_every_vscode_command_and_setting_is_listed():
    manifest = json.loads((REPOSITORY / "editors/vscode/package.json").read_text("utf-8"))
    contributes = manifest["contributes"]
    for command in contributes["commands"]:
        assert f"| {command['title']} | `{command['command']}` |" in page("vscode.md")
    for name in contributes["configuration"]["properties"]:
        assert f"`{name}`" in page("vscode.md")


def test_every_neovim_command_is_listed(bare_nvim):
    for name in bare_nvim.lua("return vim.fn.getcompletion('Rat', 'command')"):
        assert f"`:{name}`" in page("neovim.md")
