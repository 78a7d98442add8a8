"""What the Neovim plug-in does by itself: file types, syntax, comments, indentation and help."""

import shutil

import pytest

from ratlang.project.type_notation import TYPE_NAMES
from ratlang.syntax.tokens import KEYWORDS
from support import REPOSITORY

HIGHLIGHTS = """
local runs = {}
for line = 1, vim.fn.line('$') do
  local text, run = vim.fn.getline(line), {}
  for column = 1, #text do
    local group = vim.fn.synIDattr(vim.fn.synID(line, column, 1), 'name')
    if group ~= run[2] then
      run = { '', group }
      runs[#runs + 1] = group ~= '' and run or nil
    end
    run[1] = run[1] .. text:sub(column, column)
  end
end
return vim.tbl_map(function(run) return run[1] .. ' ' .. run[2] end, runs)
"""


@pytest.mark.parametrize(
    ("name", "filetype", "commented"),
    [
        ("a.rat", "rat", "# 1"),
        ("start.repl", "ratrepl", "# 1"),
        ("a.ratu", "rattest", "--// 1"),
        ("a.rati", "rattest", "--// 1"),
    ],
)
def test_file_types_and_comments(bare_nvim, name, filetype, commented):
    bare_nvim.edit(name, "1\n")
    assert bare_nvim.lua("return { vim.bo.filetype, vim.b.current_syntax ~= nil }") == [
        filetype,
        True,
    ]
    bare_nvim.command("normal gcc")
    assert bare_nvim.lines() == [commented]


def test_syntax(bare_nvim):
    bare_nvim.edit(
        "a.rat",
        "# let it be\n# @type (Rat) -> Ratio\n# @example f('#')\n"
        "use sys abs;\nif (in?) { x2/2/3.5e-1 } else { info, 'a\\', inf }\n",
    )
    assert bare_nvim.lua(HIGHLIGHTS) == [
        "# let it be ratComment",
        *["#  ratDoc", "@type ratTag", " ( ratSignature", "Rat ratType", ") -> Ratio ratSignature"],
        *["#  ratDoc", "@example ratTag", "f ratCall", "'#' ratText"],
        *["use ratInclude", "sys ratFolder", "abs ratUsed"],
        *["if ratConditional", "/ ratOperator", "2/3.5e-1 ratNumber", "else ratConditional"],
        *["'a\\' ratText", "inf ratConstant"],
    ]


def test_syntax_knows_the_whole_vocabulary(bare_nvim):
    bare_nvim.edit("a.rat", "\n".join([*KEYWORDS, *(f"# @type {name}" for name in TYPE_NAMES)]))
    assert {run.split()[0] for run in bare_nvim.lua(HIGHLIGHTS)} >= {*KEYWORDS, *TYPE_NAMES}


def test_syntax_of_test_files(bare_nvim):
    bare_nvim.edit("a.ratu", "--// note\n--par 7/2, 'x'\n--rv 1\n--err has\nif it's\n--parrot\n")
    assert [run for run in bare_nvim.lua(HIGHLIGHTS) if "rattestCode" not in run] == [
        "--// note rattestComment",
        *["--par rattestStart", "7/2 ratNumber", "'x' ratText"],
        *["--rv rattestSection", "1 ratNumber", "--err rattestSection", "has rattestMode"],
        *["if it's rattestExpected", "--parrot rattestExpected"],
    ]


def test_indentation_while_typing(bare_nvim):
    bare_nvim.edit("a.rat", "")
    bare_nvim.type("iif x { # }<CR>say('{',<CR>1<CR>);<CR>} else {<CR>1 +<CR>2<CR>};<CR>3<Esc>")
    expected = "if x { # }\n    say('{',\n        1\n    );\n} else {\n    1 +\n        2\n};\n3"
    bare_nvim.until(bare_nvim.lines, expected.split("\n"))


def test_indentation_agrees_with_the_formatter(bare_nvim):
    lines = (REPOSITORY / "stdlib/my/liaber.rat").read_text("utf-8").splitlines()
    bare_nvim.edit("a.rat", "\n".join(line.lstrip() for line in lines))
    bare_nvim.command("normal gg=G")
    assert bare_nvim.lines() == lines


def test_help_has_every_command_and_mapping(
    bare_nvim,
):
    folder = shutil.copytree(REPOSITORY / "editors/nvim/doc", bare_nvim.folder / "doc")
    bare_nvim.command("helptags doc")
    tags = {line.split("\t")[0] for line in (folder / "tags").read_text().splitlines()}
    commands = bare_nvim.lua("return vim.fn.getcompletion('Rat', 'command')")
    keymap = bare_nvim.lua("return vim.tbl_map(function(m) return m.lhs end, vim.fn.maplist())")
    mappings = [keys for keys in keymap if keys.startswith("<Plug>(rat")]
    assert commands
    assert mappings
    assert tags >= {*(f":{name}" for name in commands), *mappings}


def test_a_missing_server_is_explained(bare_nvim):
    bare_nvim.edit("a.rat", "1")
    bare_nvim.edit("b.rat", "1")
    assert bare_nvim.messages().count("pipx install .") == 1
    bare_nvim.command("RatRun")
    assert bare_nvim.messages().count("pipx install .") == 2
    bare_nvim.command("checkhealth rat")
    assert "ERROR `ratls` was not found" in "\n".join(bare_nvim.lines())
