"""encode, users' rules, and changed encodings."""

import re
import subprocess
import sys

import clingo
import pytest
from cases import Case, kinds, randoms
from commands import ROOT, qpref, qpref_json, refusal, write
from hypothesis import given
from hypothesis import strategies as st

import qpref_asp as q
from qpref_asp.asp import syntax
from qpref_asp.asp.includes import without_includes
from qpref_asp.asp.library import Library


def plain_clingo(program, *arguments):
    """The shown atoms of the last model, as clingo's own application would find it."""
    logged, models = [], []
    control = clingo.Control(list(arguments), logger=lambda _, message: logged.append(message))
    control.add(program)
    control.ground()
    control.solve(on_model=lambda model: models.append(model.symbols(shown=True)))
    assert not logged
    names = [
        [[a.string if a.type == clingo.SymbolType.String else str(a) for a in s.arguments] for s in m] for m in models
    ]
    return names[-1] if names else None


@given(randoms, kinds, st.booleans(), st.booleans(), st.booleans())
def test_plain_clingo_finds_the_best_outcome(rng, kind, auxiliary, rules, awkward):
    case = Case(rng, kind, auxiliary=auxiliary, rules=rules, awkward=awkward)
    model, best = plain_clingo(q.encode(case.load())), case.best()
    assert dict(model) in best[: None if kind == "cp-net" else 1] if best else model is None


@given(randoms, kinds, st.booleans())
def test_plain_clingo_decides_dominance(rng, kind, awkward):
    case = Case(rng, kind, awkward=awkward)
    better, worse = case.pair()
    model = plain_clingo(q.encode(case.load(), (better, worse), horizon=12))
    assert (model is not None) == case.preferences.dominates(better, worse)
    if model and kind == "cp-net":
        model.sort(key=lambda flip: (int(flip[2]), case.preferences.sequence.index(flip[0])))
        assert case.preferences.replays([q.Flip(x, value) for x, value, _ in model], better, worse)


@given(randoms, kinds)
def test_an_lp_instance_runs_with_the_encodings_as_they_are(rng, kind):
    case = Case(rng, kind)
    include = (ROOT / "encodings" / f"{kind.replace('-', '_')}.lp").as_posix()
    model, best = plain_clingo(f'#include "{include}".\n' + q.dumps(case.load(), "lp")), case.best()
    assert dict(model) in best[: None if kind == "cp-net" else 1] if best else model is None


def test_the_horizon_is_a_constant(folder):
    write("query.lp", qpref("encode", "instances/three-values.qpref", "X=x1,Y=y3", "X=x3,Y=y1").stdout)
    for horizon, verdict in [(2, "\nUNSATISFIABLE"), (3, "\nSATISFIABLE")]:
        command = [sys.executable, "-m", "clingo", "-c", f"horizon={horizon}", "query.lp"]
        run = subprocess.run(command, capture_output=True, text=True)
        assert (verdict in run.stdout, run.stderr) == (True, "")


def test_rules_warn_of_names_that_do_not_exist(folder):
    run = qpref("solve", "instances/wine.qpref", "-c", write("r.lp", 'a.\n:- value(wine,rde).\n:- value("main",fish).'))
    assert 'warning: r.lp:2:4: wine has no value "rde"; did you mean "red"?' in run.stderr
    assert 'r.lp:3:4: "main" never matches; write it as main' in run.stderr


def test_rules_warn_of_predicates_that_nothing_derives(folder):
    run = qpref("solve", "instances/wine.qpref", "-c", write("r.lp", "dear(red).\n:- value(wine,W), daer(W)."))
    assert "warning: r.lp:2:19: no rule derives daer/1" in run.stderr


def test_a_users_constant_and_predicates_touch_nothing_else(folder):
    rules = write("r.lp", "#const white = red. waived(1..9). domain(main,tofu). :- value(main,fish), not waived(1).")
    for extra in [[], ["--no-shortcuts"]]:
        assert qpref_json("solve", "instances/wine.qpref", "-c", rules, *extra)["outcomes"] == [
            {"main": "meat", "wine": "white"}
        ]


def test_arithmetic_on_a_name_gets_a_warning_and_a_sum_too_large_an_error(folder):
    run = qpref("solve", "instances/wine.qpref", "-c", write("r.lp", "a.\n:- #sum { V : value(_,V) } > 1."))
    assert re.fullmatch(r"warning: r.lp:2:1: part of this rule has no effect: .* the text \w+\n", run.stderr)
    dear = write("r.lp", ":- #sum { 2000000000,V : value(_,V) } > 2100000000.")
    assert "doesn't fit clingo's 32-bit integers" in refusal("solve", "instances/wine.qpref", "-c", dear)


@pytest.mark.parametrize("spelling", ["-c {}", "-c{}", "--const={}", "--const {}"])
def test_a_constant_reaches_asp_files_and_rewrites_no_name(spelling, folder):
    def best(*arguments, constant):
        return qpref_json("solve", *arguments, "--clingo", spelling.format(constant))["outcomes"][0]

    assert best("instances/switches.lp", constant="n=2") == {"1": "on", "2": "off"}
    rules = write("r.lp", "#const meat = tofu. :- value(main,meat).")
    assert best("instances/wine.qpref", "-c", rules, constant="meat=fish") == {"main": "meat", "wine": "white"}


def change(folder, name, old, new):
    text = (ROOT / "encodings" / name).read_text()
    assert old in text
    (folder / "mine").mkdir(exist_ok=True)
    write(folder / "mine" / name, text.replace(old, new))
    return ["--encodings", "mine"]


def test_a_changed_rule_changes_the_best_outcome(folder):
    mine = change(folder, "lexicographic.lp", "#minimize { 1@", "#maximize { 1@")
    assert qpref_json("solve", "instances/wine.qpref", *mine)["outcomes"] == [{"main": "fish", "wine": "red"}]


def test_a_changed_rule_changes_dominance(folder):
    question = ["dominates", "instances/chain.qpref", "A=a1,B=b1,C=c1", "A=a1,B=b1,C=c2"]
    mine = change(folder, "flips.lp", "} 1 :- active(X)", "} 0 :- active(X)")
    assert (qpref_json(*question)["dominates"], qpref_json(*question, *mine)["dominates"]) == (True, False)


def test_a_changed_rule_changes_what_a_constraint_means(folder):
    mine = change(folder, "formulas.lp", ":- require(C,F), not holds(F), not waived(C).", "")
    assert qpref_json("solve", "instances/wine.qpref", *mine)["outcomes"] == [{"main": "meat", "wine": "red"}]
    assert ":- require" not in qpref("encode", "instances/wine.qpref", *mine).stdout


def test_faults_in_encodings_and_options_are_named(folder):
    mine = change(folder, "outcomes.lp", "= 1", "= 0")
    assert "the encodings give main no value" in refusal("solve", "instances/wine.qpref", *mine)
    assert "doesn't define a constant" in refusal("solve", "instances/switches.lp", "--clingo=-c n")
    mine = change(folder, "tables.lp", "row(C,R) :- cell", "row(C,R) : - :- cell(")
    assert re.search(r"tables\.lp:10:\d+: syntax error", refusal("solve", "instances/wine.qpref", *mine))
    assert "no such folder" in refusal("solve", "instances/wine.qpref", "--encodings", "missing")
    assert "unknown option" in refusal("solve", "instances/wine.qpref", "--clingo=--frobnicate")


@pytest.mark.parametrize("passed", ["-t 2 --rand-freq=0.5", "--models=0 --enum-mode=brave --sign-def=pos"])
def test_clingos_options_pass_through_and_change_no_answer(passed, folder):
    run = qpref("solve", "instances/laptop.qpref", "-n", 9, f"--clingo={passed}", "--stats")
    assert run.stdout == qpref("solve", "instances/laptop.qpref", "-n", 9).stdout
    assert re.search(r"read .*\nground .*\nsolve .*\n.*\nprogram +[1-9].* rules\nconflicts", run.stderr)


def test_every_predicate_is_documented():
    manual = (ROOT / "encodings" / "README.md").read_text(encoding="utf-8")
    for path in (ROOT / "encodings").glob("*.lp"):
        assert f"`{path.name}`" in manual
        rules = re.sub(r"%.*|#program.*", "", path.read_text())
        assert [name for name in re.findall(r"\b([a-z_]+)\(", rules) if f"`{name}(" not in manual] == []


def test_the_shipped_includes_are_found_without_a_lexer_as_they_are_with_one():
    def programs(library, name):
        return [text.split() for text in library.texts([name]).values()]

    as_a_users_folder = Library(ROOT / "encodings")
    for name in as_a_users_folder.files:
        assert programs(Library(), name) == programs(as_a_users_folder, name)


@pytest.mark.parametrize("path", sorted((ROOT / "encodings").glob("*.lp")), ids=lambda path: path.name)
def test_an_encoding_starts_with_what_it_reads_and_defines(path):
    text = path.read_text(encoding="utf-8")
    reads, defines = re.search(r"% Reads:(.*)% Defines:(.*)", text.split("\n\n")[0], re.DOTALL).groups()
    statements = syntax.parse([(path.name, without_includes(text)[0])])
    atoms = [(name, derived) for each in statements for (name, _), _, derived in syntax.atoms(each.node)]
    defined = {name for name, derived in atoms if derived}
    assert defined <= set(re.findall(r"\w+", defines))
    assert {name for name, _ in atoms} - defined <= set(re.findall(r"\w+", reads))
