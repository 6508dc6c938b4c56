"""`choose` against every order of importance that the net and the answers allow."""

import itertools
import json
import random
import signal
import sys
from pathlib import Path

import brute
import pytest
from cases import Case
from commands import INSTANCES, ROOT, pigeons, qpref, refusal, start, write

import qpref_asp as q

pytestmark = pytest.mark.usefixtures("folder")

PARTY = INSTANCES / "party.qpref"
THREE = "".join(f"variable {x}: x, y\n{x}: x > y\n" for x in "abc")
ON_THE_BOAT = {
    "place": "boat", "day": "friday", "music": "band", "food": "pizza", "cake": "chocolate", "invitations": "cards"
}  # fmt: skip


def unfinished(seed):
    """A random net with little importance left, in which some first choices clash."""
    rng = random.Random(seed)
    extras = {name: rng.random() < 0.3 for name in ("ties", "auxiliary", "awkward")}
    extras |= rng.choice([{}, {}, {"numbers": True, "awkward": False, "auxiliary": False}, {"rules": True}])
    case = Case(rng, "cpr-net", size=5, constraints=rng.randrange(2), **extras)
    case.data["importance"] = [chain[:2] for chain in case.data["importance"] if rng.random() < 0.2]
    case.preferences = brute.Preferences(case.data)
    free, stated = [x for x, values in case.variables.items() if len(values) > 1], case.preferences.stated
    pairs = [(x, y) for x, y in itertools.combinations(free, 2) if not {(x, y), (y, x)} & stated]
    for number, pair in enumerate(rng.sample(pairs, min(4, len(pairs)))):
        if best := case.best():
            scope = dict.fromkeys([*pair, *rng.sample(free, rng.random() < 0.3)])
            clash = {x: best[0][x] for x in scope}
            case.data["constraints"].append({"scope": list(clash), "forbidden": [list(clash.values())]})
            case.checks[f"clash {number}"] = lambda outcome, clash=clash: not clash.items() <= outcome.items()
    return case


def respects(order, pairs):
    return all(order.index(more) < order.index(less) for more, less in pairs)


def winners(case, assume):
    """For each order that the net allows, its best feasible outcomes: several if they are tied."""
    net = case.preferences
    allowed = [outcome for outcome in case.feasible() if assume.items() <= outcome.items()]
    ranks = {brute.key(o): dict(zip(net.sequence, net.rank(o), strict=True)) for o in allowed}
    found = {}
    for order in (order for order in itertools.permutations(case.variables) if respects(order, net.stated)):
        keys = {outcome: [rank[x] for x in order] for outcome, rank in ranks.items()}
        least = min(keys.values(), default=None)
        found[order] = frozenset(outcome for outcome in keys if keys[outcome] == least)
    return found


def swaps(orders, first, second):
    """The winners before and after each swap of these two as neighbours."""
    for order in (order for order in orders if (first, second) in itertools.pairwise(order)):
        swapped = tuple({first: second, second: first}.get(x, x) for x in order)
        if swapped in orders:
            yield orders[order], orders[swapped]


def hold_to_definition(seed):
    case = unfinished(seed)
    options = q.Options(shortcuts=seed % 3 > 0)
    assume = {x: case.rng.choice(case.variables[x]) for x in case.rng.sample(list(case.variables), seed % 4 == 0)}
    chooser = q.Chooser(case.load(), options, assume=assume)
    orders = winners(case, assume)
    truth = case.rng.choice(list(orders))
    while question := chooser.question:
        one, other = map(brute.key, chooser.at_stake)
        assert any(a != b and one in a and other in b for a, b in swaps(orders, *question))
        more, less = sorted(question, key=truth.index)
        if case.rng.random() < 0.4:
            chooser.answer(less)
            assert chooser.question != question
            chooser.undo()
            assert chooser.question == question
        chooser.answer(more)
        orders = {order: best for order, best in orders.items() if respects(order, [(more, less)])}
    (best,) = set(orders.values())
    assert brute.key(chooser.outcome) in best if best else chooser.outcome is None
    assert q.Chooser(chooser.net(), options, assume=assume).question is None
    return chooser.answered


@pytest.mark.filterwarnings("ignore::qpref_asp.InputWarning")
def test_every_question_can_change_the_outcome_and_no_other_could():
    asked = [hold_to_definition(seed) for seed in range(60)]
    assert sum(asked) > 30


def test_the_outcome_is_never_guessed():
    chooser = q.Chooser(q.load(PARTY))
    with pytest.raises(q.InputError, match="still depends"):
        _ = chooser.outcome
    with pytest.raises(q.InputError, match="expected"):
        chooser.answer("cake")
    with pytest.raises(q.TimeLimitError):
        _ = q.Chooser(q.loads(pigeons()), time_limit=0.02).question


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("cp-net\nvariable a: x, y, z\na: x > y", "total orders"),
        ("variable a: x, y\nvariable b: x, y\na: x > y if b = x\nb: x > y if a = x", "no cycles"),
        (THREE + "a: x > y regardless of b", "no `regardless`"),
        (THREE + "importance a > b if c = x", "no conditional importance"),
        (THREE + "importance a > b\nimportance b > a", "no cycles"),
        ((INSTANCES / "dinner.qpref").read_text(encoding="utf-8"), "choose takes a CP-net"),
    ],
    ids=["partial", "cyclic", "regardless", "conditional", "circular", "tree"],
)
def test_other_kinds_are_refused(text, cause):
    with pytest.raises(q.InputError, match=cause):
        q.Chooser(q.loads(text))
    with pytest.raises(q.InputError, match=cause.replace("choose", "elicit")):
        q.Elicitation(q.loads(text))


def test_a_simple_theory_is_the_unfinished_net_with_its_chains():
    write("theory.qpref", "cp-theory\n" + THREE + "importance a > b\nconstraint not (a = x and b = x and c = x)")
    run = qpref("choose", "theory.qpref", "--json", stdin="b\n")
    asked, settled = map(json.loads, run.stdout.splitlines())
    assert sorted(asked["ask"]) == ["b", "c"]
    assert settled == {"outcome": {"a": "x", "b": "x", "c": "y"}}
    qpref("elicit", "theory.qpref", "-o", "net.json", stdin="c\nc\n")
    assert list(q.load("net.json").sequence) == ["c", "a", "b"]


def test_a_chooser_may_assume_a_column_that_no_preference_mentions():
    write("cars.csv", "name,size,speed,colour\nA,big,slow,red\nB,small,fast,blue\n")
    net = q.load(write("cars.qpref", 'use "cars.csv"\nsize: big > small\nspeed: fast > slow'))
    assert q.Chooser(net).question is not None
    assert q.Chooser(net, assume={"colour": "blue"}).outcome["size"] == "small"


@pytest.mark.parametrize("command", ["elicit", "choose"])
def test_saving_keeps_the_users_own_facts_or_refuses(command):
    net = "kind(cp_net). item(a;b). domain(X,(x;y)) :- item(X). prefer(X,X,x,y) :- item(X).\n"
    write("own.lp", net + 'price(a,3). note("Big one").')
    assert "note/1, price/2 would be lost" in qpref(command, "own.lp", "-o", "out.json", code=2).stderr
    assert not Path("out.json").exists()

    qpref(command, "own.lp", "-o", "out.lp", stdin="a\n")
    saved = Path("out.lp").read_text(encoding="utf-8").splitlines()
    assert {"price(a,3).", 'note("Big one").', "item(a).", "item(b)."} <= set(saved)

    for output in ("helped.json", "helped.lp"):
        qpref(command, write("helpers.lp", net), "-o", output, stdin="a\n")
        assert qpref("check", output).stderr == ""


def test_own_encodings_decide_or_are_doubted():
    Path("mine").mkdir()
    write("mine/rivals.lp", (ROOT / "encodings/rivals.lp").read_text() + "#program base. :- deciding(music).")
    assert q.Chooser(q.load(PARTY), q.Options(encodings="mine")).question is None
    Path("worst").mkdir()
    write("worst/lexicographic.lp", '#include "preferences.lp". #maximize { 1@-L,T,V : above(T,V), level(T,L) }.')
    with pytest.warns(q.InputWarning) as warned, pytest.raises(q.InputError, match="disagree"):
        _ = q.Chooser(q.load(PARTY), q.Options(encodings="worst")).question
    assert any("rivals.lp" in str(each.message) for each in warned)


def test_the_dialogue_shows_the_stakes_once_for_each_question():
    run = qpref("choose", PARTY, stdin="cake\n2\nundo\nplace\n")
    assert run.stdout.count("Either of these") == 3
    assert "[2] Which matters more, (1) place or (2) day?" in run.stdout
    assert "Settled by 1 answer" in run.stdout
    assert "Please answer" in run.stderr


def test_the_end_of_input_saves_answers_and_constraints():
    write("more.qpref", "constraint cake != chocolate")
    run = qpref("choose", PARTY, "-c", "more.qpref", "-o", "half.json", "--json", stdin="music\n", code=130)
    assert [*map(json.loads, run.stdout.splitlines())] == [{"ask": ["place", "music"]}, {"ask": ["place", "day"]}]
    run = qpref("choose", "half.json", "--json", stdin="place\n")
    assert json.loads(run.stdout.splitlines()[-1]) == {"outcome": ON_THE_BOAT | {"cake": "lemon"}}


def test_rules_that_no_instance_file_holds_are_left_out():
    run = qpref("choose", PARTY, "-c", write("rules.lp", ":- value(cake,lemon)."), "-o", "half.json", code=130)
    assert "qpref choose half.json -c rules.lp -o half.json" in run.stdout


def test_null_means_infeasible_and_never_unknown():
    assert qpref("choose", write("few.json", pigeons(2, "cp-net")), "--json").stdout == '{"outcome": null}\n'
    assert not qpref("choose", write("many.json", pigeons()), "--json", "--time-limit", 0.2, code=3).stdout


def test_a_bad_output_is_refused_before_the_first_question():
    assert "no folder" in refusal("choose", PARTY, "-o", "missing/out.json")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows can't send Ctrl-C to one process")
def test_ctrl_c_saves_the_answers():
    with start("choose", PARTY, "-o", "half.json", "--json") as process:
        process.stdout.readline()
        print("music", file=process.stdin, flush=True)
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 130
    assert q.load("half.json").importance == (("music", "place"),)
