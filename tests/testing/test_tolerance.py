"""`@example ... within ...`, and how a failed comparison shows numbers."""

import json

from support import command, write_files

DIFFER = "The two sides differ"
CASES = {
    "1/3 => 0.33 within 0.01": "",
    "1/3 => 0 within 1/3  # the bound counts": "",
    "list[1, list[1/3, inf]] => list[1, list[0.3, inf]] within 0.1": "",
    "'within' => 'within'": "",
    "1 => let within = 1; within": "",
    "1 => let within = 2; within within let within = 1; within": "",
    "5 => -5 within inf": "",
    "1/3 => 0.3 within 0.01": f"{DIFFER} by more than 1/100 = 0.01\nexpected = 0.3\n"
    "actual   ≈ 0.33333333333333333333\ndifference: 1/30 ≈ 0.033333",
    "1/2 => 1": f"{DIFFER}\nexpected = 1\nactual   = 0.5\ndifference: 1/2 = 0.5",
    "list[1, list[1/4]] => list[1, list[0]]": f"{DIFFER}\nFirst at element 1 of element 2:\n"
    "expected = 0\nactual   = 0.25\ndifference: 1/4 = 0.25",
    "2 => 3": DIFFER,
    "list[1] => list[1, 1] within 5": f"{DIFFER} by more than 5",
    "list[1] => 1 within 5": f"{DIFFER} by more than 5",
    "nan => 1 within inf": f"{DIFFER} by more than inf",
    "'a ' => 'a'": f"{DIFFER}\nThey look alike, but the actual line ends in a space",
}


def messages(folder, examples):
    write_files(folder, {"f.rat": "".join(f"# @example {each}\n" for each in examples)})
    report = json.loads(command("rat", "test", "--json", cwd=folder).stdout)
    return [test["message"] for test in report["tests"]]


def test_verdicts_and_their_words(tmp_path):
    assert dict(zip(CASES, messages(tmp_path, CASES), strict=True)) == CASES


def test_a_tolerance_is_a_rat_that_is_not_negative(tmp_path):
    found = messages(tmp_path, [f"1 => 1 within {each}" for each in ("-1", "nan", "'a'")])
    assert ["`within` needs a Rat that is 0 or more" in message for message in found] == [True] * 3
