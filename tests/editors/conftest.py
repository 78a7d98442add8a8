"""A real Neovim with nothing but the plug-in on its runtime path, driven over its own API."""

import os
import socket
import subprocess
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path
from threading import Timer

import pynvim
import pytest

from editors.waiting import PATIENCE_SECONDS, until
from programs import require
from support import BIN, REPOSITORY, write_files

WITH_PLUGIN = ["--clean", "--cmd", "lua vim.opt.runtimepath:prepend(vim.env.PLUGIN)"]

RUNNING = "Running… (:RatCancel stops it)"
RESULTS = """
local namespace = vim.api.nvim_get_namespaces()['rat.results']
local marks = namespace and vim.api.nvim_buf_get_extmarks(0, namespace, 0, -1, { details = true })
return vim.tbl_map(function(mark)
  local below = vim.tbl_map(function(line) return line[1][1] end, mark[4].virt_lines or {})
  return { mark[2] + 1, vim.trim(mark[4].virt_text[1][1]), unpack(below) }
end, marks or {})
"""
SCREEN = """
vim.cmd.redraw()
local margin = vim.fn.getwininfo(vim.fn.win_getid())[1].textoff
return vim.tbl_map(function(row)
  local cells = vim.tbl_map(function(column)
    return vim.fn.screenstring(row, column)
  end, vim.fn.range(margin + 1, vim.o.columns))
  return vim.trim(table.concat(cells))
end, vim.fn.range(1, 12))
"""


class Neovim:
    until = staticmethod(until)

    def __init__(self, remote, folder):
        self._remote = remote
        self.folder = folder

    def lua(self, code, *arguments):
        """Run `code`, where `...` is `arguments`, and give what it returns."""
        return self._remote.exec_lua(code, *arguments)

    def command(self, line):
        self._remote.command(line)

    def type(self, keys):
        """Press keys as a user would. Their effect comes later."""
        self._remote.input(keys)

    def edit(self, name, text):
        write_files(self.folder, {name: text})
        self.lua("vim.cmd.edit(vim.fn.fnameescape(...))", name)

    def serve(self, name, text):
        """Edit a file, and wait for the server to take it on."""
        self.edit(name, text)
        self.until(lambda: self.lua("return #vim.lsp.get_clients({ bufnr = 0 })"))

    def stop_server(self):
        self.lua("vim.lsp.get_clients()[1]:stop()")
        self.until(lambda: self.lua("return #vim.lsp.get_clients()"), 0)

    def screen(self):
        """The top lines as they are drawn, with their hints and results."""
        return self.lua(SCREEN)

    def lines(self):
        return self.lua("return vim.api.nvim_buf_get_lines(0, 0, -1, true)")

    def messages(self):
        return self.lua("return vim.fn.execute('messages')")

    def results(self):
        """For each result: its line, its text, and the lines below it."""
        return list(self.lua(RESULTS))

    def first_result(self):
        """The line and the text of the first result, once its run has ended."""
        ended = self.until(lambda: [each for each in self.results() if each[1] != RUNNING])
        return ended[0][:2]

    def prompt(self):
        return self.lua("return vim.fn.getcmdprompt() .. vim.fn.getcmdline()")


def is_listening(path):
    """Whether a socket takes connections. Its file appears a moment before it does."""
    with socket.socket(socket.AF_UNIX) as probe:
        return probe.connect_ex(str(path)) == 0


@contextmanager
def session(executable, folder, options, environment):
    # A socket's path must be short, which pytest's own folders may not be.
    with tempfile.TemporaryDirectory() as private, ExitStack() as endings:
        address = Path(private, "socket")
        homes = {f"XDG_{kind}_HOME": private for kind in ("CACHE", "CONFIG", "DATA", "STATE")}
        process = subprocess.Popen(
            [executable, "--headless", "-n", "--listen", address, *options],
            cwd=folder,
            env=os.environ | homes | {"PLUGIN": str(REPOSITORY / "editors/nvim")} | environment,
            stdin=subprocess.DEVNULL,
        )
        # A call to a Neovim that is stuck would never return.
        watchdog = Timer(3 * PATIENCE_SECONDS, process.kill)
        watchdog.start()
        endings.callback(watchdog.cancel)
        endings.callback(process.wait)
        endings.callback(process.terminate)
        until(lambda: is_listening(address))
        remote = endings.enter_context(pynvim.attach("socket", path=str(address)))
        editor = Neovim(remote, folder)
        until(lambda: editor.lua("return vim.v.vim_did_enter"))
        yield editor
        assert "Error" not in editor.messages()


@pytest.fixture(params=["0.11", "0.12"])
def nvim_executable(request):
    """Each supported version of Neovim in turn."""
    return require(f"nvim-{request.param}", "nvim", request.param)


@pytest.fixture
def start_nvim(nvim_executable, tmp_path):
    """Starts Neovim with these options and environment variables, in a folder of an odd name."""
    folder = tmp_path / "my projet é#1"
    folder.mkdir()
    with ExitStack() as sessions:
        yield lambda *options, **environment: sessions.enter_context(
            session(nvim_executable, folder, options, {"PATH": str(BIN)} | environment)
        )


@pytest.fixture
def nvim(start_nvim):
    return start_nvim(*WITH_PLUGIN)


@pytest.fixture
def bare_nvim(start_nvim, tmp_path):
    """With no `ratls` on PATH."""
    return start_nvim(*WITH_PLUGIN, PATH=str(tmp_path))
