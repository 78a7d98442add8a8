"""`ratls add`, `fetch` and `update`, on real repositories."""

import os
import shutil
import signal
import subprocess

import pexpect
import pytest

from support import BIN, command, error_of, value_of, write_files

HEADING = "[dependencies]\n"


def ratls(app, *words, status=0, **options):
    done = command("ratls", *words, cwd=app, **options)
    assert done.returncode == status, done.stderr
    return done.stderr


@pytest.fixture
def dice(repository):
    return repository("dice", {"my/roll.rat": "1"})


def test_a_chain_of_three(repository, app, checkouts):
    base = repository("base", {"my/unit.rat": "function unit(); unit"})
    middle = {"rat.toml": HEADING + base.entry(), "my/coin.rat": "use usr unit; unit"}
    money = repository("money", middle)
    top = {"rat.toml": HEADING + money.entry(), "my/pay.rat": "use usr coin; coin()"}
    ratls(app, "add", repository("bank", top).url)
    assert value_of("use usr pay; pay()", app) == "_fn(bank/money/base/my/unit)"

    shutil.rmtree(checkouts / base.rev)
    write_files(app, {"a.rat": "use usr pay; pay()"})
    for said in (
        command("rat", "a.rat", cwd=app).stderr,
        command("ratls", "check", cwd=app).stdout,
    ):
        assert "`bank/money/base` has not been fetched" in said
        assert "ratls fetch" in said
    shutil.rmtree(checkouts)
    assert ratls(app, "fetch").count("Fetching") == 3
    shutil.rmtree(base.folder.parent)
    assert "Fetching" not in ratls(app, "fetch", env={"PATH": ""})
    assert command("rat", "a.rat", cwd=app, env={"PATH": ""}).returncode == 0


def test_two_versions_of_one_library(repository, app, dice):
    files = {"rat.toml": HEADING + dice.entry(), "my/old.rat": "use usr roll; roll"}
    game = repository("game", files)
    dice.commit({"my/roll.rat": "2"})
    ratls(app, "add", game.url)
    ratls(app, "add", dice.url)
    script = "use usr roll; use usr old; let r = old(); list[r(), roll(), r == roll, r]"
    assert value_of(script, app) == "list[1, 2, 0, _fn(game/dice/my/roll)]"


def test_adding_points_out_a_clash(repository, app, dice):
    other = repository("other", {"my/roll.rat": "2"})
    ratls(app, "add", dice.url)
    assert "`dice` and `other` each offer `roll`" in ratls(app, "add", other.url)
    assert "each offer" not in ratls(app, "add", other.url, "--prefix", "other_")
    assert value_of("use usr roll; use usr other_roll; roll() + other_roll()", app) == "3"


def test_an_unfetched_dependency_is_one_finding_and_nothing_stands_in_for_it(app, dice):
    text = "use usr roll; use usr fact_rec; use usr sum; roll() + fact_rec(1) + sum()"
    write_files(app, {"rat.toml": HEADING + dice.entry(), "a.rat": text})
    done = command("ratls", "check", "--fix", "--output-format", "concise", cwd=app)
    assert done.stdout.count("\n") == 1
    assert (app / "a.rat").read_text() == text
    assert error_of("use usr fact_rec", app) == "The dependency `dice` has not been fetched"
    assert value_of("use std sum; sum(list[1])", app) == "1"


@pytest.mark.parametrize("script", ["roll()", "every(list[1], roll)", "fact_rec(1)"])
def test_the_calculator_says_why_a_dependency_offers_nothing(app, dice, script):
    write_files(app, {"rat.toml": HEADING + dice.entry()})
    assert "Run `ratls fetch`" in command("rat", script, cwd=app).stderr
    write_files(app, {"rat.toml": HEADING + "dice = {"})
    assert "not valid TOML" in command("rat", script.replace("fact_", ""), cwd=app).stderr


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("", "[dependencies]\nENTRY"),
        ("line-width = 80 # narrow\n", "line-width = 80 # narrow\n\n[dependencies]\nENTRY"),
        (
            "[dependencies]  # ours\nme={path='.'}  # why\n\n[rules]\nsyntax='error'\n",
            "[dependencies]  # ours\nme={path='.'}  # why\nENTRY\n[rules]\nsyntax='error'\n",
        ),
        (
            "[dependencies]\nme.path='.'\n\n# Strict\n[rules]\n",
            "[dependencies]\nme.path='.'\nENTRY\n# Strict\n[rules]\n",
        ),
        (
            "[dependencies]\n# Ours\n\n# Strict\n[rules]\n",
            "[dependencies]\n# Ours\nENTRY\n# Strict\n[rules]\n",
        ),
        (
            "[dependencies.me] # why\npath='.'\n",
            "[dependencies]\nENTRY\n[dependencies.me] # why\npath='.'\n",
        ),
    ],
)
def test_adding_keeps_comments_and_layout(app, dice, before, after, newline):
    newline = newline if before else "\n"
    write_files(app, {"rat.toml": before.replace("\n", newline), "my/f.rat": "1"})
    ratls(app / "my", "add", dice.url)
    wanted = after.replace("ENTRY", dice.entry()).replace("\n", newline)
    assert (app / "rat.toml").read_bytes().decode() == wanted


@pytest.mark.parametrize(
    "layout",
    [
        ('[dependencies]\nb = { path = "b"', ', prefix = "p"', " } # why\n"),
        ('[dependencies.b] # why\npath = "b"\n', 'prefix = "p"\n', "\n# Strict\n[rules]\n"),
    ],
)
def test_a_prefix_comes_and_goes_in_place(app, layout):
    start, prefix, end = layout
    write_files(app, {"rat.toml": start + end, "b/my/f.rat": "1"})
    ratls(app, "add", "b", "--prefix", "p")
    assert (app / "rat.toml").read_text() == start + prefix + end
    ratls(app, "add", "b", "--prefix", "")
    assert (app / "rat.toml").read_text() == start + end


@pytest.mark.parametrize(
    "layout",
    [
        '[dependencies]\ndice = {{git="{url}",  rev="{rev}"}} # pinned\n',
        '[dependencies.dice] # pinned\nrev = "{rev}" # here\ngit = "{url}"\n\n[rules]\n',
        'dependencies.dice.git = "{url}"\ndependencies.dice.rev = "{rev}"\nline-width = 80\n',
        'dependencies = {{ dice = {{ git = "{url}", rev = "{rev}" }} }}\n',
    ],
)
def test_updating_changes_only_the_rev_and_adding_fits_any_layout(app, dice, layout):
    write_files(app, {"rat.toml": layout.format(url=dice.url, rev=dice.rev), "b/my/f.rat": "3"})
    assert "is up to date" in ratls(app, "update")
    dice.commit({"my/roll.rat": "2"})
    assert "Updated `dice`" in ratls(app, "update", "dice")
    assert (app / "rat.toml").read_text() == layout.format(url=dice.url, rev=dice.rev)
    ratls(app, "add", "b")
    assert value_of("use usr roll; use usr f; roll() + f()", app) == "5"


def test_a_revision_may_be_a_tag_a_branch_or_a_commit(app, dice):
    first = dice.rev
    dice.git("tag", "--annotate", "v1", "--message", "One")
    dice.git("branch", "stable")
    dice.commit({"my/roll.rat": "2"})
    for revision in ("v1", "stable", first[:8], first):
        ratls(app, "add", dice.url, "--rev", revision)
        assert first in (app / "rat.toml").read_text()
        (app / "rat.toml").unlink()


@pytest.mark.parametrize(
    "form", ["file:{}", "file://{}/", "file://{}/.git", "{}", "../remotes/dice/"]
)
def test_a_source_is_named_by_its_last_part(app, dice, form):
    ratls(app, "add", form.format(dice.folder))
    assert value_of("use usr roll; roll", app) == "_fn(dice/my/roll)"


def test_a_folder_is_written_from_the_root(app, dice):
    write_files(app, {"rat.toml": "", "scripts/a.rat": "1"})
    ratls(app / "scripts", "add", "../../remotes/dice")
    assert 'dice = { path = "../remotes/dice" }' in (app / "rat.toml").read_text()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("add {remotes}/gone", "`gone` cannot be fetched: git could not clone"),
        ("add {dice} --name d --rev v9", "`d` cannot be fetched: {dice} has no commit, tag or"),
        ("add {dice} --name d --rev " + "a" * 40, "has no commit, tag or branch `aaaa"),
        ("add {remotes}/plain", "`plain` is not a rat library"),
        ("add {remotes}/needy", "`needy/lost` cannot be fetched"),
        ("add {remotes}/escaping", "`escaping/out` has the path `../..`, which leaves"),
        ("add {remotes}/linking", "`linking/out` is not there: `link` is not a folder"),
        ("add ../remotes/plain", "`plain` is not a rat library"),
        ("add nowhere", "`nowhere` is not there"),
        ("add ../remotes/dice", "There is already a dependency `dice`"),
        ("add ../remotes/dice --name d --rev main", "`d` is a folder"),
        ("add ../remotes/dice --name d --prefix 1", "`d` needs a `prefix`"),
        ("add ../remotes/dice --name a/b", "`a/b` needs another name"),
        ("update die", "no dependency `die` in rat.toml. Did you mean `dice`?"),
    ],
)
def test_a_fault_names_its_entry_and_leaves_the_file(repository, app, dice, words, cause):
    needs = {
        "needy": f'lost = {{ git = "{dice.url}-gone", rev = "{"b" * 40}" }}',
        "escaping": 'out.path = "../.."',
        "linking": 'out.path = "link"',
    }
    name = words.rpartition("/")[2]
    if name in ("plain", *needs):
        files = {"my/f.rat": "1", "rat.toml": HEADING + needs[name]} if name in needs else {"a": ""}
        made = repository(name, files)
        (made.folder / "link").symlink_to(dice.folder)
        made.commit({})
    before = f"# Mine\n{HEADING}{dice.entry()}"
    write_files(app, {"rat.toml": before})
    places = {"remotes": dice.folder.parent.as_uri(), "dice": dice.url}
    assert cause.format(**places) in ratls(app, *words.format(**places).split(), status=2)
    assert (app / "rat.toml").read_text() == before


def test_a_link_may_not_leave_its_checkout(app, dice):
    write_files(app, {"my/f.rat": "1", "notes/diary.rat": "'private words'"})
    links = {"my/out.rat": app / "notes/diary.rat", "std": app / "notes", "my/in.rat": "roll.rat"}
    for name, target in links.items():
        (dice.folder / name).symlink_to(target)
    dice.commit({"my/peek.rat": "use std diary; diary()"})
    ratls(app, "add", dice.url, "--prefix", "d_")
    ratls(app, "doc")
    assert not any("private words" in page.read_text() for page in app.glob("build/**/*.html"))
    assert value_of("use usr d_in; d_in()", app) == "1"


def test_a_path_may_stay_inside_its_checkout(repository, app):
    files = {"rat.toml": HEADING + 'in.path = "in"', "in/my/g.rat": "7", "my/f.rat": "use usr g; g"}
    ratls(app, "add", repository("outer", files).url)
    assert value_of("use usr f; f()", app) == "_fn(outer/in/my/g)"


def test_without_git(app, dice):
    said = ratls(app, "add", dice.url, status=2, env={"PATH": ""})
    assert "`dice` cannot be fetched: `git` is not installed" in said
    assert not (app / "rat.toml").exists()


def test_one_failure_keeps_an_update_from_writing_but_not_a_fetch_from_going_on(app, dice):
    before = f'{HEADING}gone = {{ git = "{dice.url}-gone", rev = "{"b" * 40}" }}\n{dice.entry()}'
    write_files(app, {"rat.toml": before})
    assert "`gone` cannot be fetched" in ratls(app, "fetch", status=2)
    assert value_of("use usr roll; roll()", app) == "1"
    dice.commit({"my/roll.rat": "2"})
    ratls(app, "update", status=2)
    assert (app / "rat.toml").read_text() == before


def test_a_url_and_a_revision_are_only_data(app, dice, monkeypatch):
    monkeypatch.setenv("GIT_ALLOW_PROTOCOL", "file:ext")
    option = f"--upload-pack=touch {app}/ran"
    for url in (option, f"file:{option}", f"ext::touch {app}/ran"):
        write_files(app, {"rat.toml": f'{HEADING}x = {{ git = "{url}", rev = "{dice.rev}" }}'})
        assert "`x` needs a `git` URL" in ratls(app, "fetch", status=2)
    (app / "rat.toml").unlink()
    assert "has no commit" in ratls(app, "add", dice.url, f"--rev={option}", status=2)
    assert not any(app.iterdir())


def test_a_fetch_from_a_git_hook_leaves_that_repository_alone(repository, app, dice):
    own = repository("own", {"a.rat": "1"})
    hook = {"GIT_DIR": f"{own.folder}/.git", "GIT_INDEX_FILE": f"{own.folder}/.git/index"}
    ratls(app, "add", dice.url, env=hook)
    assert value_of("use usr roll; roll()", app) == "1"
    assert own.git("status", "--porcelain") == ""


def held_git(tmp_path):
    """An environment whose `git` writes a commit's files, then signals and waits on two pipes."""
    os.mkfifo(arrived := tmp_path / "arrived")
    os.mkfifo(go := tmp_path / "go")
    wait = f'case "$*" in *read-tree*) echo > {arrived}; read line < {go};; esac'
    write_files(tmp_path, {"bin/git": f'#!/bin/sh\n{shutil.which("git")} "$@" || exit\n{wait}\n'})
    (tmp_path / "bin/git").chmod(0o755)
    return os.environ | {"PATH": f"{tmp_path / 'bin'}:{os.environ['PATH']}"}, arrived, go


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_fetch_leaves_no_checkout(tmp_path, app, dice, checkouts, number):
    environment, arrived, _ = held_git(tmp_path)
    words = [BIN / "ratls", "add", dice.url]
    with subprocess.Popen(words, cwd=app, env=environment, start_new_session=True) as process:
        arrived.read_text()
        os.killpg(process.pid, number)
    assert not (checkouts / dice.rev).exists()
    assert not (app / "rat.toml").exists()
    for abandoned in checkouts.iterdir():
        os.utime(abandoned, (0, 0))
    ratls(app, "add", dice.url)
    assert value_of("use usr roll; roll()", app) == "1"
    assert [each.name for each in checkouts.iterdir()] == [dice.rev]


def test_two_at_once(tmp_path, app, dice, checkouts):
    environment, arrived, go = held_git(tmp_path)
    with subprocess.Popen([BIN / "ratls", "add", dice.url], cwd=app, env=environment) as slow:
        arrived.read_text()
        try:
            ratls(app, "add", dice.url, "--name", "quick", "--prefix", "q_")
        finally:
            go.write_text("\n")
    assert slow.returncode == 0
    assert value_of("use usr roll; use usr q_roll; roll == q_roll", app) == "1"
    assert [each.name for each in checkouts.iterdir()] == [dice.rev]


def test_fetched_files_are_read_only_and_no_part_of_the_project(repository, app, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(app / "cache"))
    text = "# @example f() => 2\nuse sys abs;\n1+0"
    library = repository("untidy", {"my/f.rat": text})
    write_files(app, {"my/g.rat": "# @example g() => 1\nuse usr f;\nf()\n"})
    ratls(app, "add", library.url)
    ratls(app, "check")
    ratls(app, "format", "--check")
    assert command("rat", "test", cwd=app).returncode == 0
    file = app / "cache/ratls/rat-checkouts" / library.rev / "my/f.rat"
    assert not file.stat().st_mode & 0o222
    for words in (["check", "--fix"], ["format"]):
        assert "a fetched dependency is read-only" in ratls(app, *words, file, status=2)
    assert file.read_text() == text


def test_a_terminal_shows_progress(app, dice):
    shown = pexpect.run(f"{BIN / 'ratls'} add {dice.url}", cwd=app, timeout=300).decode()
    assert "Receiving objects: 100%" in shown
    assert "Added `dice`" in shown
