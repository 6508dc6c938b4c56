"""`options`, `explain` and `check` on files that only say what is possible."""

import pytest
from commands import qpref, qpref_json, refusal, write

import qpref_asp as q

pytestmark = pytest.mark.usefixtures("folder")
TABLE = "a,b\ntrue,true\nfalse,true\nfalse,false\n"
XCSP = """<instance><domains><domain name="D">true false</domain></domains>
<variables><variable name="a" domain="D"/><variable name="b" domain="D"/></variables>
<relations><relation name="R" arity="2" semantics="conflicts">true false</relation></relations>
<constraints><constraint name="C" scope="a b" reference="R"/></constraints></instance>"""
FEATUREIDE = """<featureModel><struct><and name="Root" mandatory="true"><feature name="a"/><feature name="b"/></and>
</struct><constraints><rule><imp><var>a</var><var>b</var></imp></rule></constraints></featureModel>"""
A_NEEDS_B = {
    "table.csv": TABLE,
    "rows.json": [{"a": "true", "b": "true"}, {"a": "false", "b": "true"}, {"a": "false", "b": "false"}],
    "model.uvl": "features\n    Root\n        optional\n            a\n            b\nconstraints\n    a => b\n",
    "model.xml": FEATUREIDE,
    "model.dimacs": "c 1 a\nc 2 b\np cnf 2 1\n-1 2 0\n",
    "problem.xml": XCSP,
    "rules.qpref": "variable a, b: true, false\nconstraint a -> b\n",
    "rules.json": {"variables": {x: ["true", "false"] for x in "ab"}, "constraints": [{"formula": "a -> b"}]},
    "uses.qpref": 'use "beside.csv"\nlet chosen = count(true)\n',
}


@pytest.mark.parametrize("name", A_NEEDS_B)
def test_only_questions_on_what_is_better_are_refused(name):
    write("beside.csv", TABLE)
    reasoner = q.Reasoner(q.load(write(name, A_NEEDS_B[name])))
    assert reasoner.options({"a": "true"})["b"] == ["true"]
    assert reasoner.explain({"a": "true", "b": "false"}).verdict == "infeasible"
    assert reasoner.explain({"a": "true"}).verdict == "feasible"
    assert reasoner.check().feasible
    for question in (reasoner.solve, reasoner.cycle, lambda: reasoner.compare({"a": "true"}, {"a": "false"})):
        with pytest.raises(q.InputError, match=rf"^{name}.*no preference"):
            question()


def test_the_commands():
    model = write("model.uvl", A_NEEDS_B["model.uvl"])
    assert qpref_json("options", model, "--assume", "b=false")["options"]["a"] == ["false"]
    assert "a => b" in qpref("explain", model, "a=true,b=false").stdout
    assert "with no preferences" in qpref("check", model).stdout
    assert 'use "model.uvl"' in refusal("solve", model)
