"""`:RatRun` and its kin, in real Neovim with the real server."""

import pytest

from editors.conftest import RUNNING
from support import write_files

PENDING = """
return #vim.tbl_filter(function(request)
  return request.method == 'workspace/executeCommand'
end, vim.tbl_values(vim.lsp.get_clients()[1].requests))
"""
HIGHLIGHT = """
local namespace = vim.api.nvim_get_namespaces()['rat.results']
return vim.api.nvim_buf_get_extmarks(0, namespace, 0, -1, { details = true })[1][4].virt_text[1][2]
"""
CURSOR = "return { vim.fn.line('.'), vim.fn.col('.') }"
ENDLESS = "if 1 {\n    say('so far');\n    loop {}\n}"


def test_the_statement_at_the_cursor_runs_as_soon_as_the_file_opens(nvim):
    nvim.edit("a.rat", "let a = 1/3;\na\n    + 1/4;\n0\n")
    nvim.command("2 | RatRun")
    nvim.until(nvim.results, [[3, "7/12 ≈ 0.58333"]])


@pytest.mark.parametrize(
    ("keys", "result"),
    [
        (":2,3RatRun<CR>", [3, "20"]),
        ("jVj:RatRun<CR>", [3, "20"]),
        ("f2vf3:RatRun<CR>", [1, "5"]),
        ("f3vF2<Plug>(rat-run)", [1, "5"]),
        ("f'vf'<Plug>(rat-run)", [1, "'é😀' = list[233, 128512]"]),
        ("jjv$<Plug>(rat-run)", [3, "20"]),
        (":set selection=exclusive<CR>f2vf3<Plug>(rat-run)", [1, "5"]),
        ("f2vf3<Esc>:1RatRun<CR>", [1, "52"]),
        ("<Plug>(rat-run)", [1, "52"]),
        ("f2<C-v>f3<Plug>(rat-run)", [1, "5"]),
    ],
)
def test_ranges(nvim, keys, result):
    nvim.serve("a.rat", "length('é😀') + (2 + 3) * 10;\nlet a = 4;\na * 5\n")
    nvim.type(keys)
    nvim.until(nvim.results, [result])


def test_a_result_follows_its_code_and_goes_when_that_is_edited(nvim):
    nvim.serve("a.rat", "1 + 1;\n2 + 2\n")
    nvim.type(":1RatRun<CR>")
    nvim.until(nvim.results, [[1, "2"]])
    nvim.type(":2RatRun<CR>")
    nvim.until(nvim.results, [[1, "2"], [2, "4"]])
    nvim.type("ggO0;<Esc>")
    nvim.until(nvim.results, [[2, "2"], [3, "4"]])
    nvim.type("GA0<Esc>")
    nvim.until(nvim.results, [[2, "2"]])
    nvim.type(":RatRun<CR>")
    nvim.until(nvim.results, [[2, "2"], [3, "22"]])
    nvim.type("2Gdd")
    nvim.until(nvim.results, [[2, "22"]])
    nvim.type("<Plug>(rat-clear)")
    nvim.until(nvim.results, [])


def test_reloading_the_file_removes_its_results(nvim):
    nvim.serve("a.rat", "1 + 1\n")
    nvim.command("RatRun")
    nvim.until(nvim.results, [[1, "2"]])
    write_files(nvim.folder, {"a.rat": "3 + 3\n"})
    nvim.command("edit!")
    nvim.until(nvim.results, [])
    nvim.command("RatRun")
    nvim.until(nvim.results, [[1, "6"]])


def test_long_results_are_short_inline_and_whole_in_a_window(nvim):
    nvim.serve(
        "a.rat", "each i in list[1, 2, 3, 4, 5, 6, 0] { say(as_text(i)) }; out(list[0]); 10^200"
    )
    nvim.command("%RatRun")
    below = ["│ … 3 more (:RatShow)", "│ 4", "│ 5", "│ 6", "│ 0", "│  "]
    nvim.until(nvim.results, [[1, f"{10**19}…{'0' * 20} (201 digits)", *below]])
    nvim.type("<Plug>(rat-show)")
    nvim.until(lambda: nvim.lines()[-10:], ["", "Output:", *"1234560", "\0"])
    assert str(10**200) in "".join(nvim.lines())


def test_a_matrix_is_laid_out_in_the_window(nvim):
    nvim.serve("a.rat", "list[list[1, 1/2], list[100, 4]]")
    nvim.command("RatRun | RatShow")
    first, second = nvim.until(lambda: [line for line in nvim.lines() if "1" in line])
    assert first.index("1") == second.index("100") + 2


def test_numbers_are_plotted_in_the_window(nvim):
    nvim.serve("a.rat", "list[1, 4, 9]")
    nvim.command("RatRun | RatShow")
    nvim.until(lambda: [line[:3] for line in nvim.lines() if "┤" in line], ["9 ┤", "1 ┤"])


def test_a_statement_that_is_run_for_its_effect_shows_what_it_did(nvim):
    nvim.serve("a.rat", "mutable n = 0;\neach i in list[1, 2] { update n = n + i };\nsay('hi')\n")
    nvim.command("2 | RatNext | RatNext")
    nvim.until(nvim.results, [[2, "n = 3"], [3, "hi"]])


def test_an_error_leads_to_its_place(nvim):
    write_files(nvim.folder, {"my/fail.rat": "function ();\nmust(0, '%s went wrong')\n"})
    nvim.serve("a.rat", "use my fail;\nfail()\n")
    nvim.command("2RatRun")
    nvim.until(nvim.results, [[2, "%s went wrong", "│ at my/fail.rat:2:1"]])
    nvim.type(":RatShow<CR>jwgF")
    place = "return { vim.fn.expand('%:.'), vim.fn.line('.') }"
    nvim.until(lambda: nvim.lua(place), ["my/fail.rat", 2])


def test_parameters_are_asked_for_and_remembered(nvim):
    nvim.serve("my/f.rat", "function (a, b, unused);\na * b;\na + 1\n")
    nvim.type(":2RatRun<CR>")
    nvim.until(nvim.prompt, "a = ")
    nvim.type("6<CR>")
    nvim.until(nvim.prompt, "b = ")
    nvim.type("3 + 4<CR>")
    product = [2, "42  (a = 6, b = 3 + 4)"]
    nvim.until(nvim.results, [product])
    nvim.type(":3RatRun<CR>")
    nvim.until(nvim.results, [product, [3, "7  (a = 6)"]])
    nvim.type(":3RatRun!<CR>")
    nvim.until(nvim.prompt, "a = 6")
    nvim.type("0<CR>")
    nvim.until(nvim.results, [product, [3, "61  (a = 60)"]])


def test_a_faulty_answer_is_offered_again(nvim):
    nvim.serve("my/f.rat", "function (a);\na\n")
    nvim.type(":2RatRun<CR>")
    nvim.until(nvim.prompt, "a = ")
    nvim.type("1 +<CR>")
    nvim.first_result()
    nvim.type(":2RatRun<CR>")
    nvim.until(nvim.prompt, "a = 1 +")
    nvim.type("<Esc>:2RatRun<CR>")
    nvim.until(nvim.prompt, "a = 1 +")
    nvim.type(" 2<CR>")
    nvim.until(nvim.results, [[2, "3  (a = 1 + 2)"]])


def test_an_answer_is_not_used_on_code_that_has_changed(nvim):
    nvim.serve("my/f.rat", "function (a);\na\n")
    nvim.lua("vim.ui.input = function(_, accept) vim.fn.append(0, '1;'); accept('2') end")
    nvim.command("2RatRun")
    nvim.until(lambda: "The code has changed" in nvim.messages())
    assert nvim.results() == []


def test_output_appears_as_it_is_written_and_stays_after_a_cancel(nvim):
    nvim.serve("a.rat", f"1 + 1;\n{ENDLESS}\n")
    nvim.command("let g:rat_run_timeout = 3600 | call cursor(2, 1) | RatRun")
    nvim.until(nvim.results, [[5, RUNNING, "│ so far"]])
    assert nvim.lua(HIGHLIGHT) == "RatRunning"
    nvim.type("O0;<Esc><Plug>(rat-clear)")
    nvim.until(nvim.results, [[6, RUNNING, "│ so far"]])
    nvim.type("<Plug>(rat-cancel)")
    cancelled = [6, "Cancelled", "│ so far"]
    nvim.until(nvim.results, [cancelled])
    nvim.until(lambda: nvim.lua(PENDING), 0)
    nvim.command("1RatRun")
    nvim.until(nvim.results, [[1, "2"], cancelled])


def test_the_window_keeps_up_with_a_run(nvim):
    nvim.serve("a.rat", ENDLESS)
    nvim.command("let g:rat_run_timeout = 3600 | RatRun | RatShow")
    nvim.until(nvim.lines, [RUNNING, "", "Output:", "so far"])
    nvim.command("RatCancel")
    assert nvim.lines() == ["Cancelled", "", "Output:", "so far"]


def test_a_new_run_cancels_the_one_before(nvim):
    nvim.serve("a.rat", "loop {};\n1 + 1\n")
    nvim.command("1RatRun | 2RatRun")
    nvim.until(nvim.results, [[1, "Cancelled"], [2, "2"]])


def test_a_time_out_is_named_and_keeps_the_output(nvim):
    nvim.serve("a.rat", ENDLESS)
    nvim.command("let g:rat_run_timeout = 3 | RatRun")
    nvim.until(nvim.results, [[4, "Timed out after 3 s", "│ so far"]])
    assert nvim.lua(HIGHLIGHT) == "RatError"


def test_a_run_ends_with_its_server(nvim):
    nvim.serve("a.rat", ENDLESS)
    nvim.command("RatRun")
    nvim.until(nvim.results, [[4, RUNNING, "│ so far"]])
    nvim.lua("vim.lsp.get_clients()[1]:stop(true)")
    nvim.until(nvim.results, [[4, "Stopped: ratls has left this buffer", "│ so far"]])


@pytest.mark.parametrize("leave", ["bwipeout", "bunload", "edit!"])
def test_closing_or_reloading_the_file_stops_its_run(nvim, leave):
    nvim.serve("b.rat", "1\n")
    nvim.serve("a.rat", ENDLESS)
    nvim.command("let g:rat_run_timeout = 3600 | RatRun | RatShow | wincmd p")
    nvim.until(nvim.results, [[4, RUNNING, "│ so far"]])
    nvim.command(leave)
    nvim.until(lambda: nvim.lua(PENDING), 0)
    nvim.command("RatShow")
    assert nvim.lines()[0].startswith("Stopped")
    assert "latest edit" not in nvim.messages()


def test_a_result_whose_code_has_changed_is_a_message(nvim):
    nvim.serve("a.rat", "6 * 7\n")
    nvim.command("RatRun | call setline(1, '1')")
    nvim.until(lambda: "Before the latest edit: 42" in nvim.messages())
    assert nvim.results() == []


def test_running_and_moving_on(nvim):
    nvim.serve("a.rat", "length('é'); 3\n    + 1;\n\n# The end.\n7\n")
    nvim.type("<Plug>(rat-next)")
    nvim.until(lambda: nvim.lua(CURSOR), [1, len("length('é'); 3".encode())])
    nvim.command("RatNext | RatNext")
    nvim.until(nvim.results, [[1, "1"], [2, "4"], [5, "7"]])
    assert nvim.lua(CURSOR) == [5, 1]


def test_the_cursor_stays_at_an_error_and_where_the_user_has_put_it(nvim):
    nvim.serve("a.rat", "must(0, 'no');\n1;\n2;\n3\n")
    nvim.command("RatNext | RatNext")
    failed = [1, "no", "│ at a.rat:1:1"]
    nvim.until(nvim.results, [failed])
    assert nvim.lua(CURSOR) == [1, 1]
    nvim.command("call cursor(2, 1) | RatNext | call cursor(4, 1)")
    nvim.until(nvim.results, [failed, [2, "1"]])
    assert nvim.lua(CURSOR) == [4, 1]


def test_a_lens_and_the_action_show_their_results_inline(nvim):
    nvim.serve("my/twice.rat", "# @example twice(4) => 8\nfunction (x);\n2 * x + 1\n")
    nvim.lua("vim.lsp.codelens.refresh()")
    nvim.until(lambda: nvim.lua("return #vim.lsp.codelens.get(0)"))
    nvim.lua("""vim.ui.select = function(items, options, choose)
        choose(vim.iter(items):find(function(item)
            return options.format_item(item):find('Run example')
        end))
    end
    vim.lsp.codelens.run()""")
    failed = [1, "Example failed: expected 8, but got 9"]
    nvim.until(nvim.results, [failed])
    nvim.command("3")
    nvim.lua("vim.lsp.buf.code_action({ apply = true, context = { only = { 'source.run' } } })")
    nvim.until(nvim.results, [failed, [3, "9"]])


@pytest.mark.parametrize(
    ("example", "text", "highlight"),
    [
        ("f(3) => 47/6", "Example passed: 47/6 ≈ 7.83333", "RatResult"),
        ("f(3) => 11/6", "Example failed: expected 11/6, but got 47/6", "RatError"),
        ("f(3) => must(0, 'no')", "Example failed: no", "RatError"),
    ],
)
def test_an_example_gets_a_verdict(nvim, example, text, highlight):
    nvim.serve("my/f.rat", f"# @example {example}\nfunction (n);\nn + 29/6\n")
    nvim.command("RatRun")
    assert nvim.first_result() == [1, text]
    assert nvim.lua(HIGHLIGHT) == highlight


@pytest.mark.parametrize("file", ["my/f.rat", "my/g.rat"])
def test_a_pass_goes_when_code_that_it_calls_is_edited(nvim, file):
    nvim.serve("my/g.rat", "function ();\n1\n")
    nvim.serve("my/f.rat", "# @example f() => 1\nuse my g;\nfunction ();\ng()\n")
    nvim.command("RatRun")
    nvim.until(nvim.results, [[1, "Example passed: 1"]])
    nvim.lua("vim.fn.setbufline(..., '$', '2')", file)
    nvim.until(nvim.results, [])


def test_running_starts_a_server_that_has_stopped(nvim):
    nvim.serve("a.rat", "1 + 1\n")
    nvim.stop_server()
    nvim.command("RatRun")
    nvim.until(nvim.results, [[1, "2"]])


def test_what_cannot_run_is_explained(nvim):
    nvim.command("RatRun | RatShow | set filetype=rat")
    nvim.command("RatRun")
    for message in ("not a rat buffer", "no result yet", "Give this buffer a name"):
        assert message in nvim.messages()
