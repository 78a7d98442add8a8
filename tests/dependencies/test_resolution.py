"""What names mean in a project that has dependencies."""

import subprocess
import sys
from io import StringIO

import pytest

from ratlang.project.module import Module
from ratlang.runtime.console import Console
from ratlang.session.evaluator import Evaluator
from ratlang.session.help import describe
from ratlang.syntax.source import Source
from support import command, error_of, value_of, write_files

LIBRARIES = {
    "app/rat.toml": '[dependencies]\nmoney = { path = "../money" }\n',
    "money/rat.toml": '[dependencies]\nbase = { path = "../base" }\n',
    "money/my/fee.rat": "function (x); use my rate; x * rate()",
    "money/my/rate.rat": "use usr unit; 3 * unit()",
    "money/my/get_unit.rat": "use usr unit; unit",
    "base/my/unit.rat": "1/100",
}


@pytest.fixture
def write(tmp_path, app):
    write_files(tmp_path, LIBRARIES)
    return lambda files: write_files(tmp_path, files)


def listing(*entries):
    return {"app/rat.toml": "\n".join(["[dependencies]", *entries])}


def test_a_function_sees_its_own_project_and_not_its_users(write, app):
    own = {"app/my/rate.rat": "7", "app/usr/unit.rat": "7", "app/auto/op_mul.rat": "7"}
    write(own)
    assert value_of("use usr fee; list[fee(100), 2 * 2]", app) == "list[3, 7]"
    write({"money/auto/op_mul.rat": "5", "money/my/p.rat": "use sys parse; 0 + parse('2 * 2')"})
    assert value_of("use usr fee; use usr p; list[fee(100), p(), 2 * 2]", app) == "list[5, 5, 7]"


def test_parse_sees_the_librarys_auto_through_a_variable_too(write, app):
    through = "use sys parse; use sys every; every(list['2 * 2'], parse) + parse"
    write({"app/auto/op_mul.rat": "7", "money/auto/op_mul.rat": "5", "money/my/p.rat": through})
    assert value_of("use usr p; p()", app) == "list[5, _fn(sys/parse)]"
    assert value_of("use usr p; use sys parse; element(p(), 2) == parse", app) == "1"
    assert value_of(through, app) == "list[7, _fn(sys/parse)]"


def test_neither_sees_the_others_private_functions(write, app):
    write({"money/my/f.rat": "use my secret; 1", "app/my/secret.rat": "1", "money/std/g.rat": "1"})
    assert error_of("use usr f", app) == "There is no function `secret` in `my`"
    assert error_of("use usr unit", app) == "There is no function `unit` in `usr`"
    assert error_of("use usr g", app) == "There is no function `g` in `usr`"


def test_the_order_is_own_usr_then_dependencies_then_bundled(write, app):
    write({"app/usr/fee.rat": "1", "money/my/fact_rec.rat": "2"})
    script = "use usr fee; use usr fact_rec; use usr fact_loop; list[fee, fact_rec, fact_loop]"
    assert value_of(script, app) == "list[_fn(usr/fee), _fn(money/my/fact_rec), _fn(usr/fact_loop)]"


def test_functions_print_sort_and_compare_by_their_entries(write, app):
    write({"app/my/fee.rat": "1"})
    uses = "use usr fee; use usr get_unit; use my fee as own; use std sort; use sys bind;"
    assert value_of(f"{uses} sort(list[own, fee, get_unit(), sort])", app) == (
        "list[_fn(money/base/my/unit), _fn(money/my/fee), _fn(my/fee), _fn(std/sort)]"
    )
    assert value_of(f"{uses} list[fee == own, bind(fee, 1) == bind(own, 1)]", app) == "list[0, 0]"


def test_a_replacement_differs_from_the_bundled_function(write, app):
    write({"app/std/sum.rat": "1", "money/my/get_sum.rat": "use std sum; sum"})
    uses = "use std sum; use usr get_sum; use std lookup; use std range; use std store;"
    table = "mutable D = list[list[sum, 1]]; each k in range(1, 300) { update D = store(D, k, k) };"
    script = f"{uses} {table} list[sum == get_sum(), lookup(D, get_sum(), 0), lookup(D, sum, 0)]"
    assert value_of(script, app) == "list[0, 0, 1]"


def test_one_file_is_one_function_by_every_route(write, app, tmp_path):
    (tmp_path / "link").symlink_to("base")
    write(listing('money.path = "../money"', 'b.path = "../base"', 'c.path = "../link"'))
    script = "use usr unit; use usr get_unit; list[unit == get_unit(), get_unit()]"
    assert value_of(script, app) == "list[1, _fn(b/my/unit)]"


def test_a_clash_names_both_and_a_prefix_mends_it(write, app):
    write({"bank/my/fee.rat": "9"} | listing('money.path = "../money"', 'bank.path = "../bank"'))
    for words in (["use usr fee; 1"], ["-usr", "fee(1)"]):
        said = command("rat", *words, cwd=app).stderr
        assert "The dependencies `money` and `bank` each offer `fee`" in said
        assert "`prefix`" in said
    assert value_of("use usr rate; rate()", app) == "3/100"
    write(listing('money.path = "../money"', 'bank = { path = "../bank", prefix = "b_" }'))
    assert value_of("use usr fee; use usr b_fee; list[fee(100), b_fee()]", app) == "list[3, 9]"


def test_a_circle_does_no_harm(write, app):
    write(
        {
            "base/rat.toml": '[dependencies]\napp.path = "../app"\nbase.path = "."',
            "base/my/unit.rat": "use usr own; own",
            "app/my/own.rat": "use my one; use usr fee; one()",
            "app/my/one.rat": "1",
        }
    )
    script = "use my own; use usr get_unit; let u = get_unit(); let o = u(); list[o, o == own, o()]"
    assert value_of(script, app) == "list[_fn(my/own), 1, 1]"
    assert command("ratls", "check", cwd=app).stdout.count("error") == 0
    assert command("ratls", "fetch", cwd=app).returncode == 0


def test_a_call_stack_shows_the_entries(write, app):
    write({"base/my/unit.rat": "must(0, 'no')"})
    said = command("rat", "use usr fee; fee(1)", cwd=app).stderr
    assert "  money/base/my/unit at " in said
    assert "  money/my/fee at " in said


@pytest.mark.parametrize(
    ("config", "cause"),
    [
        ("[dependencies", "rat.toml:1: not valid TOML"),
        (b"# caf\xe9\n[dependencies]", "rat.toml:1: byte 0xE9"),
        ("dependencies = 1", "must be a table"),
        ('[dependencies]\nx = "1.0"', "`x` must be a table"),
        ("[dependencies]\nx = {}", "`x` needs either a `path` or a `git`"),
        ("[dependencies]\nx.path = 1", "`x` needs one line of text"),
        ('[dependencies]\nx.path = "a\\u0000"', "`x` needs one line of text"),
        ('[dependencies]\nx.pth = "a"', "`x` has the unknown key `pth`"),
        ('[dependencies]\n"a/b".path = "../money"', "`a/b` needs another name"),
        ('[dependencies]\nx = { path = "../money", prefix = "1" }', "`x` needs a `prefix`"),
        ('[dependencies]\nx = { path = "../money", rev = "a" }', "`x` has a `path`, so"),
        ('[dependencies]\nx = { git = "file:///x", rev = "main" }', "`x` needs a full commit id"),
        ('[dependencies]\nx.path = "nowhere"', "`x` is not there: `nowhere` is not a folder"),
        ('[dependencies]\nx.path = ".."', "`x` is not a rat library: `..` has no `my/`"),
    ],
)
def test_a_bad_entry_stops_only_what_needs_it(write, app, config, cause):
    write({"app/rat.toml": config})
    assert value_of("use usr fact_rec; fact_rec(3)", app) == "6"
    assert cause in error_of("use usr fee", app)
    done = command("ratls", "fetch", cwd=app)
    assert done.returncode == 2
    assert cause in done.stderr


def test_the_checker_names_the_line_of_a_bad_entry(write, app):
    write({"app/a.rat": "1", "app/rat.toml": '[dependencies]\n\nx = { git = "file:///x" }'})
    done = command("ratls", "check", cwd=app)
    assert done.returncode == 2
    assert "rat.toml:3: the dependency `x` needs a full commit id" in done.stderr


def test_the_checker_follows_a_dependency_and_leaves_its_files_alone(write, app):
    write({"app/a.rat": "use usr fee; fee(1, 2)", "money/my/idle.rat": "1 +"})
    [line] = command("ratls", "check", "--output-format", "concise", cwd=app).stdout.splitlines()
    assert "`fee` takes 1 argument" in line
    write({"app/a.rat": "use usr fee; fee(1)", "base/my/unit.rat": "1 +"})
    [line] = command("ratls", "check", "--output-format", "concise", cwd=app).stdout.splitlines()
    assert "`money/base/my/unit` does not load" in line


def test_tests_of_several_projects_each_print_their_own_names(write, tmp_path):
    write(
        {
            "app/a.rati": '--cmd "use usr fee; fee"\n_fn(money/my/fee)\n',
            "money/a.rati": '--cmd "use my fee; fee"\n_fn(my/fee)\n',
            "app/my/f.rat": "# @example f() == fee(100) => 1\nuse usr fee; 3",
        }
    )
    done = command("rat", "test", "--coverage", "app", "money", cwd=tmp_path)
    assert done.returncode == 0, done.stdout
    assert "3 passed" in done.stdout


def test_the_repl_helps_and_follows_edits(write, app):
    write(listing('money = { path = "../money", prefix = "m_" }'))
    evaluator = Evaluator(app, Console(StringIO(), StringIO()))
    assert "use usr m_fee" in describe("m_fee", evaluator.scope)
    evaluator.evaluate(Module(Source("use usr m_fee")))
    write({"base/my/unit.rat": "1"})
    evaluator.reload_changed_files()
    assert evaluator.evaluate(Module(Source("m_fee(1)"))).value == 3


def test_a_project_without_dependencies_imports_nothing_for_them(tmp_path):
    write_files(tmp_path, {"rat.toml": "line-width = 80"})
    code = "import sys, ratlang; ratlang.evaluate('use usr fact_rec'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True).split()
    assert not {"tomllib", "platformdirs", "ratlang.project.dependencies"} & {*loaded}


def test_a_fix_adds_the_use_of_a_dependency_inside_the_project(write, app):
    write(
        {"app/a.rat": "f(1)", "app/libs/x/my/f.rat": "function (n); n"}
        | listing('x.path = "libs/x"')
    )
    assert command("ratls", "check", "--fix", "a.rat", cwd=app).returncode == 0
    assert (app / "a.rat").read_text() == "use usr f;\nf(1)"
