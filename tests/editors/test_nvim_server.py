"""Neovim's own LSP features, with the server that the plug-in starts."""

import pytest

from ratlang.base.version import VERSION
from support import BIN, write_files

DIAGNOSTICS = """
return vim.tbl_map(function(d) return { d.code, d.lnum, d.col } end, vim.diagnostic.get(0))
"""
ROOTS = "return vim.tbl_map(function(client) return client.root_dir end, vim.lsp.get_clients())"


def diagnostics(nvim):
    return list(nvim.lua(DIAGNOSTICS))


def test_a_diagnostic_and_its_quick_fix(nvim):
    before = "say('é😀'); "
    nvim.serve("a.rat", f"{before}abs(-2)\n")
    nvim.until(lambda: diagnostics(nvim), [["unknown-name", 0, len(before.encode())]])
    nvim.command("call search('abs')")
    nvim.lua("""vim.lsp.buf.code_action({
        apply = true,
        filter = function(action) return action.title:find('use sys abs') end,
    })""")
    nvim.until(lambda: nvim.lines()[0], "use sys abs;")
    nvim.until(lambda: diagnostics(nvim), [])


def test_a_test_file_gets_diagnostics_and_definitions(nvim):
    write_files(nvim.folder, {"my/f.rat": "function (x);\nx\n"})
    nvim.serve("my/a.rati", "--arg f(1)\n1\n--arg f(oops)\n1\n--arg f(2)\n--bogus 1\n")
    nvim.until(lambda: sorted(line for _, line, _ in diagnostics(nvim)), [2, 5])
    nvim.type("ff<C-]>")
    nvim.until(lambda: nvim.lua("return vim.fn.expand('%:.')"), "my/f.rat")


def test_a_tests_lens_runs_the_unsaved_text(nvim):
    nvim.serve("a.rati", "--arg 1 + 1\n2\n")
    nvim.command("call setline(2, '3') | lua vim.lsp.codelens.refresh()")
    nvim.until(lambda: nvim.lua("return #vim.lsp.codelens.get(0)"))
    nvim.lua("vim.notify = function(text) _G.shown = text end; vim.lsp.codelens.run()")
    assert "failed" in nvim.until(lambda: nvim.lua("return _G.shown"))


def test_hover(nvim):
    nvim.serve("a.rat", "use sys modulo;\nmodulo(7, 2)\n")
    nvim.type("jK")
    floating = """
    local window = vim.b.lsp_floating_preview
    return window and vim.fn.join(vim.fn.getbufline(vim.fn.winbufnr(window), 1, '$'))
    """
    assert "remainder" in nvim.until(lambda: nvim.lua(floating))


def test_signature_help_highlights_the_active_parameter(nvim):
    nvim.serve("my/f.rat", "function (first, second);\nfirst + second\n")
    nvim.serve("a.rat", "use my f;\nf(1, 2)\n")
    nvim.command("call cursor(2, 6) | lua vim.lsp.buf.signature_help()")
    highlighted = """
    local window = vim.b.lsp_floating_preview
    local buffer = window and vim.fn.winbufnr(window)
    local marks = buffer and vim.api.nvim_buf_get_extmarks(buffer, -1, 0, -1, { details = true })
    for _, mark in ipairs(marks or {}) do
      local _, row, column, details = unpack(mark)
      if details.hl_group == 'LspSignatureActiveParameter' then
        return vim.api.nvim_buf_get_text(buffer, row, column, details.end_row, details.end_col, {})
      end
    end
    """
    nvim.until(lambda: nvim.lua(highlighted), ["second"])


def test_a_jump_into_the_bundled_library_keeps_the_server(nvim):
    nvim.serve("a.rat", "use sys modulo;\nmodulo(7, 2)\n")
    nvim.type("j<C-]>")
    nvim.until(lambda: nvim.lua("return vim.fn.expand('%')").endswith("sys/modulo.rat"))
    nvim.until(lambda: nvim.lua("return #vim.lsp.get_clients({ bufnr = 0 })"))
    assert nvim.lua(ROOTS) == [str(nvim.folder)]


@pytest.mark.parametrize(
    ("name", "root"), [("p/my/f.rat", "p"), ("q/deep/er/a.rat", "q"), ("r/a.rat", "r")]
)
def test_the_root(nvim, name, root):
    write_files(nvim.folder, {"q/rat.toml": ""})
    nvim.serve(name, "1\n")
    assert nvim.lua(ROOTS) == [str(nvim.folder / root)]


def test_formatting(nvim):
    nvim.serve("a.rat", "let  x=1 ;x\n")
    nvim.lua("vim.lsp.buf.format({ timeout_ms = 60000 })")
    assert nvim.lines() == ["let x = 1;", "x"]


def test_a_mutable_is_marked(nvim):
    nvim.serve("a.rat", "mutable x = 1; update x = 2; x\n")
    modifiers = "return ((vim.lsp.semantic_tokens.get_at_pos(0, 0, 8) or {})[1] or {}).modifiers"
    assert nvim.until(lambda: nvim.lua(modifiers))["mutable"]


def test_health(nvim):
    nvim.serve("a.rat", "1\n")
    nvim.command("checkhealth rat")
    report = "\n".join(nvim.lines())
    assert f"OK ratls {VERSION}, at {BIN / 'ratls'}" in report
    assert f"OK Serving {nvim.folder}" in report
