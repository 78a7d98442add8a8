"""The REPL and `inkey` on a real pseudo-terminal."""

import os
import re
import time

import pytest

from support import BIN

pexpect = pytest.importorskip("pexpect")
termios = pytest.importorskip("termios")

UP, DOWN, RIGHT, LEFT = "\x1b[A", "\x1b[B", "\x1b[C", "\x1b[D"
# prompt_toolkit turns bracketed paste on for each prompt, and off after it.
PROMPT_START, PROMPT_END = "\x1b[?2004h", "\x1b[?2004l"


class Terminal(pexpect.spawn):
    def prompt(self):
        """Wait for the next prompt, and give what was printed before it, without styles."""
        self.expect_exact(PROMPT_START)
        printed = re.sub(r"\x1b\[[0-9;?]*[A-Za-z]", "", self.before)
        self.expect_exact("rat>")
        return printed.replace("\r\n", "\n")

    def submit(self, keys):
        self.send(f"{keys}\r")
        self.expect_exact(PROMPT_END)

    def enter(self, keys):
        self.submit(keys)
        return self.prompt()

    def is_cooked(self):
        wanted = termios.ICANON | termios.ECHO
        return termios.tcgetattr(self.child_fd)[3] & wanted == wanted

    def wait_for_inkey(self):
        deadline = time.monotonic() + self.timeout
        while self.is_cooked():
            assert time.monotonic() < deadline
            time.sleep(0.01)

    def exit_status(self):
        self.expect(pexpect.EOF)
        assert "Traceback" not in self.before
        return self.wait()


@pytest.fixture
def spawn(tmp_path):
    started = []

    def start(*arguments, **variables):
        state = {"HOME": str(tmp_path), "XDG_STATE_HOME": str(tmp_path / "state")}
        env = {"PATH": os.environ["PATH"], "TERM": "xterm", **state, **variables}
        options = {"encoding": "utf-8", "timeout": 60, "dimensions": (40, 120)}
        started.append(Terminal(str(BIN / "rat"), [*arguments], cwd=tmp_path, env=env, **options))
        if not arguments:
            assert ":help" in started[-1].prompt()
        return started[-1]

    yield start
    for terminal in started:
        terminal.close(force=True)


@pytest.mark.parametrize("keys", ["quit\r", ":quit\r", "\x04", "\x03"])
def test_leaving(spawn, keys):
    repl = spawn()
    repl.send(keys)
    assert repl.exit_status() == 0


def test_an_entry_goes_on_while_a_bracket_is_open(spawn):
    repl = spawn()
    repl.send("list[1,\r")
    repl.expect_exact("...>")
    assert repl.enter("\t2]") == "list[1, 2]\n"


def test_a_value_gets_its_readable_form_where_that_helps(spawn):
    repl = spawn()
    repl.submit("7/12")
    repl.expect_exact("7/12  \x1b[2m# ≈ 0.58333\x1b[0m\r\n")
    repl.prompt()
    assert repl.enter("as_decimal(1/3, 2)") == "list[48, 46, 51, 51]  # '0.33'\n"
    assert repl.enter("list[1, 2]") == "list[1, 2]\n"
    assert repl.enter("12") == "12\n"
    number, remark = repl.enter("10^200").splitlines()
    assert number == str(10**200)
    assert re.fullmatch(r"# .*201 digits.*", remark)


@pytest.mark.parametrize(
    ("format", "entry", "printed"),
    [
        ("mixed", "4/3", "1 + 1/3\n"),
        ("mixed", "'hi'", "list[104, 105]  # 'hi'\n"),
        ("text", "'hi'", "'hi'\n"),
        ("text", "1/4", "1/4  # = 0.25\n"),
        ("quiet", "'hi'", ""),
    ],
)
def test_a_chosen_format_needs_no_readable_form(spawn, format, entry, printed):
    repl = spawn()
    repl.enter(f":format {format}")
    assert repl.enter(entry) == printed


def test_pasted_lines(spawn):
    repl = spawn()
    assert repl.enter("\x1b[200~let a = 2\ra * 3\x1b[201~") == "0\n6\n"
    assert repl.enter("\x1b[200~let b =\r4;\rb * 3\x1b[201~") == "12\n"


def test_ctrl_c_keeps_the_scope(spawn):
    repl = spawn()
    repl.submit("mutable n = 0; each i in list[1] { update n = 5; say('going'); loop {} }")
    repl.expect_exact("going\r\n")
    repl.sendintr()
    report = repl.prompt()
    assert "Interrupted" in report
    assert "<repl>:1:" in report
    repl.send("half typed\x03")
    repl.prompt()
    assert repl.enter("let i = 1; n + i") == "6\n"


def test_ctrl_c_ends_a_profile_and_shows_it(spawn):
    repl = spawn()
    repl.submit(":profile say('going'); loop {}")
    repl.expect_exact("going\r\n")
    repl.sendintr()
    assert re.search(r"Profile: .*<repl>:1 .*Interrupted", repl.prompt(), re.DOTALL)
    assert repl.enter("1 + 1") == "2\n"


def test_highlighting(spawn):
    repl = spawn()
    repl.send("let t = 'a'")
    repl.expect(r"35mlet")
    repl.expect(r"32m'a")


def test_tab_completes_and_shows_summaries(spawn):
    repl = spawn()
    repl.send("denomi\t")
    repl.expect_exact("nator")
    assert repl.enter("(1/7)") == "7\n"
    repl.send("as_\t")
    repl.expect_exact("as_mixed")
    repl.expect_exact("(std)")


def test_programs_read_lines_and_the_prompt_starts_its_own(spawn):
    repl = spawn()
    repl.enter(":format quiet")
    repl.submit("out(reverse(input('name? ')))")
    repl.expect_exact("name? ")
    repl.send("tar\r")
    assert repl.prompt() == "tar\nrat\n"


def recalled(repl, keys, text):
    """Press `keys` once history, which loads in the background, can answer them."""
    repl.send("#")
    repl.expect_exact("#")
    repl.send(f"\x7f{keys}")
    repl.expect_exact(text)
    return repl.enter("")


def test_history_outlasts_repls_that_run_side_by_side(spawn, tmp_path):
    first, second = spawn(), spawn()
    first.enter("(111 +\r1)")
    with next(tmp_path.rglob("history")).open("ab") as history:
        history.write(b'\n\xff\x00\n"cut of')
    second.enter("222")
    first.enter("333")
    first.close(force=True)
    assert recalled(spawn(), UP * 2, "222") == "222\n"
    assert recalled(spawn(), UP * 4, "111") == "112\n"


def test_history_that_cannot_be_saved_lasts_for_the_run(spawn, tmp_path):
    for name in ("state", "Library"):
        (tmp_path / name).write_text("a file, where a folder should be")
    repl = spawn()
    repl.enter("777")
    assert recalled(repl, UP, "777") == "777\n"
    repl.submit("quit")
    repl.expect_exact("The history was not saved")
    assert repl.exit_status() == 0


@pytest.mark.parametrize(("key", "code"), [("a", 97), ("é", 233), (LEFT, 8592), ("\x1b", 27)])
def test_inkey_needs_no_enter(spawn, key, code):
    rat = spawn("-sys", "inkey(0)")
    rat.wait_for_inkey()
    rat.send(key)
    assert rat.exit_status() == 0
    assert rat.before == f"{code}\r\n"


def test_ctrl_c_in_inkey_restores_the_terminal(spawn):
    rat = spawn("-sys", "inkey(0)")
    rat.wait_for_inkey()
    rat.sendintr()
    assert rat.exit_status() == 130
    assert rat.is_cooked()


def test_ctrl_c_in_inkey_returns_to_the_prompt(spawn):
    repl = spawn()
    repl.submit("use sys inkey; say('press'); inkey(0)")
    repl.expect_exact("press")
    repl.wait_for_inkey()
    repl.sendintr()
    report = repl.prompt()
    assert "Interrupted" in report
    assert "<repl>:1:" in report
    repl.submit("out('line: '); length(inp())")
    repl.expect_exact("line: ")
    assert repl.is_cooked()


def test_a_won_game_of_liaber(spawn):
    repl = spawn()
    repl.submit("use my liaber; liaber()")
    for key in [*"ssnneessee", UP, UP, RIGHT, RIGHT, DOWN, DOWN, RIGHT]:
        repl.expect(r"#{9}\r\n(\S+\r\n){3}#{9}\r\n")
        repl.wait_for_inkey()
        repl.send(key)
    assert repl.prompt().endswith("You win!\n1\n")


@pytest.mark.parametrize(
    ("script", "printed"),
    [
        ("7/12", "7/12  \x1b[2m# ≈ 0.58333\x1b[0m"),
        ("sqrt(1/4)", "0.5"),
        ("pi", "_fn(std/pi)  \x1b[2m# `pi` is a function. Call it: `pi()`.\x1b[0m"),
    ],
)
def test_a_script_gets_the_remark_too(spawn, script, printed):
    assert spawn(script).read() == f"{printed}\r\n"


def test_a_fraction_on_a_terminal_imports_nothing_slow(spawn):
    imports = spawn("1/3", PYTHONPROFILEIMPORTTIME="1").read()
    assert "ratlang.run.output" in imports
    assert not re.search(r"wcwidth|ratls\.check|plotille", imports)
