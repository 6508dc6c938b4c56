"""The search of one spreadsheet's rows, held to brute force and to the encodings."""

import itertools

import brute
import pytest
from cases import Case, all_kinds, randoms
from hypothesis import given, settings
from hypothesis import strategies as st

import qpref_asp as q
from qpref_asp.model.columns import cells
from qpref_asp.reasoning.plan import Method, make_plan
from qpref_asp.reasoning.rows import box_index, boxes, large_skyline, skyline

pytestmark = pytest.mark.filterwarnings("ignore::qpref_asp.InputWarning")


class TableCase:
    """A random instance, most of whose variables are columns of one table. Each value is in some row."""

    def __init__(self, rng, kind, *, numbers, size=4, values=3):
        self.case = case = Case(rng, kind, size=size, values=values, constraints=2, ties=True, numbers=numbers)
        columns = [x for x in case.variables if rng.random() < 0.85]
        height = rng.randint(values, 25)
        table = {}
        for x in columns:
            table[x] = [*case.variables[x], *rng.choices(case.variables[x], k=height - len(case.variables[x]))]
            rng.shuffle(table[x])
        self.rows = [{"id": f"r{n}"} | {x: table[x][n] for x in columns} for n in range(height)]
        # Where the instance is sure to name a column, its values may as well come from the cells.
        named = {s["variable"] for s in case.data.get("preferences", ())}
        from_cells = {x for x in columns if x in named and "0.80" not in case.variables[x] and rng.random() < 0.7}
        self.data = case.data | {"variables": {x: own for x, own in case.variables.items() if x not in from_cells}}
        self.instance = q.loads(self.data, constraints=self.rows)

    def rows_of(self, outcome, assumed=()):
        wanted = outcome | dict(assumed)
        return [row for row in self.rows if all(wanted.get(x, text) == text for x, text in row.items())]

    def feasible(self, assumed=None):
        given = {x: value for x, value in (assumed or {}).items() if x != "id"}
        return [outcome for outcome in self.case.feasible(given) if self.rows_of(outcome, assumed or {})]

    def assert_solved(self, reasoner, assumed=None):
        preferences = self.case.preferences
        answer = reasoner.solve(assume=assumed).to_dict()
        assert preferences.same(answer["outcomes"], preferences.best(self.feasible(assumed)))
        assert answer["rows"] == [self.rows_of(outcome, assumed or {}) for outcome in answer["outcomes"]]


@settings(max_examples=4 * settings().max_examples)
@given(randoms, st.sampled_from(["cp-net", "cp-theory", "cp-theory", "cpr-net", "lp-tree"]), st.booleans())
def test_the_best_rows_are_those_of_the_definition(rng, kind, numbers):
    table = TableCase(rng, kind, numbers=numbers, size=rng.choice([3, 4]), values=rng.choice([3, 4]))
    assert make_plan(table.instance, q.Options()).uses(Method.SKYLINE) != bool(table.instance.cyclic_components)
    reasoner = q.Reasoner(table.instance)
    table.assert_solved(reasoner)
    table.assert_solved(reasoner, table.case.assignment(2, {**table.case.variables, "id": ["r0", "r1"]}))


@given(randoms, all_kinds, st.booleans())
def test_the_shortcut_agrees_with_the_encodings(rng, kind, numbers):
    table = TableCase(rng, kind, numbers=numbers, size=3)
    preferences = table.case.preferences
    quick, encoded = (q.Reasoner(table.instance, q.Options(shortcuts=shortcuts)) for shortcuts in (True, False))
    assert preferences.same(list(quick.solve()), list(encoded.solve()))
    assert quick.options() == encoded.options()
    assert quick.optimal_rows() == encoded.optimal_rows()

    ranked = list(quick.solve(ranked=True))
    assert sorted(map(brute.key, ranked)) == sorted(map(brute.key, table.feasible()))
    assert not any(preferences.relation(late, early) == "better" for early, late in itertools.combinations(ranked, 2))
    for outcome in rng.sample(ranked, min(2, len(ranked))):
        answer = quick.explain(outcome)
        assert answer.verdict == encoded.explain(outcome).verdict
        assert answer.better is None or preferences.relation(answer.better, outcome) == "better"


@given(randoms, st.sampled_from(["cp-net", "cp-theory"]), st.booleans())
def test_boxes_hold_just_the_outcomes_that_flips_lead_from(rng, kind, numbers):
    case = Case(rng, kind, size=4, values=4, constraints=0, ties=True, numbers=numbers, loops=rng.random() < 0.3)
    downsets = boxes.Downsets(case.load())
    preferences = case.preferences
    top = rng.choice(preferences.outcomes)
    below = downsets.below(top)
    reaching = {brute.key(top)}
    while more := [
        outcome
        for outcome in preferences.outcomes
        if brute.key(outcome) not in reaching
        and reaching.intersection(map(brute.key, preferences.improvements(outcome)))
    ]:
        reaching.update(map(brute.key, more))
    inside = [o for o in preferences.outcomes if any(boxes.is_within(downsets.box_of(o), box) for box in below)]
    assert set(map(brute.key, inside)) == reaching


@given(randoms, st.sampled_from(["cp-net", "cp-theory"]))
def test_the_ways_for_large_tables_give_the_same(rng, kind):
    table = TableCase(rng, kind, numbers=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cells, "MANY_CELLS", 0)
        patch.setattr(box_index, "_KEPT_BITS", 16)
        patch.setattr(boxes, "MOST_BOXES", rng.choice([2, 500]))  # the solver takes over after so many
        table.assert_solved(q.Reasoner(table.instance))


@pytest.mark.parametrize("find", [skyline.skyline, large_skyline.large_skyline])
@given(randoms)
def test_a_skyline_is_that_of_the_definition(find, rng):
    size, width, ranks = rng.randint(1, 220), rng.randint(1, 5), rng.choice([2, 6, 500])
    columns = [[rng.randrange(ranks) for _ in range(size)] for _ in range(width)]
    if rng.random() < 0.5:  # opposed, so that many points remain
        columns.append([ranks * width - sum(point) + rng.randrange(3) for point in zip(*columns, strict=True)])
    points = list(zip(*columns, strict=True))
    expected = [n for n, p in enumerate(points) if not any(o != p and all(map(int.__le__, o, p)) for o in points)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(skyline, "BLOCK", 16)
        coordinates = [skyline.Coordinate(column, range(max(column) + 1)) for column in columns]
        assert sorted(find(coordinates)) == expected


@given(randoms, all_kinds, st.booleans())
def test_each_group_is_the_answer_under_its_value(rng, kind, shortcuts):
    table = TableCase(rng, kind, numbers=False, size=3)
    preferences = table.case.preferences
    per = rng.choice(list(table.case.variables))
    assumed = table.case.assignment(1)
    answer = q.Reasoner(table.instance, q.Options(shortcuts=shortcuts)).solve_per(per, assume=assumed)
    feasible = table.feasible(assumed)
    assert sorted(group.value for group in answer.groups) == sorted({outcome[per] for outcome in feasible})
    assert answer.status == ("optimal" if feasible else "infeasible")
    for group in answer.groups:
        assert preferences.same(group.outcomes, preferences.best([o for o in feasible if o[per] == group.value]))
        assert group.rows == [table.rows_of(outcome) for outcome in group.outcomes]


@given(randoms, all_kinds)
def test_select_gives_the_rows_of_all_optimal_outcomes(rng, kind):
    table = TableCase(rng, kind, numbers=True, size=3)
    preferences = table.case.preferences
    optimal = preferences.best(table.feasible())
    if not preferences.partial:
        optimal = [outcome for outcome in optimal if preferences.tied(outcome, optimal[0])]
    expected = [row for row in table.rows if any(row in table.rows_of(outcome) for outcome in optimal)]
    assert q.select(table.rows, table.data) == expected
