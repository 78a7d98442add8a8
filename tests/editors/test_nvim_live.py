"""`:RatLive`, and inlay hints beside results, as real Neovim draws them."""

import pytest

from support import write_files

HARMONIC = """\
function (n);
use std range;
mutable total = 0;
each k in range(1, n) {
    update total = total + 1 / k
};
if total > 5 {
    say('large')
};
total
"""
HINTS_ARE_ON = "return vim.lsp.inlay_hint.is_enabled({ bufnr = 0 })"


def shows(nvim, line, text):
    """Wait until this line of the screen, from 1, reads `text`, however it is spaced."""
    nvim.until(lambda: " ".join(nvim.screen()[line - 1].split()), text)


def test_live_values_follow_unsaved_edits_and_go_when_turned_off(nvim):
    nvim.serve("my/f.rat", f"# @example f(3) => 11/6\n{HARMONIC}")
    nvim.type("<Plug>(rat-live)")
    shows(nvim, 11, "total 11/6 ≈ 1.83333")
    shows(nvim, 6, "update total = total + 1 / k total = 11/6 ≈ 1.83333 ×3")
    shows(nvim, 9, "say('large') not reached")
    nvim.type("f3r2")
    shows(nvim, 11, "total 3/2 = 1.5")
    nvim.type("GA +<Esc>")
    shows(nvim, 11, "total +")
    nvim.type("A 1<Esc>")
    shows(nvim, 11, "total + 1 5/2 = 2.5")
    nvim.command("RatLive")
    shows(nvim, 11, "total + 1")
    assert not nvim.lua(HINTS_ARE_ON)


def test_hints_that_were_on_stay_on(nvim):
    nvim.lua("vim.lsp.inlay_hint.enable()")
    nvim.serve("a.rat", "length('ab')\n")
    nvim.command("RatLive")
    shows(nvim, 1, "length('ab') 2")
    nvim.command("RatLive")
    shows(nvim, 1, "length('ab')")
    assert nvim.lua(HINTS_ARE_ON)


def test_parameters_are_asked_for_and_shared_with_runs(nvim):
    nvim.serve("my/f.rat", HARMONIC)
    nvim.type(":RatLive<CR>")
    nvim.until(nvim.prompt, "n = ")
    nvim.type("2<CR>")
    shows(nvim, 10, "total 3/2 = 1.5")
    nvim.type(":RatLive!<CR>")
    nvim.until(nvim.prompt, "n = 2")
    nvim.type(" - 1<CR>")
    shows(nvim, 10, "total 1")
    nvim.command("$RatRun")
    nvim.until(nvim.results, [[10, "1  (n = 2 - 1)"]])


def test_declining_to_give_a_parameter_leaves_them_off(nvim):
    nvim.serve("my/f.rat", HARMONIC)
    nvim.type(":RatLive<CR>")
    nvim.until(nvim.prompt, "n = ")
    nvim.type("<Esc>")
    nvim.until(lambda: nvim.lua(HINTS_ARE_ON), False)
    nvim.type(":RatLive<CR>")
    nvim.until(nvim.prompt, "n = ")
    nvim.type("1<CR>")
    shows(nvim, 10, "total 1")


def test_the_code_action_turns_hints_on_too(nvim):
    nvim.serve("a.rat", "length('ab')\n")
    nvim.lua("""vim.lsp.buf.code_action({
        apply = true,
        filter = function(action) return action.title:lower():find('live values') end,
    })""")
    shows(nvim, 1, "length('ab') 2")
    nvim.command("RatLive")
    shows(nvim, 1, "length('ab')")


def test_they_outlast_a_reload_and_a_new_server(nvim):
    nvim.serve("a.rat", "length('ab')\n")
    nvim.command("RatLive")
    shows(nvim, 1, "length('ab') 2")
    write_files(nvim.folder, {"a.rat": "length('abc')\n"})
    nvim.command("edit!")
    shows(nvim, 1, "length('abc') 3")
    nvim.stop_server()
    shows(nvim, 1, "length('abc')")
    nvim.command("edit!")
    shows(nvim, 1, "length('abc') 3")


def test_a_hidden_buffer_follows_the_function_that_it_calls(nvim):
    write_files(nvim.folder, {"my/f.rat": "function ();\n1\n"})
    nvim.serve("a.rat", "use my f;\nf()\n")
    nvim.command("RatLive")
    shows(nvim, 2, "f() 1")
    nvim.serve("my/f.rat", "function ();\n1\n")
    nvim.type("Gr7")
    nvim.until(nvim.lines, ["function ();", "7"])
    nvim.command("buffer a.rat")
    shows(nvim, 2, "f() 7")


@pytest.mark.parametrize(
    ("switch", "hinted"),
    [("lua vim.lsp.inlay_hint.enable()", "2 * 21 = 42"), ("RatLive", "2 * 21 42")],
)
def test_a_result_takes_the_place_of_a_value_hint(nvim, switch, hinted):
    nvim.serve("a.rat", "2 * 21\n")
    nvim.command(switch)
    shows(nvim, 1, hinted)
    nvim.command("RatRun")
    nvim.until(nvim.results, [[1, "42"]])
    shows(nvim, 1, "2 * 21 42")
    nvim.command("RatClear")
    assert nvim.results() == []
    shows(nvim, 1, hinted)


def test_a_result_leaves_the_telling_names_of_parameters(nvim):
    nvim.lua("vim.lsp.inlay_hint.enable()")
    nvim.serve("a.rat", "use std range;\nelement(range(1, 2), 2)\n")
    nvim.command("2RatRun")
    shows(nvim, 2, "element(range(first: 1, last: 2), 2) 2")


def test_a_result_gives_way_to_a_newer_live_value(nvim):
    nvim.serve("a.rat", "let a = length('x');\na + 1\n")
    nvim.command("RatLive | 2RatRun")
    nvim.until(nvim.results, [[2, "2"]])
    nvim.type("fxiyz<Esc>")
    shows(nvim, 2, "a + 1 4")
