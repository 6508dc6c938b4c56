"""What the user's encodings turn off, what they leave on, and what the user is told."""

import shutil
from pathlib import Path

import pytest
from changes import edited, extended, shipped
from commands import INSTANCES, ROOT, qpref, qpref_json, refusal, write

import qpref_asp as q
from qpref_asp.asp.library import Library
from qpref_asp.asp.memoryless import has_memoryless_flips
from qpref_asp.reasoning import plan
from qpref_asp.reasoning.plan import Method, Sort, make_plan

pytestmark = pytest.mark.usefixtures("folder")
SEATS = """kind(cp_net). domain(seat,(front;back)). domain(meal,(hot;cold)).
prefer(meal,1,hot,cold). upgrade(seat,front,back)."""
UPGRADES = extended("flips.lp", "upward(X,W,V,t) :- upgrade(X,W,V).")
UPGRADED = ["dominates", "seats.lp", "seat=front,meal=hot", "seat=back,meal=cold"]


def mine(files):
    write("seats.lp", SEATS)
    Path("mine").mkdir(exist_ok=True)
    for name, text in files.items():
        write(f"mine/{name}", text)
    return ["--encodings", "mine"]


def methods_under(files, instance="trip"):
    mine(files)
    return make_plan(q.load(INSTANCES / f"{instance}.qpref"), q.Options(encodings="mine")).methods


def test_changed_flips_turn_pruning_off_and_one_line_says_so():
    run = qpref(*UPGRADED, *mine(UPGRADES))
    assert run.stdout.startswith("Yes")
    assert "seat: back -> front   by your encodings" in run.stdout
    (line,) = run.stderr.splitlines()
    assert all(word in line for word in ["flips.lp", "prefix", "forward", "--pruning RULE", "Pareto"])
    assert qpref_json("solve", "seats.lp", "-n", 0, *mine(UPGRADES))["outcomes"] == [{"seat": "front", "meal": "hot"}]
    assert "prune_" not in qpref("encode", *UPGRADED[1:], *mine(UPGRADES)).stdout


def test_a_rule_is_on_at_the_users_word():
    run = qpref(*UPGRADED, *mine(UPGRADES), "--pruning", "forward")
    assert run.stdout.startswith("No")  # the word was wrong: forward pruning knows only the statements
    assert "forward" not in run.stderr
    assert qpref_json(*UPGRADED, *mine(UPGRADES), "--pruning", "suffix")["dominates"]
    assert "both on and off" in refusal(*UPGRADED, "--pruning", "late", "--no-pruning", "late")
    assert 'did you mean "prefix"' in refusal(*UPGRADED, "--pruning", "prefx")


def test_a_changed_rule_is_the_users_word_and_a_plain_copy_is_not():
    shutil.copytree(ROOT / "encodings", "mine")
    reworded = {"prune_forward.lp": "% Mine.\n" + shipped("prune_forward.lp").replace(":-", "  :-  ")}
    assert qpref_json(*UPGRADED, *mine(UPGRADES | reworded))["dominates"]
    assert not qpref_json(*UPGRADED, *mine(extended("prune_prefix.lp", ":- flips(seat,t).")))["dominates"]
    assert qpref_json(*UPGRADED, *mine({}), "--no-pruning", "prefix")["dominates"]


def test_a_rule_that_does_not_suit_the_net_is_said_to_stay_off():
    with pytest.warns(q.InputWarning, match="late stays off"):
        q.Reasoner(q.load(INSTANCES / "commute.qpref"), q.Options(trusted_pruning=["late"]))


def test_only_what_rests_on_a_file_is_off():
    everything = make_plan(q.load(INSTANCES / "trip.qpref"), q.Options()).methods
    methods = methods_under(extended("formulas.lp", "changed."))
    assert {Method.SMALLER_QUERY, Method.PREFIX, Method.REGIONS} <= methods
    assert {Method.STEERING, Method.ROW_TESTS, Method.MEMBERS_IN_ORDER} <= everything - methods


@pytest.mark.filterwarnings("error")
def test_a_plain_copy_is_run_and_changes_no_argument():
    methods = methods_under({"flips.lp": shipped("flips.lp")})
    assert (Method.SMALLER_QUERY in methods, Method.PREFIX in methods) == (False, True)
    q.Reasoner(q.load(INSTANCES / "trip.qpref"), q.Options(encodings="mine"))


def test_no_shortcuts_leaves_python_no_encodings_work():
    methods = make_plan(q.load(INSTANCES / "flats.qpref"), q.Options(shortcuts=False)).methods
    assert Sort.SHORTCUT not in {method.value.sort for method in methods}


@pytest.mark.parametrize(
    ("group", "programs"),
    [
        (plan.BEST, ["cp_net.lp", "cp_theory.lp", "cpr_net.lp", "lp_tree.lp"]),
        (plan.FLIPS, ["dominance.lp", "regardless.lp"]),
        (plan.COMPARISON, ["lexicographic_dominance.lp", "nets.lp", "trees.lp"]),
        (plan.CONSTRAINTS, ["constraints.lp"]),
    ],
)
def test_each_group_is_all_that_its_programs_include(group, programs):
    assert {Path(path).name for path in Library().texts(programs)} == group


def test_every_row_rests_on_shipped_files_and_is_documented():
    manual = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    for method in Method:
        assert method.value.rests_on
        assert all((ROOT / "encodings" / name).is_file() for name in method.value.rests_on)
        assert f"`{method.name}`" in manual


@pytest.mark.parametrize(
    ("files", "memoryless"),
    [
        (UPGRADES, True),
        (extended("flips.lp", ":- flips(a,t), at(b,x,t-1), not at(c,x,t)."), True),
        (extended("flips.lp", "busy(t) :- 2 { flips(X,t) }. :- busy(t)."), True),
        (
            extended(
                "flips.lp", "upward(X,W,V,t) :- free(X), domain(X,W), domain(X,V). free(X) :- dear(X), not fixed(X)."
            ),
            True,
        ),
        (extended("flips.lp", "#program base. { keen }. #program step(t). :- flips(a,t), keen."), False),
        (extended("flips.lp", "#program base. keen :- not idle. idle :- not keen."), False),
        (extended("flips.lp", "used(X) :- flips(X,t)."), False),
        (edited("flips.lp", "upward(", "step_up("), True),
        (extended("flips.lp", ":- flips(X,t), flips(X,t-1)."), False),
        (extended("flips.lp", ":- flip(X,W,t), at(X,W,t-2)."), False),
        (extended("flips.lp", ":- flip(X,W,t), at(X,W,0)."), False),
        (extended("flips.lp", ":- flips(a,t), flips(b,_)."), False),
        (extended("flips.lp", "upward(a,x,y,t) :- t > 2."), False),
        (extended("flips.lp", "upward(X,W,V,t) :- season(t,X,W,V)."), False),
        (extended("flips.lp", ":- flip(X,W,t), start(X,W)."), False),
        (extended("flips.lp", ":- flip(X,W,t), not goal(X,W)."), False),
        (extended("flips.lp", "#program base. :- flips(a,2)."), False),
        (edited("dominance.lp", "away(X,t) :- active(X), goal(X,V), not at(X,V,t).", ""), False),
    ],
)
def test_flips_are_memoryless_only_if_a_sweep_reads_nothing_but_the_outcome_before(files, memoryless):
    mine(files)
    assert has_memoryless_flips(Library("mine"), ["dominance.lp"]) == memoryless


def test_subsumes_refuses_changed_flips_and_choose_says_that_they_play_no_part():
    assert "takes no others" in qpref("subsumes", "seats.lp", "seats.lp", *mine(UPGRADES), code=2).stderr
    with pytest.warns(q.InputWarning, match="flips.lp plays no part"):
        q.Chooser(q.load(INSTANCES / "chain.qpref"), q.Options(encodings="mine"))


def test_a_value_that_only_the_encodings_forbid_is_blamed_on_them():
    banned = {"outcomes.lp": shipped("outcomes.lp") + ":- value(meal,hot)."}
    words = qpref("explain", "seats.lp", *mine(banned)).stdout
    assert "hot     your encodings" in words
    assert "The constraints:" not in words
