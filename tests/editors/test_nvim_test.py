"""`:RatTest`, in real Neovim with the real command."""

import pytest

from support import BIN, write_files

PROJECT = {
    "my/twice.rat": "# @example twice(4) => 8\nfunction (x);\n2 * x\n",
    "my/twice.ratu": "--par 1\n2\n--par 1/3\n3/4\n",
}
ENTRIES = """
return vim.tbl_map(function(entry)
  local file = entry.valid == 1 and vim.fn.fnamemodify(vim.fn.bufname(entry.bufnr), ':.')
  return file and ('%s:%d: %s'):format(file, entry.lnum, entry.text) or entry.text
end, vim.fn.getqflist())
"""


def run(nvim, line):
    """Give the summary of a command, and whether it is shown as a pass."""
    nvim.lua("""_G.summary = nil
    vim.notify = function(text, level) _G.summary = { text, level == vim.log.levels.INFO } end""")
    nvim.command(line)
    return tuple(nvim.until(lambda: nvim.lua("return _G.summary")))


def entries(nvim):
    return list(nvim.lua(ENTRIES))


@pytest.fixture
def project(nvim):
    write_files(nvim.folder, PROJECT)
    nvim.command("edit my/twice.ratu")
    return nvim


def test_failures_go_in_the_quickfix_list_until_they_are_mended(project):
    assert run(project, "RatTest") == ("rat: 2 passed, 1 failed", False)
    first, *rest = entries(project)
    assert first.startswith("my/twice.ratu:3: twice(1/3): ")
    assert rest == ["  expected: 3/4", "  actual:   2/3"]
    assert project.lua("return { vim.fn.winnr('$'), vim.bo.filetype }") == [2, "rattest"]
    assert run(project, "call setline(4, '2/3') | RatTest!") == ("rat: 3 passed, 0 failed", True)
    assert entries(project) == []
    assert project.lua("return vim.fn.winnr('$')") == 1


def test_choosing_tests(project):
    assert run(project, "2RatTest") == ("rat: 1 passed, 0 failed", True)
    assert run(project, "RatTest %:p") == ("rat: 1 passed, 1 failed", False)
    write_files(project.folder, {"no tests/a.rat": "1\n"})
    assert run(project, r"RatTest no\ tests") == ("rat: No tests found", False)


def test_a_test_that_cannot_be_read_is_no_pass(project):
    summary = run(project, "call append('$', '--bogus 1') | RatTest!")
    assert summary == ("rat: 2 passed, 0 failed, 1 could not be read", False)
    [entry] = entries(project)
    assert entry.startswith("my/twice.ratu:5: ")
    assert "--bogus" in entry


def test_unsaved_changes_are_no_pass(project):
    summary = run(project, "call setline(2, '5') | 1RatTest")
    assert summary == ("rat: Out of date, without the latest edits: 1 passed, 0 failed", False)
    assert entries(project) == ["my/twice.ratu:1: Its unsaved changes were not tested."]


def test_an_edit_during_the_run_is_no_pass(project):
    text, is_pass = run(project, "1RatTest | call setline(4, '5') | silent write")
    assert "Out of date" in text
    assert not is_pass


def test_cancelling(nvim):
    nvim.edit("a.rati", "--arg loop {}\n")
    nvim.command("RatTest")
    assert "Cancelled" in nvim.lua("return vim.fn.execute('RatCancel')")
    assert "Nothing is running" in nvim.lua("return vim.fn.execute('RatCancel')")


def test_rat_is_found_beside_a_server_that_is_not_on_path(bare_nvim):
    bare_nvim.edit("a.rati", "--arg 1\n1\n")
    assert "`ratls` was not found" in run(bare_nvim, "RatTest")[0]
    bare_nvim.lua("vim.lsp.config('ratls', { cmd = { ... } })", str(BIN / "ratls"))
    assert run(bare_nvim, "RatTest") == ("rat: 1 passed, 0 failed", True)
