"""A real Neovim with nothing but the plug-in on its runtime path, driven over its own socket."""

import json
import os
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

from support import BIN, REPOSITORY, write_files

PATIENCE_SECONDS = 60

RESULTS = """
local namespace = vim.api.nvim_get_namespaces()['rat.results']
local marks = namespace and vim.api.nvim_buf_get_extmarks(0, namespace, 0, -1, { details = true })
return vim.tbl_map(function(mark)
  local below = vim.tbl_map(function(line) return line[1][1] end, mark[4].virt_lines or {})
  return { mark[2] + 1, vim.trim(mark[4].virt_text[1][1]), unpack(below) }
end, marks or {})
"""


class Neovim:
    def __init__(self, folder, home, search_path):
        self.folder = folder
        self._socket = home / "socket"
        self._environment = {
            **os.environ,
            **{f"XDG_{kind}_HOME": str(home) for kind in ("CACHE", "CONFIG", "DATA", "STATE")},
            "PATH": search_path,
        }
        plugin = json.dumps(str(REPOSITORY / "editors/nvim"), ensure_ascii=False)
        options = ["--clean", "--headless", "-n", "--listen", self._socket]
        self._process = subprocess.Popen(
            [BIN / "nvim", *options, "--cmd", f"lua vim.opt.runtimepath:prepend({plugin})"],
            cwd=folder,
            env=self._environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        self.until(self._socket.exists)
        self.until(lambda: self.lua("return vim.v.vim_did_enter"))

    def close(self):
        self._process.terminate()
        self._process.wait(PATIENCE_SECONDS)

    def lua(self, code, *arguments):
        """Run `code`, where `...` is `arguments`, and give what it returns."""
        call = "load(_A[1])(unpack(vim.json.decode(_A[2])))"
        given = ", ".join(json.dumps(x, ensure_ascii=False) for x in (code, json.dumps(arguments)))
        answer = self._remote("expr", f"luaeval('vim.json.encode({{ ({call}) }})', [{given}])")
        return next(iter(json.loads(answer)), None)

    def command(self, line):
        self.lua("vim.cmd(...)", line)

    def type(self, keys):
        """Press keys as a user would. Their effect comes later."""
        self._remote("send", keys)

    def edit(self, name, text):
        write_files(self.folder, {name: text})
        self.lua("vim.cmd.edit(vim.fn.fnameescape(...))", name)

    def serve(self, name, text):
        """Edit a file, and wait for the server to take it on."""
        self.edit(name, text)
        self.until(lambda: self.lua("return #vim.lsp.get_clients({ bufnr = 0 })"))

    def lines(self):
        return self.lua("return vim.api.nvim_buf_get_lines(0, 0, -1, true)")

    def messages(self):
        return self.lua("return vim.fn.execute('messages')")

    def results(self):
        """For each result: its line, its text, and the lines below it."""
        return list(self.lua(RESULTS))

    def prompt(self):
        return self.lua("return vim.fn.getcmdprompt() .. vim.fn.getcmdline()")

    def until(self, read, *expected):
        """Wait until `read()` gives the expected value, or any true one, and give that."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            value = read()
            if value == expected[0] if expected else value:
                return value
            assert time.monotonic() < deadline, f"got {value!r}; Neovim said {self.messages()}"
            time.sleep(0.02)

    def _remote(self, action, argument):
        done = subprocess.run(
            [
                BIN / "nvim",
                "--clean",
                "--headless",
                "--server",
                self._socket,
                f"--remote-{action}",
                argument,
            ],
            env=self._environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            timeout=PATIENCE_SECONDS,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout


def session(folder, search_path):
    # A socket's path must be short, which pytest's own folders may not be.
    with tempfile.TemporaryDirectory() as home:
        editor = Neovim(folder, Path(home), search_path)
        try:
            yield editor
            assert "Error" not in editor.messages()
        finally:
            editor.close()


@pytest.fixture
def nvim(tmp_path):
    folder = tmp_path / "my projet é#1"
    folder.mkdir()
    yield from session(folder, str(BIN))


@pytest.fixture
def bare_nvim(tmp_path):
    """With no `ratls` on PATH."""
    yield from session(tmp_path, str(tmp_path))
