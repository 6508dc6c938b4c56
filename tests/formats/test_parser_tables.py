"""The text format's parser comes from shipped tables, and nothing is written to get it."""

import subprocess
import sys

import lark
import pytest
from commands import INSTANCES

import qpref_asp as q
from qpref_asp.formats.text import grammar, tables

AGAIN = "make the tables again, as qpref_asp/formats/text/tables.py says"
WATCHED = """
import os, sys

def refuse_writing(event, arguments):
    if event == "os.mkdir" or (event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)):
        print(event, arguments[0])

sys.addaudithook(refuse_writing)
import qpref_asp as q
q.load(sys.argv[1])
q.formula("a = b")
"""


def automaton(saved, start):
    """Return each state's actions. Lark numbers states and rules by chance, so they are numbered by a walk here."""
    table = saved["data"]["parser"]["parser"]
    numbers = {table["start_states"][start]: 0}
    walk = list(numbers)
    states = []
    for state in walk:
        actions = {table["tokens"][token]: action for token, action in table["states"][state].items()}
        described = {}
        for token, (reduces, target) in sorted(actions.items()):
            if reduces:
                rule = saved["memo"][target["@"]]
                described[token] = [str(rule["origin"]["name"]), *(str(each["name"]) for each in rule["expansion"])]
                continue
            if target not in numbers:
                numbers[target] = len(walk)
                walk.append(target)
            described[token] = numbers[target]
        states.append(described)
    return states


def terminals(saved):
    entries = [each for each in saved["memo"].values() if each["__type__"] == "TerminalDef"]
    return {each["name"]: (each["pattern"]["value"], each["priority"]) for each in entries}


@pytest.mark.parametrize("start", tables.STARTS)
def test_the_shipped_tables_are_those_of_the_grammar(start):
    shipped, generated = tables.shipped(start), tables.generated(start)
    assert shipped is not None, AGAIN
    assert terminals(shipped) == terminals(generated), AGAIN
    assert automaton(shipped, start) == automaton(generated, start), AGAIN


def test_another_lark_builds_the_parser_in_memory(monkeypatch):
    expected = q.dumps(q.load(INSTANCES / "wine.qpref"))
    monkeypatch.setattr(lark, "__version__", "99.0.0")
    grammar._parser.cache_clear()
    assert tables.shipped("file") is None
    assert q.dumps(q.load(INSTANCES / "wine.qpref")) == expected
    grammar._parser.cache_clear()


def test_reading_text_writes_nothing():
    command = [sys.executable, "-B", "-c", WATCHED, INSTANCES / "wine.qpref"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == ""
