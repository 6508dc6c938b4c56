"""`options`, choices that clash, what to undo, completions and rows, against their definitions."""

import itertools
from pathlib import Path

import brute
import pytest
from cases import Case, all_kinds, randoms
from commands import qpref, qpref_json, refusal, results, write_tasks
from hypothesis import given
from hypothesis import strategies as st

import qpref_asp as q
from qpref_asp.formats.assignments import parse_choices
from qpref_asp.model.vocabulary import Vocabulary

FLATS = "instances/flats.qpref"


def some_choices(rng, domains, most=4):
    chosen = rng.sample(list(domains), rng.randint(0, min(most, len(domains))))
    return {x: rng.sample(domains[x], min(len(domains[x]), rng.choice([1, 1, 2]))) for x in chosen}


def meeting(whole, choices):
    return [each for each in whole if all(each[x] in values for x, values in choices.items())]


def assert_answers(case, reasoner, domains, whole, choices):
    left = meeting(whole, choices)
    options = reasoner.options(choices)
    assert {x: set(values) for x, values in options.items()} == {x: {each[x] for each in left} for x in domains}
    outcomes = list({brute.key(o): o for o in ({x: each[x] for x in case.variables} for each in left)}.values())
    found = list(reasoner.solve(assume=choices))
    assert case.preferences.same(found, case.preferences.best(outcomes))
    for outcome in found[:2]:
        assert reasoner.completion(outcome, assume=choices) in meeting(left, {x: [v] for x, v in outcome.items()})
    answer = reasoner.explain(choices)
    assert (answer.verdict == "infeasible") == (not left)
    if not whole:
        assert answer.choices == answer.undo == ()
    elif not left:

        def feasible(variables):
            return bool(meeting(whole, {x: choices[x] for x in variables}))

        kept, last = set(choices) - set(answer.undo), list(choices)[-1]
        assert not feasible(answer.choices)
        assert all(feasible(set(answer.choices) - {x}) for x in answer.choices)
        assert feasible(kept)
        assert not any(feasible(kept | {x}) for x in answer.undo)
        assert (last in kept) == feasible([last])
    return found


@pytest.mark.parametrize("shortcuts", [True, False])
@given(randoms, all_kinds, st.booleans(), st.booleans())
def test_options_choices_and_undo(shortcuts, rng, kind, auxiliary, rules):
    case = Case(rng, kind, size=3, constraints=3, auxiliary=auxiliary, rules=rules)
    reasoner = q.Reasoner(case.load(), q.Options(shortcuts=shortcuts))
    whole = [each for each in brute.assignments(case.domains) if all(check(each) for check in case.checks.values())]
    for _ in range(2):
        assert_answers(case, reasoner, case.domains, whole, some_choices(rng, case.domains))


@pytest.mark.filterwarnings("ignore:.*joined")
@pytest.mark.parametrize("shortcuts", [True, False])
@given(randoms, all_kinds, st.integers(1, 2))
def test_spreadsheets_hold_the_outcome_to_their_rows(shortcuts, rng, kind, count):
    case = Case(rng, kind, size=3, constraints=1)
    sheets = []
    for number in range(count):
        columns = {x: case.variables[x] for x in rng.sample(list(case.variables), rng.randint(0, len(case.variables)))}
        columns |= {f"note{number}": ["p", "q", "r"], "shared": ["s"]}
        sheets.append([{f"id{number}": f"r{i}"} | {x: rng.choice(v) for x, v in columns.items()} for i in range(5)])
    x = next(iter(case.variables))
    link = [sheets[0][0]["note0"], case.variables[x][0]]
    linked = rng.random() < 0.5
    case.data["constraints"] += [{"scope": ["note0", x], "forbidden": [link]}] * linked
    reasoner = q.Reasoner(q.loads(case.data, constraints=sheets), q.Options(shortcuts=shortcuts))
    domains = {x: list(values) for x, values in reasoner.instance.domains.items()}
    joined = [
        (outcome | merged, merged)
        for outcome, rows in itertools.product(case.feasible(), itertools.product(*sheets))
        if all(outcome.get(column, text) == text for row in rows for column, text in row.items())
        and (merged := {column: text for row in rows for column, text in row.items()})
        and not (linked and [merged["note0"], outcome[x]] == link)
    ]
    for _ in range(3):
        choices = some_choices(rng, domains, 2)
        for outcome in assert_answers(case, reasoner, domains, [whole for whole, _ in joined], choices)[:3]:
            wanted = [row for whole, row in joined if outcome | whole == whole | outcome and meeting([whole], choices)]
            assert reasoner.rows(outcome, assume=choices) == wanted


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("a!=x", {"a": ["y", "z|w"]}),
        ('a != x, a!="y"', {"a": ["z|w"]}),
        ("a=x|y", {"a": ["x", "y"]}),
        ('a="x"|"z|w"', {"a": ["x", "z|w"]}),
        ("a=z|w,b!=1", {"a": ["z|w"], "b!": ["1"]}),
        ('{"a": ["x", "y"], "b!": 1}', {"a": ["x", "y"], "b!": "1"}),
    ],
)
def test_how_choices_are_written(text, meaning):
    assert parse_choices(text, Vocabulary({"a": ("x", "y", "z|w"), "b!": ("1", "2")})) == meaning


def test_the_paper_engine_takes_one_of():
    reasoner = q.Reasoner(q.loads("cpr-net\nvariable a: x, y, z\na: x > y > z"), q.Options(engine="paper"))
    assert list(reasoner.solve(assume={"a": ["z", "y"]})) == [{"a": "y"}, {"a": "z"}]
    assert list(reasoner.solve(assume={"a": []})) == []


def test_rows_are_named_explained_and_compared(folder):
    answer = qpref_json("solve", FLATS, "--complete", "--assume", "parking=no,area!=centre")
    assert [(row["name"], row["rent"]) for row in answer["rows"][0]] == [("Glebe Lane 1", "€995")]
    assert answer["completions"][0]["name"] == "Glebe Lane 1"
    beaten = qpref_json("explain", FLATS, "name=Baker Row 11")
    assert (beaten["verdict"], beaten["better_rows"][0]["name"]) == ("dominated", "Baker Row 9")
    assert qpref_json("compare", FLATS, "name=Baker Row 9", "rent=975")["relation"] == "better"
    assert "has 3 rows with parking=no,area=centre" in refusal("compare", FLATS, "parking=no,area=centre", "rent=975")


def test_rows_that_leave_a_variable_open(folder):
    rows = [{"name": "a", "near": "yes", "lot": "no"}, {"name": "b", "near": "no", "lot": "yes"}]
    text = "variable car: yes, no\nnear: yes > no\nlot: yes > no\nimportance lot > near if car = yes"
    instance = q.loads(text, constraints=rows)
    assert q.explain(instance, {"name": "a"}).outcome["car"] == "no"
    assert q.explain(instance, {"name": "a", "car": "yes"}).better_rows == (rows[1],)
    with pytest.raises(q.InputError, match="give car too, as the answer depends on it: worse with car=yes"):
        q.compare(instance, {"name": "a"}, {"name": "b"})


def test_options_as_a_task(folder):
    task = {"task": "options", "instance": FLATS, "assume": {"area": ["park", "harbour"]}}
    tasks = [task | {"id": "a", "expect": {"area": ["park"]}}, task | {"id": "b", "expect": {"size": [60, 63, 77]}}]
    found = results(qpref("batch", write_tasks("tasks.jsonl", tasks), "--json", code=1))
    assert (found["a"]["match"], found["a"]["options"]["name"]) == (True, ["Fern Gate 6", "Glebe Lane 1"])
    assert found["b"]["evidence"][:2] == ["size=77 is expected, but violates:", "budget: rent <= 1000"]


def test_any_true_ranking_matches(folder):
    first, second, last = ({"a": a, "b": b} for a, b in ["xy", "yx", "yy"])
    Path("two.qpref").write_text("variable a: x, y\nvariable b: x, y\na: x > y\nb: x > y\nconstraint a = y or b = y")
    orders = [[first, second, last], [second, first, last], [first, last, second], [first]]
    tasks = [{"task": "solve", "instance": "two.qpref", "ranked": True, "n": 3, "expect": each} for each in orders]
    found = results(qpref("batch", write_tasks("tasks.jsonl", tasks), "--json", code=1))
    assert [each["match"] for each in found.values()] == [True, True, False, False]
