"""Own preference languages: their facts arrive, and nothing false is said of them."""

from pathlib import Path

import pytest
from commands import qpref, qpref_json, write

import qpref_asp as q
from qpref_asp.experiments import batch, generate

pytestmark = pytest.mark.usefixtures("folder")
LAPTOP = "instances/laptop.qpref"
LUNCH = """kind(cpr_net). dish(meat;"fish"). domain(main(1),D) :- dish(D). prefer(main(1),1,meat,fish).
penalty(main(1),meat,10). penalty(main(1),"fish",3). level(main,7)."""
PENALTIES = "#minimize { C@1,X,V : value(X,V), penalty(X,V,C) }."
BORDA = '#include "preferences.lp". #minimize { 1@0,T,V : above(T,V) }.'


def mine(**files):
    Path("mine").mkdir(exist_ok=True)
    for name, text in files.items():
        write(f"mine/{name}.lp", text)
    return ["--encodings", "mine"]


def test_other_facts_reach_the_users_encodings_or_get_a_warning():
    run = qpref("solve", write("lunch.lp", LUNCH), "--json", *mine(lexicographic=PENALTIES))
    assert '"fish"' in run.stdout
    assert "level/2 has no effect: the shipped encodings use that predicate" in run.stderr
    assert "penalty" not in run.stderr
    plain = qpref("solve", "lunch.lp").stderr
    assert "lunch.lp:2:" in plain
    assert ("penalty/3 has no effect" in plain, "dish" in plain) == (True, False)
    assert 'penalty("main(1)",fish,3).' in q.dumps(q.load("lunch.lp"), "lp")
    assert "penalty/3 is left out" in qpref("convert", "lunch.lp", "-o", "lunch.json").stderr


def test_a_misspelt_name_beside_a_right_one_gets_a_warning_unless_it_is_included():
    own = mine(lexicographic=BORDA, constrains="", lunch=LUNCH)
    (warning,) = [line for line in qpref("solve", LAPTOP, *own).stderr.splitlines() if "no effect" in line]
    assert "constrains.lp: it has no effect" in warning
    assert 'did you mean "constraints.lp"?' in warning
    mine(lexicographic=BORDA + '#include "constrains.lp".')
    assert "no effect" not in qpref("solve", LAPTOP, *own).stderr


def test_only_what_is_true_under_changed_encodings_is_said():
    own = mine(lexicographic=BORDA)
    solved, explained = qpref("solve", LAPTOP, *own), qpref("explain", LAPTOP, *own)
    assert "integrated" in solved.stdout
    assert "first choice" not in solved.stdout + explained.stdout
    assert "rest on lexicographic_dominance.lp" in solved.stderr
    shipped = ",".join(map("=".join, next(q.solve(q.load(LAPTOP))).items()))
    answer = qpref_json("explain", LAPTOP, shipped, *own)
    assert (answer["verdict"], "evidence" in answer) == ("dominated", False)


@pytest.mark.filterwarnings("ignore::qpref_asp.InputWarning")
def test_outcomes_of_equal_cost_are_all_optimal_and_match_in_any_order():
    mine(lexicographic="#minimize { 0@0 }.")
    options, wine = q.Options(encodings="mine"), q.load("instances/wine.qpref")
    assert [q.Reasoner(wine, options).explain(outcome).verdict for outcome in q.solve(wine)] == ["optimal"] * 3
    task = {"task": "solve", "instance": "instances/wine.qpref", "n": 2}
    wrong = [{"main": "meat", "wine": "red"}, {"main": "fish", "wine": "red"}]
    tasks = [task | {"expect": list(q.solve(wine))[::step]} for step in (1, -1)] + [task | {"expect": wrong}]
    assert [result["match"] for result in batch(tasks, options=options)] == [True, True, False]


def test_a_changed_comparison_claims_no_deciding_variable():
    own = mine(lexicographic_dominance="")
    run = qpref("compare", "instances/wine.qpref", "main=fish,wine=red", "main=meat,wine=red", *own)
    assert run.stdout.startswith("Equivalent")
    assert "decides" not in run.stdout
    assert "rest on lexicographic.lp" in run.stderr


def test_crosscheck_tells_changed_encodings_from_the_shipped_ones():
    found = qpref_json("crosscheck", "--kind", "cpr-net", "--task", "solve", *mine(lexicographic=BORDA), code=1)
    assert found["disagreement"]["instance"]["kind"] == "cpr-net"


def test_the_ground_program_grows_with_the_variables_and_no_faster():
    sizes = []
    for variables in (50, 200):
        options = q.Options(shortcuts=False, statistics=q.Statistics())
        next(q.Reasoner(generate("cpr-net", variables), options).solve())
        sizes.append(options.statistics.rules)
    assert sizes[1] < 4.5 * sizes[0]
