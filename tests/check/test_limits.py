"""Large programs work, and absurd ones are refused in words, all within 2 GB."""

import pytest

from ratlang.base.limits import MAX_FILE_BYTES
from support import command, write_files


def run(folder, *arguments):
    resource = pytest.importorskip("resource", reason="caps memory in Unix's way")

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2 * 2**30, 2 * 2**30))

    return command("ratls", *arguments, cwd=folder, preexec_fn=cap)


def nested(opening, closing, depth, inmost="1"):
    return "".join(opening.replace("N", str(n)) for n in range(depth)) + inmost + closing * depth


LARGE = {
    "sum": " + ".join(["1/3"] * 10_000),
    "elements": f"list[{', '.join(map(str, range(200_000)))}]",
    "arms": f"case length(args) {{ {'; '.join(f'{n} => {n}' for n in range(3000))} }}",
    "updates": "mutable a = 0;" + "if a < 5 { update a = a + 1 };" * 3000 + "a",
    "aliases": "let f0 = length;"
    + "".join(f"let f{n + 1} = f{n}; f{n + 1}(inp());" for n in range(3000)),
    "appends": "mutable L = list[];" + "update L = L + 1; say(list[element(L, 1)]);" * 3000,
    "digits": "7" * 10_000 + " + 1." + "3" * 10_000,
    "parentheses": nested("(", ")", 100),
    "ifs": nested("if length(args) > N { ", " }", 100),
    "eaches": "mutable a = 0;"
    + nested("each xN in args { update a = a + xN; ", " }", 100, "say()"),
    "loops": nested("loop { ", "; break }", 100, "say()"),
    # Too large to evaluate, so nothing here may try to.
    "huge values": "let a = 9^9^9^9; let b = 1e99999999; case 2^a + 2^(b * b) { 1e9999999 => a }",
    "circular lazy": "let a = lazy length(args) > 0 && b; let b = lazy a; 2^a",
    "runaway recursion": "function f(n); n > 0 && f(n + 1)",
}


def test_large_programs_are_checked_and_formatted(tmp_path):
    write_files(tmp_path, {f"{name}.rat": text for name, text in LARGE.items()})
    done = run(tmp_path, "check")
    assert (done.stdout, done.stderr) == ("", f"Checked {len(LARGE)} files: nothing found.\n")
    done = run(tmp_path, "format")
    assert done.stderr == f"{len(LARGE)} files formatted, 0 already in shape.\n"


def test_types_are_inferred_through_a_long_chain_of_files(tmp_path):
    files = {f"my/f{n}.rat": f"function (a); use my f{n + 1}; f{n + 1}(a)" for n in range(3000)}
    write_files(
        tmp_path, {**files, "my/f3000.rat": "function (a); -a", "a.rat": "use my f0; f0('')"}
    )
    done = run(tmp_path, "check", "a.rat")
    assert done.stdout.startswith("error[wrong-type]: `f0` needs a Rat for `a`, but this is Text")


ABSURD = {
    "parentheses": (nested("(", ")", 100_000), "nested too deeply"),
    "open lists": ("list[" * 100_000, "nested too deeply"),
    "braces": ("{" * 100_000, "nested too deeply"),
    "signs": ("-" * 100_000 + "1", "nested too deeply"),
    "loops": (nested("loop {", "}", 50_000), "nested too deeply"),
    "bytes": (" " * (MAX_FILE_BYTES + 1), "too large: the limit is 8 MiB"),
    "tokens": ("1+" * (MAX_FILE_BYTES // 2 - 1) + "1", "too large: the limit is 1,500,000 tokens"),
    "literal": ("1e99999999999999999999", "This number is too large"),
}


@pytest.mark.parametrize("name", ["check", "format"])
@pytest.mark.parametrize("case", ABSURD)
def test_absurd_programs_get_a_short_refusal(tmp_path, name, case):
    text, message = ABSURD[case]
    done = run(write_files(tmp_path, {"a.rat": text}), name)
    assert done.returncode == (1 if name == "check" and case != "bytes" else 2)
    assert message in done.stdout + done.stderr
    assert len(done.stdout + done.stderr) < 600
    assert (tmp_path / "a.rat").read_text() == text


def test_a_flood_of_syntax_errors_is_cut_short(tmp_path):
    done = run(write_files(tmp_path, {"a.rat": "$;" * 20_000}), "check", "--output-format=concise")
    assert len(done.stdout.splitlines()) == 101
    assert done.stdout.endswith("Too many syntax errors: 19,900 more from here on are not shown\n")


def test_an_endless_file_is_refused(tmp_path):
    (tmp_path / "zero.rat").symlink_to("/dev/zero")
    done = run(tmp_path, "check", "zero.rat")
    assert (done.returncode, done.stderr) == (
        2,
        "error: zero.rat: too large: the limit is 8 MiB\n",
    )
