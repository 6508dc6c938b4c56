"""Answers in a terminal: what leads, where lines break, and colour."""

import io
import re
import sys

import pytest
from commands import INSTANCES, qpref

import qpref_asp as q
from qpref_asp.cli.shared import pages
from qpref_asp.display.layout import Bad, Notice, Page, Table

CYCLIC = INSTANCES / "chain-cyclic.qpref"
CIRCLE = """cp-theory
variable a: 1, 2
variable b: 1, 2
a: 1 > 2 if b = 1
a: 2 > 1 if b = 2
b: 2 > 1 if a = 1
b: 1 > 2 if a = 2
"""
TIED = "cpr-net\nvariable a: 1, 2, 3\na: 1 = 2 > 3"


def test_a_large_answer_leads_with_what_was_lost(tmp_path):
    names = [f"x{i}" for i in range(100)]
    preferences = [q.Statement(x, ["a", "b"]) for x in names]
    net = q.CPRNet(dict.fromkeys(names, ("a", "b")), preferences, [names], constraints=[q.formula("x77 = b")])
    q.save(net, tmp_path / "large.json")
    brief, whole = (qpref("solve", tmp_path / "large.json", *more).stdout for more in [(), ["--all"]])
    assert re.findall(r"x\d+", brief) == ["x77", *names[:8]]
    assert "and 91 more (--all lists them)" in brief
    assert (sorted(re.findall(r"x\d+", whole)), whole.count("-----\n")) == (sorted(names), 2)
    assert re.findall(r"x\d+", str(q.explain(net)))[0] == "x77"


def test_each_outcome_is_shown_once_and_only_the_optimal_are_called_so():
    text = str(q.solve(q.load(INSTANCES / "commute.qpref"), 6, ranked=True))
    optimal, others = text.split("The Pareto set is complete, with 3 members.")
    assert [re.findall(r"(\d)\. ", part) for part in (optimal, others)] == [["2", "3"], ["4", "5", "6"]]
    assert "Pareto" not in others


def test_equivalent_outcomes_are_said_to_be():
    text = qpref("solve", "-", "-n", 0, stdin=CIRCLE).stdout
    assert (text.count("(equivalent to outcome"), "inconsistent" in text, "ruled out" in text) == (3, True, False)
    assert re.findall(r"Outcome (\d) \(equivalent", str(q.solve(q.loads(TIED)))) == ["2"]
    assert "equivalent" not in str(q.solve(q.load(INSTANCES / "commute.qpref"), ranked=True))


def test_losses_round_a_cycle():
    circle = str(q.explain(q.loads(CIRCLE)))
    assert "gives only an equivalent outcome" in circle
    assert "Every variable" not in circle
    assert "given all the others" in str(q.explain(q.loads(CIRCLE + "constraint a = 1 and b = 1")))


def test_check_says_each_thing_once():
    cyclic = str(q.check(q.load(CYCLIC)))
    assert "(inconsistent)" in cyclic
    assert "importance C > A" in cyclic
    assert "so matters more" not in cyclic
    assert "(totally ordered, with ties)" in str(q.check(q.loads(TIED)))
    text = qpref("check", INSTANCES / "commute.qpref", "--all").stdout
    pairs = re.findall(r"^  (\w+), (\w+)$", text, re.MULTILINE)
    assert sorted(pairs) == sorted(q.check(q.load(INSTANCES / "commute.qpref")).non_ordered_pairs)


@pytest.mark.parametrize("columns", range(30, 60, 7))
def test_lines_break_between_names(columns):
    items = ['colour="dark, red"', "日本語=x", "sold out", "a_long_name_indeed=1", "1,234"] * 5
    page = Page(columns=columns, names={"sold out"})
    for block in [", ".join(items), Table(["a", "b"], [["x", ", ".join(items)]])]:
        lines = list(page.lines([block]))
        assert max(map(len, lines)) <= columns
        assert [sum(line.count(item) for line in lines) for item in items[:5]] == [5] * 5


@pytest.mark.parametrize(("tty", "no_colour", "coloured"), [(True, "", True), (True, "1", False), (False, "", False)])
def test_colour(monkeypatch, tty, no_colour, coloured):
    screen = io.StringIO()
    screen.isatty = lambda: tty
    monkeypatch.setattr(sys, "stdout", screen)
    monkeypatch.setenv("NO_COLOR", no_colour)
    monkeypatch.setenv("TERM", "xterm")
    pages.show([Bad("No: [red]\x1b[2J"), Table(["a", "b"], [[Notice("long"), "x"]])])
    assert ("\x1b[1;31mNo" in screen.getvalue()) == coloured
    plain = re.sub(r"\x1b\[[\d;]*m", "", screen.getvalue()) if coloured else screen.getvalue()
    assert plain == "No: [red]\\u001b[2J\n  a     b\n  ----  -\n  long  x\n"
