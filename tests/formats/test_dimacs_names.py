"""Comments in DIMACS that begin with a number, and so look like the names of variables."""

import random
import warnings

import pytest
from commands import write
from products import ranking, selections, wishes

import qpref_asp as q

pytestmark = pytest.mark.usefixtures("folder")
NAMES = "c 1 Heater\nc 2 Fan\n"
CLAUSES = "p cnf 2 1\n-1 2 0\n"


def names_in(text, declared=""):
    """The names that a file gives its variables, for an instance with these lines."""
    write("m.cnf", text)
    instance = q.load(write("w.qpref", f'use "m.cnf"\nvariable wish: a, b\nwish: a > b\n{declared}'))
    return list(instance.auxiliary_names)


@pytest.mark.parametrize(
    ("text", "warning", "expected"),
    [
        ("c 2 options follow\n" + NAMES, '1:1: variable 2 is "Fan" on line 3, and not "options follow"', "Heater,Fan"),
        ("c 2 options\nc 1 clause\n" + NAMES, 'and not "(options|clause)"', "Heater,Fan"),
        (NAMES + "c 1 clause\n", '3:1: variable 1 is "Heater"', "Heater,Fan"),
        (NAMES + "c 1 -2 0\n", 'and not "-2 0"', "Heater,Fan"),
        ("c 1 big screen\nc 2 rear camera\nc 2 options\n", 'and not "options"', "big screen,rear camera"),
        ("c 1 Heater bool\nc 2 Fan bool\nc 2 options\n", 'and not "options"', "Heater,Fan"),
        ("c 1 a\nc 1 b\n", '1:1: variable 1 is "b" on line 2, and not "a"', "b,2"),
        ("c 1 -2 0\nc 2 -2 0\n", 'more than one variable would have the name "-2 0"', "1,2"),
        ("c 1 2\nc 2 Fan\nc 1 2\nc 7 days\n", "there is no variable 7", "2,Fan"),
        ("c 1 2\n", 'more than one variable would have the name "2"', "1,2"),
        ("c 1 Heater\nc 2 options\tfollow\n", "a name has no tabs", "Heater,2"),
    ],
)
def test_a_line_that_can_be_no_name_is_a_comment(text, warning, expected):
    with pytest.warns(q.InputWarning, match=warning):
        assert names_in(text + CLAUSES) == expected.split(",")


def test_a_declared_name_is_never_taken_for_a_comment():
    declared = "variable a: true, false\na: true > false\n"
    with pytest.warns(q.InputWarning, match='and not "b"'):
        assert names_in("c 1 a\nc 1 b\n" + CLAUSES, declared) == ["2"]
    with pytest.raises(q.InputError, match='2:1: the variables 1 and 2 both have the name "a"'):
        names_in("c 1 a\nc 2 a\n" + CLAUSES, declared)
    with pytest.raises(q.InputError, match='1:1: variable 1 is "b" on line 2, so it can\'t be "a" too'):
        names_in("c 1 a\nc 1 b\n" + CLAUSES, declared + "variable b: true, false\nb: true > false")


def test_many_comments_get_few_warnings():
    with pytest.warns(q.InputWarning) as caught:
        assert names_in(NAMES + CLAUSES + "c 1 -2 0\n" * 500) == ["Heater", "Fan"]
    assert len(caught) == 11
    assert "15:1: the same goes for 490 more lines" in str(caught[-1].message)


@pytest.mark.parametrize("seed", range(15))
def test_remarks_anywhere_change_nothing_but_the_warnings(seed):
    rng = random.Random(seed)
    features = ["Heater", "Fan", "Pump", "Lamp"]
    kind = rng.choice(["", " bool"])
    clauses = [[rng.choice([-1, 1]) * n for n in rng.sample(range(1, 5), 2)] for _ in range(3)]
    lines = [f"c {number} {feature}{kind}" for number, feature in enumerate(features, 1)]
    lines += ["p cnf 4 3", *(f"{first} {second} 0" for first, second in clauses)]
    remarks = rng.randint(0, 4)
    for _ in range(remarks):
        remark = rng.choice(["options follow", "-3 0", "of\tthem"])
        lines.insert(rng.randint(0, len(lines)), f"c {rng.randint(0, 5)} {remark}")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        instance = wishes(features, write("m.cnf", "\n".join(lines)))
    assert len(caught) == remarks

    def meets(chosen, clause):
        return any((features[abs(literal) - 1] in chosen) == (literal > 0) for literal in clause)

    assert ranking(instance) == [s for s in selections(features) if all(meets(s, clause) for clause in clauses)]
