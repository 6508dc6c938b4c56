"""Bad input gets one message with the file, the place and the cause. Large input that is good just works."""

# ruff: noqa: E501 (the table of messages reads best with one case a line)

import itertools
import json
import re

import pytest
from commands import write
from samples import SAMPLES, XCSP, query, read

import qpref_asp as q
from qpref_asp import limits

NET = "cp-net\nvariable main: meat, fish\nvariable wine: red, white\n"
CPR, TREE = NET.replace("cp-net", "cpr-net"), NET.replace("cp-net", "lp-tree")
JSON = '{"format": 1, "kind": "cp-net",\n"variables": {"a": ["x", "y"]}%s}'
NODES = JSON.replace("cp-net", "lp-tree") % ',\n"nodes": [%s]'
LP = "kind(cp_net).\ndomain(a,(x;y)).\n"
BOMB = '<!DOCTYPE x [\n<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><instance>&b;</instance>'

BAD = [
    ("net.qpref", NET + "wine: white > rde", '4:15: wine has no value "rde"; did you mean "red"?'),
    ("net.qpref", NET + "wine: red > white if mian = fish", '4:22: there is no variable "mian"; did you mean "main"?'),
    ("net.qpref", NET + "varaible soup: a", '4:1: a line can\'t begin with "varaible"; did you mean "variable"?'),
    ("net.qpref", NET + "wine: red >", "4:12: expected a name, but found the end"),
    ("net.qpref", NET + 'wine: "red', "4:7: this string is not closed"),
    ("net.qpref", NET + "variable wine: a", '4:10: the variable "wine" is repeated'),
    ("net.qpref", NET + "variable soup: é, e\u0301", '4:19: the value "é" is repeated'),
    ("net.qpref", NET + "wine: red > red", '4:13: the value "red" is repeated'),
    ("net.qpref", NET + "importance main > wine", "4:1: only a cpr-net or a cp-theory has importance"),
    ("net.qpref", NET + "format 2", "4:8: format 2 is newer"),
    ("net.qpref", NET + "constraint allow main, wine {\nmeat\n}", "5:1: this tuple has 1 value, but the scope has 2"),
    ("net.qpref", NET + "constraint " + "(" * 100_000, "limit of 20,000 levels of nesting"),
    ("net.qpref", NET.replace("cp-net", "cpnet"), '1:1: a word on its own names the kind, and "cpnet" is none; did'),
    ("net.qpref", "", "1:1: this file states no preference"),
    ("net.qpref", "constraint a = b", "give an instance, and this with --constraints"),
    (
        "net.qpref",
        NET + "wine: red > white\nwine: white > red if main = fish",
        "5:1: the statements `wine: red > white` and `wine: white > red if main = fish` contradict each other where main = fish",
    ),
    ("net.qpref", CPR + "wine: red > white if main = meat\nwine: white > red otherwise\nmain: meat > fish if wine = red\nmain: fish > meat otherwise", "main -> wine -> main"),
    ("net.qpref", CPR + "main: meat > fish\nwine: red > white if main = meat", "5:1: wine has no order where main = fish"),
    ("net.qpref", CPR + "importance main > wine\nimportance wine > main", "5:1: arcs and importance form a cycle"),
    ("net.qpref", TREE + "main: meat > fish", '4:1: the path that ends at node "main" leaves out wine'),
    ("net.qpref", TREE + "main: meat > fish\nwine: red > white\nmain: meat > fish", "6:1: a path names main twice"),
    ("net.qpref", TREE + "main: meat > fish\ncase meat {\nwine: red > white\n}", 'no branch for main = "fish"'),
    ("net.qpref", TREE + "main: meat > fish if wine = red\nwine: red > white", "4:1: main can't depend on wine"),
    ("net.qpref", TREE + "main: meat > fish\ngoto nowhere", '5:6: no node has the label "nowhere"'),
    ("net.qpref", TREE + "[n] main: meat > fish\n[n] wine: red > white", '5:2: the node id "n" is repeated'),
    ("net.json", JSON % ',\n"variables": {}', '3:1: the key "variables" is repeated'),
    ("net.json", JSON % ',\n"preferenses": []', '3:1: preferenses: unknown key "preferenses"; did you mean "preferences"?'),
    ("net.json", JSON % ', "preferences": [\n{"variable": "a", "order": ["x", "z"]}]', "3:34: preferences[0].order[1]: a"),
    ("net.json", JSON % ', "preferences": [{"variable": "a", "order": ["x"], "wen": {}}]', 'did you mean "when"?'),
    ("net.json", JSON % ', "constraints": [{"scope": ["a"], "allowed": [["x", "y"]]}]', "allowed[0]: this tuple has 2"),
    ("net.json", JSON % ', "constraints": [{"formula": "a = x and"}]', "formula: at column 10 of the formula: expected"),
    ("net.json", JSON % ', "constraints": [{"formula": "a = z"}]', 'constraints[0].formula: a has no value "z"'),
    ("net.json", JSON % ', "constraints": [{"scope": ["a"]}]', 'constraints[0]: a constraint has a "formula", or'),
    ("net.json", JSON % ', "nodes": []', 'the kind "cp-net" has no key "nodes"'),
    ("net.json", JSON % ";", "2:31: this is not JSON"),
    ("net.json", (JSON % "").replace('"y"', "1.5"), "variables.a: expected"),
    ("net.json", (JSON % "").replace('"y"', '"\\u001b[1m"'), 'the name "\\u001b[1m" has a control character'),
    ("net.json", (JSON % "").replace('"y"', '""'), "variables.a[1]: a name can't be empty"),
    ("net.json", (JSON % ', "new": 1').replace(": 1,", ": 2,"), "1:2: format: format 2 is newer"),
    ("net.json", NODES % '{"id": 1, "variable": "a"}, {"id": "1", "variable": "a"}', 'the node id "1" is repeated'),
    ("net.json", "[" * 100_000, "1:101: over the limit of 100 levels of nesting"),
    ("net.json", '{"constraints": []}', "give an instance, and this with --constraints"),
    ("net.lp", LP + "prefer(a,1,x,z).", '3:1: a has no value "z"'),
    ("net.lp", LP + "prefer(a,x,y).", "3:1: prefer(a,x,y): prefer takes 4 arguments"),
    ("net.lp", LP + "domain(b,é).", '3:10: the character "é" can only stand inside a string'),
    ("net.lp", LP + "domain(b,4294967297).", "3:10: 4294967297 doesn't fit"),
    ("net.lp", LP + "domain(b,x", "syntax error"),
    ("net.lp", LP + "{ domain(b,x) }.", "must ground to facts"),
    ("net.lp", LP + ":- value(a,x).", "3:4: an instance can't have rules over value/2"),
    ("net.lp", LP + "#script (python)\nopen('ran', 'w')\n#end.", "3:1: an ASP file can't run scripts"),
    ("net.lp", LP + "p(" * 100_000, "limit of 5,000 nested or chained terms"),
    ("net.lp", LP + "require(1,f). negation(f,f).", "contains itself"),
    ("net.lp", LP + "format(2).", "3:1: format 2 is newer"),
    ("net.xml", SAMPLES["net.xml"].replace("<PREFERENCE>", "<REGARDLESS-OF>cup</REGARDLESS-OF><PREFERENCE>"), "can't be regardless of cup"),
    ("net.xml", SAMPLES["net.xml"].replace("CONDITION>", "CONDITON>"), 'did you mean "CONDITION"?'),
    ("net.xml", query(), "this is a query"),
    ("net.xml", "<a>" * 100_000 + "</a>" * 100_000, "limit of 100 levels of nesting"),
    ("query.xml", query(kind="CONSISTENCY"), '2:1: a CONSISTENCY query has no outcomes'),
    ("query.xml", query().replace("big", "bug"), '10:1: cup has no value "bug"; did you mean "big"?'),
    ("net.json", JSON.replace('"y"', "1.5") % "", "2:15: variables.a: expected a name; write a number with a point in quotes"),
    ("net.lp", LP + "value(a,y).", "3:1: value(a,y): value/2 is the outcome"),
    ("net.lp", LP + "#program extra. forbidden(c).", "3:1: only the program part `base` is grounded"),
    ("rules.lp", "#const k = 1.\n#const k = 2.", "2:1: the constant k is already defined"),
    ("query.xml", query().replace("cup", "thé"), 'the variable "thé" is repeated'),
    ("rules.xml", BOMB, "2:1: XML entities are refused"),
    ("rules.xml", XCSP.replace("0..2", "0..2000000000"), "4:1: over the limit of 10,000 values in a domain"),
    ("rules.xml", XCSP.replace("café 0|café 1", "café 0 café|1"), '11:1: tuple 1 of relation "R" has 3 values'),
    ("rules.xml", XCSP.replace('name="n"', 'name="thé"'), '8:1: the variable "thé" is repeated'),
    ("rules.xml", XCSP.replace("thé n", "thé"), "15:1: the scope has 1 variable"),
    ("rules.xml", SAMPLES["net.xml"], "constraints in XML have XCSP's root"),
    ("rules.json", SAMPLES["net.json"], "this is an instance"),
    ("rules.qpref", SAMPLES["net.qpref"], "2:1: this belongs in an instance"),
    ("rules.lp", SAMPLES["net.lp"], "1:1: this is an instance"),
    ("rules.lp", "a.\n:- value(cup,big)\nb.", "3:1: syntax error"),
    ("rules.lp", "a.\n:- not value(cup,V).", "2:1: unsafe variables"),
    ("rules.lp", "#minimize { 1 : value(cup,big) }.", "can't have #minimize"),
    ("rules.lp", '#include "other.lp".', '1:1: "other.lp": can\'t read it'),
    ("rules.lp", "#include <incmode>.", "1:1: #include works only in a file, and takes the quoted name"),
    ("rules.lp", "#! %*\n:- value(size,é).", '2:15: the character "é"'),
    ("rules.lp", "a. %* %* *%", "1:4: this comment is not closed"),
    ("rules.lp", "asp 1 0 0\n1 0 0 0 0\n0\n", "1:1: this is aspif"),
    ("rules.lp", "{ a }.\n#preference(taste,cp){ a >> not a }.", "2:1: this is asprin's"),
    ("rules.lp", "a.\n:- value(cup,@f(1)).", "2:1: @f calls a script"),
    ("net.lp", LP + "#defined value/2.\n:- value(a,x).", "4:4: an instance can't have rules over value/2"),
    ("net.lp", LP + "".join(f":- p{i}." for i in range(30)) + "\n:- value(a,x).", "4:4: an instance can't have rules"),
]  # fmt: skip


@pytest.mark.parametrize(("name", "text", "message"), BAD, ids=[f"{name} {message[:50]}" for name, _, message in BAD])
def test_the_message(name, text, message, folder):
    with pytest.raises(q.InputError) as caught:
        read(name, write(name, text))
    assert re.match(rf"{name}:(\d+:\d+:)? ", str(caught.value))
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("limit", "name", "text"),
    [
        ("FILE_BYTES", "net.qpref", NET + "#" * 1000),
        ("DERIVED_FACTS", "net.lp", LP + "p(0). p(X+1) :- p(X)."),
        ("TABLE_ROWS", "net.qpref", "cp-net\n" + "".join(f"variable p{i}: 0, 1\nx: {i} > {i + 1} if p{i} = 1\n" for i in range(30))
         + f"variable x: {', '.join(map(str, range(31)))}"),
    ],
    ids=["file size", "endless rules", "table rows"],
)  # fmt: skip
def test_a_limit_is_named(limit, name, text, folder, monkeypatch):
    monkeypatch.setattr(limits, limit, 1000)
    with pytest.raises(q.InputError, match="over the limit of 1,000"):
        q.load(write(name, text))


@pytest.mark.parametrize("operator", ["and", "or", "->", "<->"])
def test_a_formula_of_10000_terms(operator):
    terms = ["main = meat"] * 9_999 + ["main = fish" if operator != "and" else "wine = white"]
    net = q.loads(NET + "main: meat > fish\nwine: red > white\nconstraint " + f" {operator} ".join(terms))
    expected = {"and": [("meat", "white")], "or": [("meat", "red")], "->": [("fish", "red")], "<->": []}[operator]
    assert [tuple(outcome.values()) for outcome in q.solve(q.loads(q.dumps(net, "json")))] == expected


def test_a_tree_10000_nodes_deep():
    names = [f"x{i}" for i in range(10_000)]
    nodes = [
        {"id": x, "variable": x, "preferences": [{"order": ["b", "a"]}]} | ({"children": {"a": y, "b": y}} if y else {})
        for x, y in itertools.zip_longest(names, names[1:])
    ]
    tree = q.loads(
        json.dumps({"format": 1, "kind": "lp-tree", "variables": {x: ["a", "b"] for x in names}, "nodes": nodes})
    )
    assert next(q.solve(q.reduce(q.loads(q.dumps(tree)), {"x9999": "a"}))) == dict.fromkeys(names[:-1], "b")


@pytest.mark.parametrize("overlapping", [False, True])
def test_a_rule_list_over_30_parents(overlapping):
    lines = ["cp-net", "variable x: a, b", "x: b > a otherwise"]
    for i in range(30):
        earlier = [] if overlapping else [f"p{j} = 0" for j in range(i)]
        lines += [f"variable p{i}: 0, 1", f"p{i}: 0 > 1", f"x: a > b if {' and '.join([*earlier, f'p{i} = 1'])}"]
    net = q.loads("\n".join(lines))
    assert len(net.tables["x"].rows) == 31
    best, other = next(q.solve(net)), next(q.solve(net, assume={"p29": "1"}))
    assert (best["x"], other["x"]) == ("b", "a")
    assert q.dominates(net, best, dict.fromkeys(best, "1") | {"x": "a"})
    assert q.check(net).warnings == ()


@pytest.mark.parametrize("name", ["rules.qpref", "rules.lp"])
def test_an_empty_constraint_file_gets_a_warning(tmp_path, name):
    (path := tmp_path / name).write_text("\n")
    with pytest.warns(q.InputWarning, match=f"{name}: it is empty"):
        read(name, path)
