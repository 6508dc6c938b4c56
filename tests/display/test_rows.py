"""The rows of spreadsheets, as Python prints them."""

from commands import INSTANCES, qpref, write

import qpref_asp as q


def test_print_shows_the_rows_as_the_command_does():
    path = INSTANCES / "flats.qpref"
    text = str(q.solve(q.load(path), ranked=True))
    assert f"{text}\n" == qpref("solve", path, "-n", 0, "--ranked").stdout
    optimal, others = text.split("\n\nNot optimal\n")
    assert "Cedar Walk 4" in optimal
    assert "Baker Row 11" in others


def test_a_preview_counts_outcomes_and_not_rows(folder):
    twins = [f"{name}{number},{number},{number}" for number in range(1, 15) for name in "ab"]
    write("parts.csv", "\n".join(["name,price,size", *twins]))
    parts = q.load(write("parts.qpref", 'use "parts.csv"\nprice: lowest\nsize: highest\n'))
    title, _head, _rule, *rows, blank, last = str(q.solve(parts)).splitlines()
    assert (title, len(rows), blank) == ("Pareto-optimal rows", 20, "")
    assert last == "These are the rows of the first 10 outcomes. The iterator gives those outcomes, and any others."
