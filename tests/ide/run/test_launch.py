"""The arguments that Run File in Terminal takes from an example, given to the real command."""

import pytest

from ratlang.names.flow import resolve
from ratlang.project.project import Files, Project
from ratls.ide.run.launch import example_arguments
from support import command, write_files


def arguments_of(folder, text):
    file = write_files(folder, {"my/f.rat": text}) / "my/f.rat"
    files = Files()
    return example_arguments(resolve(files.module(file), Project(folder, files)))


@pytest.mark.parametrize(
    ("example", "printed"),
    [
        ("f(1/2, 1)", "3/2"),
        ("f(-1, length('a \"b'))", "3"),
        ("f(size(-2), 1)", "3"),
        ("f(f(1, 2), 4)", "7"),
        ("let n = 5; f(n, n * n)", "30"),
        ("1 + f(1, 1)", "2"),
        ("if 1 { let a = size(-2); f(a, 1) }", "3"),
    ],
)
def test_the_command_is_given_the_examples_arguments(tmp_path, example, printed):
    text = f"# @example {example} => 0\nuse sys abs as size;\nfunction (a, b);\nsize(a + b)\n"
    done = command("rat", "my/f.rat", *arguments_of(tmp_path, text), cwd=tmp_path)
    assert (done.stdout, done.stderr) == (f"{printed}\n", "")


@pytest.mark.parametrize(
    "doc", ["", "# @example 1 => 1", "# @example f(1, 2) => 1", "# @example f("]
)
def test_without_a_fitting_example_there_are_none(tmp_path, doc):
    assert arguments_of(tmp_path, f"{doc}\nfunction (a);\na\n") is None
