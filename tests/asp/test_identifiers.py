"""A user's encodings get the facts of an .lp instance under the identifiers that the file gave them."""

from pathlib import Path

import pytest
from changes import edited, extended, reasoner_under, shipped
from commands import qpref, write

import qpref_asp as q

pytestmark = [pytest.mark.usefixtures("folder"), pytest.mark.filterwarnings("ignore::qpref_asp.InputWarning")]

NET = "kind(cp_net). domain(a,(a1;a2)). domain(b,(b1;b2)). prefer(a,1,a1,a2). prefer(b,1,b1,b2).\n"
BEST, WORST = {"a": "a1", "b": "b1"}, {"a": "a2", "b": "b2"}
SOFT = {"formulas.lp": shipped("formulas.lp") + "#defined soft/1. waived(C) :- soft(C)."}
ONLY_WORST = [
    "require(ID,(f;g)). among(f,a,a2). among(g,b,b2).",
    "allowed(ID). cell(ID,1,a,a2). cell(ID,1,b,b2).",
    "conflict(ID,a,a1,b,(b1;b2)). conflict(ID,b,b1,a,a2).",
]


@pytest.mark.parametrize("constraint", ONLY_WORST)
@pytest.mark.parametrize("identifier", ["budget", "rule(7)", '"Big one"'])
def test_own_facts_can_name_a_constraint(constraint, identifier):
    text = NET + constraint.replace("ID", identifier)
    assert list(q.solve(q.loads(text))) == [WORST]
    assert q.explain(q.loads(text), BEST).conflict == (identifier.strip('"'),)
    with reasoner_under(SOFT, q.loads(f"{text} soft({identifier}).")) as reasoner:
        assert list(reasoner.solve()) == [BEST]


def test_a_constraint_keeps_its_number_unless_that_is_shared():
    two = NET + "require(FIRST,f). among(f,a,a2). require(20,g). among(g,b,b2). soft(20)."
    with reasoner_under(SOFT, q.loads(two.replace("FIRST", "10"))) as reasoner:
        assert list(reasoner.solve()) == [{"a": "a2", "b": "b1"}]
    shared = q.loads(two.replace("FIRST", "20"))
    assert [q.explain(shared, {x: BEST[x]}).conflict for x in "ab"] == [("#1",), ("#2",)]

    added = write("more.qpref", "constraint b = b2")
    clashing = q.loads(NET + "require(2,f). among(f,a,a2).", constraints=[added])
    assert [len(q.explain(clashing, {x: BEST[x]}).conflict) for x in "ab"] == [1, 1]
    assert q.explain(clashing, {"a": "a1"}).conflict != q.explain(clashing, {"b": "b1"}).conflict


@pytest.mark.parametrize("identifier", ["1", "yours"])
def test_own_facts_can_name_a_statement_also_after_elicit(identifier):
    write("net.lp", NET.replace("b,1,", f"b,{identifier},") + f"retired(b,{identifier}).")
    qpref("elicit", "net.lp", "-o", "saved.lp", stdin="a\n")
    saved = Path("saved.lp").read_text(encoding="utf-8")
    assert f"prefer(b,{identifier},b1,b2)." in saved
    with reasoner_under(extended("flips.lp", "blocked(X,S,t) :- retired(X,S)."), q.load("net.lp")) as reasoner:
        assert not reasoner.dominates(BEST, {"a": "a1", "b": "b2"})
        assert reasoner.dominates(BEST, {"a": "a2", "b": "b1"})


def test_conflicts_reach_a_changed_rule_for_them():
    without = edited("tables.lp", ":- conflict(C,X,V,Y,W), value(X,V), value(Y,W), not waived(C).", "")
    with reasoner_under(without, q.loads(NET + "conflict(c,a,a1,b,b1).")) as reasoner:
        assert list(reasoner.solve()) == [BEST]


@pytest.mark.parametrize("constraint", [
    "conflict(c,a,a1,b,b2). conflict(c,a,a2,b,b1).",
    "forbidden(c). cell(c,1,a,a1). cell(c,1,b,b2). cell(c,2,a,a2). cell(c,2,b,b1).",
])  # fmt: skip
def test_flips_may_read_the_constraints(constraint):
    through_feasible = extended(
        "flips.lp",
        """:- flip(X,_,t), flip(Y,_,t), X < Y.
        :- conflict(_,X,V,Y,W), at(X,V,t), at(Y,W,t).
        :- forbidden(C), cell(C,R,_,_), at(X,V,t) : cell(C,R,X,V).""",
    )
    with reasoner_under(through_feasible, q.loads(NET + constraint)) as reasoner:
        assert not reasoner.dominates(BEST, WORST)
        assert list(reasoner.solve()) == [BEST, WORST]
