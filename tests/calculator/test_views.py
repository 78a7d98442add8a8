"""`-show` and `-plot`, and their forms in the REPL."""

import pytest

from support import command


def rat(*words, **options):
    done = command("rat", *words, **options)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.removesuffix("\n")


@pytest.mark.parametrize(
    ("options", "script", "shown"),
    [
        ("", "1/3", "1/3"),
        ("", "'hi'", "'hi'"),
        ("", "list[]", "list[]"),
        ("", "list['ab', 'cd']", "list['ab', 'cd']"),
        ("", "list[1, list[list['deep', abs]]]", "list[1, list[list['deep', _fn(sys/abs)]]]"),
        ("", "list[list[50, 60], list[70, 80]]", "50  60\n70  80"),
        ("", "list[list[97, 98], list[1, 1/2]]", "97   98\n 1  1/2"),
        ("", "list[list[97], list[2, 7], list[3]]", "list[list[97], list[2, 7], list[3]]"),
        (
            "",
            "list[list['al', 'FP'], list['bob', 'ZA']]",
            "'al'   list[70, 80]\n'bob'  list[90, 65]",
        ),
        ("", "list[list['日本', 1], list['a', 2]]", "'日本'  1\n'a'     2"),
        ("-text", "list[list[50, 60], list[70, 80]]", "list['2<', 'FP']"),
        ("-dec2", "list[list['rent', 2/3], list['tax', inf]]", "'rent'  0.67\n'tax'    inf"),
        ("-dec1 -text", "list['AB', list[1/4]]", "list['AB', list[0.2]]"),
    ],
)
def test_show(options, script, shown):
    assert rat("-show", *options.split(), script) == shown


def test_show_leaves_nothing_out():
    lines = rat("-show", "zip(range(1, 5000), range(1, 5000))").split("\n")
    assert (len(lines), lines[0], lines[-1]) == (5000, "   1     1", "5000  5000")
    deep = "mutable L = 'ab'; each k in range(1, 20000) { update L = list[L] }; L"
    assert rat("-show", deep) == "list[" * 20000 + "'ab'" + "]" * 20000


@pytest.mark.parametrize("options", ["-show -plot", "-plot -dec2", "-show -quiet", "-text -dec2"])
def test_options_that_conflict(options):
    assert "cannot be used together" in command("rat", *options.split(), "1").stderr


def picture(script):
    """A plot's labels, and for each column of characters the lines that have a dot in it."""
    *rows, _, x_labels = rat("-plot", script).split("\n")
    margin = max(row.find("┤") for row in rows)
    y_labels = [row[:margin].strip() for row in rows if "┤" in row]
    columns = {}
    for line, row in enumerate(rows):
        for column, dots in enumerate(row[margin + 1 :]):
            if dots != "\u2800":
                columns.setdefault(column, []).append(line)
    return x_labels.split(), y_labels, dict(sorted(columns.items()))


@pytest.mark.parametrize(
    ("script", "x_labels", "y_labels"),
    [
        ("list[-1/2, 0, 1/2]", ["1", "3"], ["0.5", "-0.5"]),
        ("list[list[-5, 10], list[5, 20]]", ["-5", "5"], ["20", "10"]),
        ("list[1e-500, 2e-500]", ["1", "2"], ["2e-500", "1e-500"]),
        ("list[1e500, 2e500]", ["1", "2"], ["2e+500", "1e+500"]),
        ("list[1e500, 1e500 + 1]", ["1", "2"], ["1e+500 + 1", "1e+500"]),
        ("list[1, 1 + 1e-8]", ["1", "2"], ["1.00000001", "1"]),
        ("range(1, 10^6)", ["1", "1000000"], ["1000000", "1"]),
        ("zip(range(1, 5000), range(1, 5000))", ["1", "5000"], ["5000", "1"]),
    ],
)
def test_a_rising_line_goes_from_corner_to_corner(script, x_labels, y_labels):
    *labels, columns = picture(script)
    assert labels == [x_labels, y_labels]
    assert [*columns] == [*range(len(columns))]
    tops = [min(lines) for lines in columns.values()]
    assert tops == sorted(tops, reverse=True)
    assert (tops[0], tops[-1]) == (15, 0)


def test_a_value_that_is_not_finite_leaves_a_gap():
    *_, columns = picture("list[1, 2, nan, 4, 5]")
    assert {10, 60} <= set(columns)
    assert not set(range(25, 50)) & set(columns)


def test_one_peak_among_many_points_is_drawn():
    _, y_labels, columns = picture("replace_element(repeat(0, 10^5), 12345, 7)")
    assert y_labels == ["7", "0"]
    assert any(0 in lines for lines in columns.values())


def test_little_to_plot():
    assert picture("list[5]")[:2] == (["1"], ["5"])
    assert rat("-plot", "list[]") == "Nothing to plot: the List is empty."
    assert rat("-plot", "list[nan, inf]") == "Nothing to plot: no point is finite."


@pytest.mark.parametrize("script", ["3", "abs", "list[1, list[2, 3]]", "list[list[1, 'a']]"])
def test_what_cannot_be_plotted_is_told_what_can(script):
    done = command("rat", "-plot", script)
    assert done.returncode == 1
    assert "List of pairs of numbers" in done.stderr


def test_the_repl_has_both():
    assert rat(stdin=":plot list[1,\n4]") == rat("-plot", "list[1, 4]")
    assert rat(stdin=":format show\nlist['ab', 1]") == "list['ab', 1]"
