"""Refactorings in Neovim, and the rename that follows one."""

from support import value_of

MAIN = "use sys abs;\n\nlet gap = abs(length('é😀') - 5);\ngap * 2\n"


def choose(nvim, title):
    """Have `gra` take the action with this title, in place of showing its menu."""
    picker = """
    local title = ...
    vim.ui.select = function(items, _, on_choice)
      on_choice(vim.iter(items):find(function(item) return item.action.title == title end))
    end
    """
    nvim.lua(picker, title)


def test_extracting_a_function_and_naming_it(nvim):
    nvim.serve("main.rat", MAIN)
    choose(nvim, "Extract a function")
    nvim.type("3GVgra")
    nvim.until(nvim.prompt, "New Name: compute_gap")
    nvim.type("<C-u>distance<CR>")
    nvim.until(nvim.lines, ["use my distance;", "", "let gap = distance();", "gap * 2"])
    nvim.command("wall")
    assert [path.name for path in (nvim.folder / "my").iterdir()] == ["distance.rat"]
    assert value_of((nvim.folder / "main.rat").read_text("utf-8"), nvim.folder) == "6"


def test_extracting_a_variable_and_naming_it(nvim):
    nvim.serve("main.rat", "list['é😀', 1 + 2]\n")
    choose(nvim, "Extract a variable")
    nvim.type("f+gra")
    nvim.until(nvim.prompt, "New Name: total")
    nvim.type("<C-u>three<CR>")
    nvim.until(nvim.lines, ["let three = 1 + 2;", "list['é😀', three]"])
