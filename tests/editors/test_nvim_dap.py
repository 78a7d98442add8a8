"""The manual's set-up for nvim-dap, run in real Neovim and launched in the real adapter."""

import re
from contextlib import closing

import pytest

from debug.client import Client
from support import REPOSITORY, write_files

PROJECT = {
    "my/twice.rat": "# @example twice(4) => 8\nfunction (x);\n2 * x\n",
    "my/twice.ratu": "--par 1\n2\n--par 5\n10\n",
    "all.rati": "--cmd -my 'twice(6)'\n12\n",
}
# nvim-dap looks configurations up by the file type, and calls the fields that are functions.
LAST_CONFIGURATION = """
package.loaded.dap = { adapters = {}, configurations = {} }
loadstring(...)()
local offered = require('dap').configurations[vim.bo.filetype]
return vim.tbl_map(function(field)
  return type(field) == 'function' and field() or field
end, offered[#offered])
"""


@pytest.mark.parametrize(
    ("file", "line", "x"),
    [("my/twice.rat", 1, "4"), ("my/twice.ratu", 4, "5"), ("all.rati", 1, "6")],
)
def test_the_test_at_the_cursor_can_be_debugged(nvim, file, line, x):
    manual = (REPOSITORY / "docs/debugging.md").read_text("utf-8")
    (setup,) = re.findall(r"```lua\n(.*?)```", manual, re.DOTALL)
    write_files(nvim.folder, PROJECT)
    nvim.command(f"edit +{line} {file}")
    with closing(Client(nvim.folder)) as client:
        client.set_breakpoints(3, file="my/twice.rat")
        client.start(**nvim.lua(LAST_CONFIGURATION, setup))
        assert (client.stop(), client.values()) == ("breakpoint twice:3", {"x": x})
        assert client.finish() == 0
