"""Under changed formulas, tables, sums and orders, every answer follows from the user's files."""

import brute
import pytest
from cases import Case, all_kinds, randoms
from changes import edited, reasoner_under, shipped
from commands import INSTANCES
from hypothesis import given
from hypothesis import strategies as st

import qpref_asp as q

pytestmark = pytest.mark.filterwarnings("ignore::qpref_asp.InputWarning")

REQUIRED = ":- require(C,F), not holds(F), not waived(C)."
FORBIDDEN = ":- forbidden(C), matched(C), not waived(C)."
NO_TABLES = {"tables.lp": ""}
CHANGES = {
    # Each has the sorts of constraint that it changes, and their new meaning from the old.
    "formulas are ignored": (edited("formulas.lp", REQUIRED, ""), ["formula"], lambda _: True),
    "formulas must fail": (
        edited("formulas.lp", REQUIRED, REQUIRED.replace("not holds", "holds")),
        ["formula"],
        lambda holds: not holds,
    ),
    "forbidden rows are required": (
        edited("tables.lp", FORBIDDEN, FORBIDDEN.replace("matched", "not matched")),
        ["forbidden"],
        lambda holds: not holds,
    ),
    "tables are ignored": (NO_TABLES, ["forbidden", "allowed"], lambda _: True),
}


def with_changed_checks(case, sorts, meaning):
    for constraint, (name, check) in zip(case.data["constraints"], list(case.checks.items()), strict=True):
        if constraint.keys() & sorts:
            case.checks[name] = lambda outcome, check=check: meaning(check(outcome))


@given(randoms, all_kinds, st.sampled_from(list(CHANGES)))
def test_every_question_on_what_is_feasible(rng, kind, change):
    files, sorts, meaning = CHANGES[change]
    case = Case(rng, kind, size=3, loops=kind == "cp-theory" and rng.random() < 0.3)
    with_changed_checks(case, sorts, meaning)
    feasible, assignment = case.feasible(), case.assignment()
    with reasoner_under(files, case.load()) as reasoner:
        assert case.preferences.same(list(reasoner.solve()), case.best())
        options = {x: set(values) for x, values in reasoner.options().items()}
        assert options == {x: {outcome[x] for outcome in feasible} for x in case.variables}
        assert reasoner.check().feasible == bool(feasible)
        answer = reasoner.explain(assignment)
    assert (answer.verdict == "infeasible") == (not case.feasible(assignment))
    if answer.verdict == "infeasible":
        assert not case.feasible(assignment, answer.conflict)
        assert all(case.feasible(assignment, set(answer.conflict) - {name}) for name in answer.conflict)


@given(randoms, all_kinds, st.sampled_from([name for name in CHANGES if name != "tables are ignored"]))
def test_the_feasible_rows_of_a_spreadsheet(rng, kind, change):
    files, sorts, meaning = CHANGES[change]
    case = Case(rng, kind, size=3, constraints=2)
    with_changed_checks(case, sorts, meaning)
    rows = [{"id": f"r{number}"} | rng.choice(case.preferences.outcomes) for number in range(6)]
    feasible = [outcome for outcome in case.feasible() if any(outcome.items() <= row.items() for row in rows)]
    feasible_rows = [row for row in rows if any(outcome.items() <= row.items() for outcome in feasible)]
    with reasoner_under(files, q.loads(case.data, constraints=rows)) as reasoner:
        answer = reasoner.solve().to_dict()
        assert reasoner.rows({}) == feasible_rows
        assert reasoner.options()["id"] == [row["id"] for row in feasible_rows]
    assert case.preferences.same(answer["outcomes"], case.preferences.best(feasible))
    for outcome, found in zip(answer["outcomes"], answer["rows"], strict=True):
        assert found == [row for row in rows if outcome.items() <= row.items()]


def test_an_outcome_that_is_no_row_is_still_shown_and_completed():
    with reasoner_under(NO_TABLES, q.load(INSTANCES / "flats.qpref")) as reasoner:
        (best, *_) = reasoner.solve()
        assert (best["size"], reasoner.rows(best)) == ("77", [])
        assert best.items() <= reasoner.completion(best).items()
        assert "77" in str(reasoner.solve())


def test_changed_sums_decide_a_comparison_with_a_single_number():
    tolerant = edited("sums.lp", "} <= B.", "} <= B + 200.")
    with reasoner_under(tolerant, q.load(INSTANCES / "flats.qpref")) as reasoner:
        allowed = {int(rent) for rent in reasoner.options()["rent"]}
        assert allowed == {int(rent) for rent in reasoner.instance.variables["rent"] if int(rent) <= 1200}
    assert max(allowed) > 1000


def test_encodings_may_read_a_column_or_a_name_that_nothing_else_mentions():
    rules = ":- value(parking,no). waived(C) :- name(C,budget)."
    with reasoner_under({"formulas.lp": shipped("formulas.lp") + rules}, q.load(INSTANCES / "flats.qpref")) as reasoner:
        rows = reasoner.rows({})
    assert {row["parking"] for row in rows} == {"yes"}
    assert max(int(row["rent"].strip("€").replace(",", "")) for row in rows) > 1000


def test_a_minimize_among_the_constraints_counts():
    soft = edited("formulas.lp", REQUIRED, ":~ require(C,F), holds(F). [1@1,C]")
    with reasoner_under(soft, q.loads("cpr-net\nvariable a: x, y\na: x > y\nconstraint a = x")) as reasoner:
        assert list(reasoner.solve()) == [{"a": "y"}, {"a": "x"}]


WORST_FIRST = edited("lexicographic.lp", "#minimize { 1@", "#maximize { 1@") | edited(
    "lexicographic_dominance.lp", "goal(X,V), above(T,V).", "goal(X,V), not above(T,V)."
)


@given(randoms, all_kinds)
def test_a_changed_lexicographic_order(rng, kind):
    """It turns a CPR-net or a tree upside down. Where flips decide, it changes only the order of the search."""
    case = Case(rng, kind, size=3)
    preferences, (first, second) = case.preferences, case.pair()
    expected = case.best() if preferences.partial else case.best()[::-1]
    with reasoner_under(WORST_FIRST, case.load()) as reasoner:
        assert brute.same_answer(kind, list(reasoner.solve()), expected)
        pair = (first, second) if preferences.partial else (second, first)
        assert reasoner.compare(first, second).relation == preferences.relation(*pair)
        for outcome in rng.sample(case.feasible(), min(1, len(expected))):
            optimal = expected if preferences.partial else expected[:1]
            assert (reasoner.explain(outcome).verdict == "optimal") == (outcome in optimal)


def test_check_claims_nothing_of_a_comparison_that_it_cannot_see_into():
    with reasoner_under({"lexicographic_dominance.lp": ""}, q.load(INSTANCES / "wine.qpref")) as reasoner:
        report = reasoner.check()
    assert (report.consistent, report.total_order, report.feasible, report.complete) == (None, None, True, True)
    assert "can't check the order" in str(report)
