"""The words for answers that only changed encodings give. The answers are made by hand."""

import pytest

import qpref_asp as q
from qpref_asp.model.answers.dominance import Cycle
from qpref_asp.model.answers.explanation import Explanation
from qpref_asp.model.answers.report import Report
from qpref_asp.model.questions import Question

VARIABLES = {"a": ["1", "2"], "b": ["1", "2"], "c": ["1", "2"]}
STATEMENTS = [q.Statement(variable, ["1", "2"]) for variable in VARIABLES]
WORST = {"a": "2", "b": "2", "c": "2"}

NET = q.CPNet(VARIABLES, STATEMENTS)
THEORY = q.CPTheory(VARIABLES, STATEMENTS, [["a", "b"]])
LEXICOGRAPHIC = q.CPRNet(VARIABLES, STATEMENTS, [["a", "b", "c"]])


def words(answer, instance, **given):
    return str(answer.about(Question(instance, own_meaning=True, **given)))


@pytest.mark.parametrize(
    ("given", "reason"),
    [
        ({"a": ("1",), "b": ()}, "It leaves a variable no value."),
        ({"a": ("1",)}, "Your encodings forbid it, whichever constraints are in force."),
        ({}, "Your encodings forbid it, whichever constraints are in force."),
    ],
)
def test_infeasible_with_no_constraint_to_blame(given, reason):
    answer = Explanation("infeasible", conflict=(), choices=tuple(given)[-1:], undo=tuple(given)[-1:])
    assert words(answer, NET, given=given).splitlines()[1] == reason


@pytest.mark.parametrize("complete", [True, False])
def test_only_a_complete_report_blames_the_encodings_for_what_is_unknown(complete):
    text = words(Report("cpr-net", feasible=True, complete=complete), LEXICOGRAPHIC)
    assert text.count("is unknown.") == 2
    assert ("Your encodings" in text) == complete
    assert "time" not in text


@pytest.mark.parametrize(
    ("instance", "start", "flip", "reason"),
    [
        (NET, WORST, q.Flip("a", "1"), "`a: 1 > 2`"),
        (NET, WORST | {"a": "1"}, q.Flip("a", "2"), "your encodings"),
        (NET, WORST, q.Flip("a", "2"), "your encodings"),
        (NET, WORST, q.Flip("a", "1", (("b", "1"),)), "your encodings"),
        (THEORY, WORST, q.Flip("a", "1", (("b", "1"),)), "`a: 1 > 2` with `importance a > b`"),
        (THEORY, WORST, q.Flip("a", "1", (("c", "1"),)), "your encodings"),
        (THEORY, WORST, q.Flip("b", "1", (("a", "1"),)), "your encodings"),
        (THEORY, WORST | {"a": "1"}, q.Flip("a", "2", (("b", "1"),)), "your encodings"),
        (q.CPTheory(VARIABLES, []), WORST, q.Flip("a", "1"), "your encodings"),
    ],
)
def test_a_flip_cites_only_statements_that_allow_it(instance, start, flip, reason):
    answer = q.Dominance(True, "flips", (flip,))
    assert words(answer, instance, first=start | flip.changes, second=start).endswith(f"   by {reason}")


def test_a_cycle_that_the_statements_do_not_allow():
    # The second statement is more specific than the first, but `otherwise` wouldn't end the cycle.
    theory = q.CPTheory(VARIABLES, [q.Statement("a", ["1", "2"]), q.Statement("a", ["1", "2"], {"b": "2"})])
    cycle = Cycle(WORST, (q.Flip("a", "1"), q.Flip("a", "2")))
    assert words(cycle, theory).splitlines()[1:] == [
        "  From a=2,b=2,c=2, 2 improving flips lead back to it:",
        "  1. a: 2 -> 1   by `a: 1 > 2`",
        "  2. a: 1 -> 2   by your encodings",
    ]


def test_a_cycle_of_leaps_in_a_net_that_has_none():
    cycle = Cycle(WORST, (q.Flip("a", "1", (("c", "1"),)), q.Flip("c", "2", (("a", "2"),))))
    assert words(cycle, NET).count("by your encodings") == 2
