"""Shorthand is paid for before it is spelled out, and long input is read rightly.

The sizes are such that reading would hang, or run out of memory, if a limit came late or a reader were quadratic.
"""

# ruff: noqa: E501 (the table of inputs reads best with one case a line)

import gzip
import itertools
import json
import random
import re
import warnings
from fractions import Fraction

import pytest
from commands import write

import qpref_asp as q
from qpref_asp import limits
from qpref_asp.asp.constraint_facts import CompactFacts
from qpref_asp.asp.sum_facts import LadderSums
from qpref_asp.formats.assignments import parse_assignment, parse_choices
from qpref_asp.model.vocabulary import Vocabulary

WISH = "variable wish: yes, no\nwish: yes > no\n"
WIDE = WISH + "variable x: 1..9999\nvariable p: 0..2000\n"
LP = "kind(cp_net). domain(a,(x;y)).\n"
TREE = "features\n\tRoot%s\n\t\toptional\n\t\t\tA\n\t\t\tB\n"
pytestmark = pytest.mark.usefixtures("folder")


def many(pattern, n, separator=""):
    """The pattern n times, with $ for its number and @ for the next."""
    return separator.join(pattern.replace("$", str(i)).replace("@", str(i + 1)) for i in range(n))


def load(files):
    """The first file as an instance, or if it is named `c.*`, as the constraints of a small one."""
    paths = [write(name, content) for name, content in files.items()]
    return q.load(write("a.qpref", f'{WISH}use "{next(iter(files))}"') if next(iter(files))[:2] == "c." else paths[0])


def xcsp(variables, values, constraints, definitions=""):
    declared = many('<variable name="v$" domain="D"/>', variables)
    head = f'<domains><domain name="D">1..{values}</domain></domains><variables>{declared}</variables>'
    return {"c.xml": f"<instance>{head}{definitions}<constraints>{constraints}</constraints></instance>"}


def on(variables, reference):
    return f'<constraint name="rule" scope="{many("v$", variables, " ")}" reference="{reference}"/>'


def relation(tuples):
    return f'<relations><relation name="R" semantics="supports">{tuples}</relation></relations>'


def predicate(body):
    expression = f"<expression><functional>{body}</functional></expression>"
    return f'<predicates><predicate name="P"><parameters>int X int Y</parameters>{expression}</predicate></predicates>'


BINARY = WISH + many("variable v$: a, b\n", 2000)
LOWEST = {"format": 1, "kind": "cp-net", "variables": {"x": list(range(9999))}, "preferences": [{"variable": "x", "order": "lowest"}] * 2000}  # fmt: skip
TOO_MUCH = {
    "ranges": ({"a.qpref": many("variable v$: 1..9999\n", 5000) + WISH}, "a.qpref:201:10: .* all domains"),
    "ranges in one domain": ({"a.qpref": f"variable x: {many('1..9999', 10_000, ',')}\n{WISH}"}, "a.qpref:1:10: .* a domain"),
    "lowest": ({"a.qpref": WIDE + many("x: lowest if p = $\n", 2000)}, r"a.qpref:\d+:1: .* values that"),
    "lowest in JSON": ({"a.json": json.dumps(LOWEST)}, r"a.json:1:\d+: .* values that"),
    "the other values": ({"a.qpref": WIDE + many("x: @ > others if p = $\n", 2000)}, r"a.qpref:\d+:1: .* values that"),
    "partial orders": ({"a.qpref": WIDE + many("x: 9999 > @ if p = $\n", 2000)}, r"a.qpref:\d+:1: .* values that"),
    "a condition on its own variable": ({"a.qpref": WIDE + "x: lowest if x != 1"}, "a.qpref:5:1: .* statements"),
    "a sum in a condition": ({"a.qpref": WIDE + "wish: yes > no if x + p <= 9000"}, "a.qpref:5:16: .* values that"),
    "the other variables": ({"a.qpref": BINARY + "others: a > b\n" * 2000}, r"a.qpref:\d+:1: .* statements"),
    "a header": ({"c.cnf": "p cnf 2000000 0"}, "c.cnf:1:7: .* features"),
    "unused domains": ({"c.xml": "<instance><domains>" + many('<domain name="D$">$..9999</domain>', 5000) + "</domains></instance>"}, r"c.xml:1:\d+: .* values that"),
    "a shared domain": (xcsp(5000, 9999, ""), r"c.xml:1:\d+: .* all domains"),
    "wide wildcards": (xcsp(2000, 2, on(2000, "R"), relation("* " * 22 + "1 " * 1978)), r"c.xml:1:\d+: .* cells that"),
    "a shared relation": (xcsp(3, 30, on(3, "R") * 2000, relation("* * *")), r"c.xml:1:\d+: .* uses of relations"),
    "a long predicate": (xcsp(2, 2000, on(2, "P"), predicate("eq(X," + "mul(Y," * 50 + "Y" + ")" * 51)), r"c.xml:1:\d+: .* steps"),
    "a long product": (xcsp(2, 3, on(2, "P"), predicate("eq(X," + "mul(pow(Y,2000)," * 50 + "Y" + ")" * 51)), r"c.xml:1:\d+: .* bits in a product"),
    "all different": (xcsp(1000, 1000, on(1000, "global:allDifferent")), r"c.xml:1:\d+: .* allDifferent"),
    "default attributes": ({"c.xml": f'<!DOCTYPE instance [<!ATTLIST a b CDATA "{"x" * 100_000}">]><instance>{"<a/>" * 100_000}</instance>'}, "c.xml:1:21: .* bytes"),
    "pools": ({"a.lp": LP + f"p({many('(1;2)', 40, ',')})."}, r"a.lp:2:\d+: .* pools"),
    "pools in rules": ({"c.lp": f":- {many('p$(1;2)', 40, ',')}."}, r"c.lp:1:\d+: .* pools"),
    "constants": ({"a.lp": LP + many("#const c@ = (c$,c$).\n", 60)}, r"a.lp:\d+:1: .* terms"),
    "shared formulas": ({"a.lp": LP + "among(0,a,x). equivalence(N+1,N,N) :- N=0..15. require(1..5000,16)."}, "a.lp:2:48: .* terms"),
}  # fmt: skip
ADDING_UP = {
    "domains of files": ("TOTAL_VALUES", {"a.qpref": WISH + many('use "$.qpref"\n', 3)} | {f"{i}.qpref": f"variable v{i}: 1..9000" for i in range(3)}),
    "headers": ("EXPANDED_TERMS", {"a.qpref": WISH + many('use "$.cnf"\n', 3)} | {f"{i}.cnf": "p cnf 9000 0" for i in range(3)}),
    "one file again": ("EXPANDED_TERMS", {"a.qpref": WISH + 'use "b.qpref"\n' * 100, "b.qpref": "constraint wish = yes\n" * 20}),
    "cases": ("EXPANDED_TERMS", {"a.qpref": WISH + many("variable v$: a, b\n", 9) + f"wish: yes > no if {many('(v$ = a or v$ = b)', 9, ' and ')}\n" * 40}),
    "otherwise": ("OTHERWISE_CASES", {"a.qpref": WISH + many("variable v$: a, b\nvariable w$: a, b\n", 8) + many("wish: yes > no if v$ = a and w$ = a\n", 8) + "wish: no > yes otherwise\n" * 100}),
    "overlapping statements": ("SPLITTING_STEPS", {"a.qpref": "variable wish: yes, no\n" + many("variable v$: a, b\nvariable w$: a, b\n", 11) + many("wish: yes > no if v$ = a and w$ = a\n", 11)}),
    "exclusions": ("EXPANDED_VALUES", {"a.qpref": WIDE + "wish: yes > no if x != 1\n" * 3}),
    "importance over others": ("EXPANDED_VALUES", {"a.qpref": WISH + many("variable v$: a, b\n", 400) + many("v$: a > b\n", 200) + "others: a > b"}),
    "comparisons": ("SUMMED_VALUES", {"a.qpref": WIDE + "constraint x <= 5\n" * 3}),
    "sums of attributes": ("SUMMED_VALUES", {"c.uvl": TREE % "" + many("\t\t\tF$ {p 1}\n", 200) + "constraints\n" + "\tsum(p) > 1\n" * 100}),
    "cells in one line": ("SHEET_CELLS", {"c.csv": "a,b\n" + "," * 30_000}),
    "wildcards": ("EXPANDED_TUPLES", xcsp(2, 200, on(2, "R"), relation("* *"))),
    "missing cells": ("EXPANDED_TUPLES", {"a.lp": LP + "domain((b;c),1..90). allowed(1..3). scope(1..3,1,b). scope(1..3,2,c). cell(1..3,1,a,x)."}),
}  # fmt: skip


@pytest.mark.parametrize(("files", "message"), TOO_MUCH.values(), ids=TOO_MUCH)
def test_a_small_file_is_refused_before_it_is_spelled_out(files, message):
    with pytest.raises(q.InputError, match="over the limit") as raised:
        load(files)
    assert re.search(message, str(raised.value))


@pytest.mark.parametrize(("limit", "files"), ADDING_UP.values(), ids=ADDING_UP)
def test_expansions_that_are_each_within_a_limit_add_up(monkeypatch, limit, files):
    monkeypatch.setattr(limits, limit, 20_000)
    with pytest.raises(q.InputError, match="over the limit of 20,000") as raised:
        load(files)
    assert raised.value.file


def test_what_a_file_spells_out_is_free_and_each_load_starts_afresh(monkeypatch):
    monkeypatch.setattr(limits, "EXPANDED_VALUES", 0)
    monkeypatch.setattr(limits, "EXPANDED_TERMS", 0)
    text = f"variable x: {many('$', 100, ', ')}\nx: lowest\n{WISH}wish: yes > no if x = 1"
    for _ in range(10):
        assert len(q.loads(text).variables["x"]) == 100


def test_a_small_file_may_not_unpack_to_a_huge_one(tmp_path):
    (tmp_path / "c.cnf.gz").write_bytes(gzip.compress(b"\n" * 60_000_000))
    with pytest.raises(q.InputError, match="limit of 200 unpacked bytes for each packed one"):
        q.load(write("a.qpref", WISH), tmp_path / "c.cnf.gz")


def test_all_different_takes_one_fact_for_each_variable_and_value():
    write("c.xml", xcsp(60, 60, on(60, "global:allDifferent"))["c.xml"])
    net = q.loads(
        "cpr-net\nvariable v0: 1..60\nvariable v1: 1..60\nv0: lowest\nv1: lowest\nimportance v0 > v1",
        constraints="c.xml",
    )
    assert "".join(CompactFacts(net, LadderSums(net, as_sets=True))).count("amount(") == 60 * 60
    assert list(q.solve(net, 1)) == [{"v0": "1", "v1": "2"}]
    assert "rule" in str(q.explain(net, {"v0": "1", "v1": "1"}))


@pytest.mark.parametrize("seed", range(25))
def test_sums_over_large_domains_mean_what_they_say(seed):
    rng = random.Random(seed)
    domain = [str(number) for number in range(-2, 8)]
    terms = [(Fraction(rng.randint(-4, 9), 2), rng.choice("xy"), rng.choice([None, *domain])) for _ in range(5)]
    spelled = " + ".join(f"{float(factor)} * " + (f"[{x} = {v}]" if v else x) for factor, x, v in terms)
    bound, sign = rng.randint(-1, 3), rng.choice([1, -1])
    text = f"cp-net\nvariable x: -2..7\nvariable y: -2..7\nconstraint {spelled} {'<=' if sign > 0 else '>='} {bound}"
    outcomes = [{"x": x, "y": y} for x, y in itertools.product(domain, repeat=2)]

    def holds(outcome):
        total = sum(factor * (outcome[x] == v if v else int(outcome[x])) for factor, x, v in terms)
        return sign * total <= sign * bound

    net = q.loads(text)
    assert list(filter(net.constraints[0].holds, outcomes)) == list(filter(holds, outcomes))
    found = list(q.solve(net))
    assert [outcome for outcome in outcomes if outcome in found] == list(filter(holds, outcomes))


@pytest.mark.parametrize("seed", range(40))
def test_a_list_of_otherwise_ifs_gives_each_outcome_its_first_rule(seed):
    rng = random.Random(seed)
    rules = [{x: rng.sample("abc", rng.randint(1, 2)) for x in rng.choice(["p", "p", "pq", "q"])} for _ in range(5)]
    conditions = [" and ".join(f"{x} in {{{', '.join(own)}}}" for x, own in rule.items()) for rule in rules]
    lines = [f"x: {number} > others otherwise if {condition}" for number, condition in enumerate(conditions)]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # some rules never apply
        net = q.loads("\n".join(["variable p: a, b, c", "variable q: a, b, c", "variable x: 0..5", *lines, "x: 5 > others otherwise"]))  # fmt: skip
    for values in itertools.product("abc", repeat=2):
        given = dict(zip("pq", values, strict=True))
        first = next((n for n, rule in enumerate(rules) if all(given[x] in rule[x] for x in rule)), 5)
        assert [each.order[0] for each in net.preferences if each.applies(given)] == [str(first)]


def test_long_and_deep_conditions():
    listed = q.loads(WIDE + many("wish: yes > no otherwise if p = $\n", 2000))
    assert [each.when for each in listed.preferences[-2:]] == [{"p": "1998"}, {"p": "1999"}]
    nested = q.loads(WIDE + "wish: yes > no if p = 0" + many(" or (p = @", 2000) + ")" * 2000)
    assert len(nested.preferences) == 2002


def test_each_constraint_of_a_long_list_in_uvl_keeps_its_wording():
    net = load({"c.uvl": TREE % f" {{constraints [{'A => B, ' * 10_000}B | !A]}}"})
    assert [each.wording for each in net.constraints[-2:]] == ["A => B", "B | !A"]


def test_each_of_many_warnings_has_its_place():
    relations = many('\n<relation name="R$" nbTuples="2" semantics="supports">1</relation>', 5000)
    with pytest.warns(q.InputWarning) as caught:
        load(xcsp(1, 2, "", f"<relations>{relations}</relations>"))
    assert [str(each.message).split(":")[1] for each in caught] == list(map(str, range(2, 5002)))
    facts = load({"a.lp": LP + many("other$(x).\n", 2000)}).other_facts
    assert {each.name: each.place for each in facts} == {f"other{i}": f"{i + 2}:1" for i in range(2000)}


@pytest.mark.parametrize("name", ["a.qpref", "a.lp"])
def test_a_long_string_that_is_not_closed(name):
    with pytest.raises(q.InputError, match="1:1: this string is not closed"):
        load({name: '"' + '\\"' * 100_000})


def test_long_assignments():
    assert parse_assignment("x=a" + " " * 200_000 + "b , y = c") == {"x": "a" + " " * 200_000 + "b", "y": "c"}
    with pytest.raises(q.InputError, match="has no value"):
        parse_choices('x="a"' + " |  b " * 100 + '"', Vocabulary({"x": ("a", "b")}))
    assert parse_choices(many("x!=$", 9999, ","), Vocabulary({"x": tuple(map(str, range(10_000)))})) == {"x": ["9999"]}


@pytest.mark.parametrize(
    ("lines", "names"),
    [
        (["Editor", "Export hex", "bool"], ["Editor", "Export hex", "bool"]),
        (["A hidden_bool", "B choice_bool", "C nonbool 100"], ["A", "B", "C"]),
        (["Export hex tristate", 'B nonbool "two words"', "C\thidden_nonbool 0x10"], ["Export hex", "B", "C"]),
        (["A int", "B string", "C hex", "no variable has this number"], ["A", "B", "C"]),
        (["A bool", "B bool", "C"], ["A bool", "B bool", "C"]),
    ],
)
def test_types_in_dimacs_are_cut_only_if_every_name_has_one(lines, names):
    namings = "".join(f"c {number} {line}\n" for number, line in enumerate(lines, 1))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert list(load({"c.cnf": f"{namings}p cnf 3 0"}).auxiliary) == names
    assert any("types stay" in str(each.message) for each in caught) == (names[0] == "A bool")


@pytest.mark.parametrize(("word", "holds"), [("and", all), ("or", any)])
def test_a_long_condition_holds_where_it_says(word, holds):
    rng, size = random.Random(0), 40
    condition = many("v$ = a", size, f" {word} ")
    net = q.loads("variable wish: no, yes\n" + many("variable v$: a, b, c\n", size) + f"wish: yes > no if {condition}")
    for usual, odd_ones in itertools.product("ab", [0, 1, 1, 1, 2, size]):
        parents = {f"v{number}": usual for number in range(size)}
        parents |= {x: rng.choice("abc") for x in rng.sample(list(parents), odd_ones)}
        answer = q.dominates(net, parents | {"wish": "yes"}, parents | {"wish": "no"})
        assert answer.holds == holds(value == "a" for value in parents.values())
