"""Start-up is most of a small run, and it grows with each module. So these are all that `qpref solve` may load."""

import functools
import json
import subprocess
import sys

import pytest
from commands import INSTANCES

# Our modules, without `qpref_asp.`
EVERY_RUN = """
    api api.instances asp asp.backend asp.clauses asp.feasibility asp.formula_clauses asp.ground asp.library
    asp.merging asp.messages asp.settings asp.solver asp.table_clauses asp.terms budget cli cli.process cli.shared
    cli.shared.listings cli.shared.parameters cli.shared.progress cli.shared.run cli.shared.terminal cli.solve
    errors formats formats.catalogues formats.common formats.files formats.notations formats.table formats.wishes
    limits model model.absences model.addends model.answers model.answers.base model.answers.solution
    model.checked_statements model.checked_tests model.columns model.columns.domains model.constraint_files
    model.constraints model.derived model.derived.aims model.derived.totals model.flips model.formulas model.graphs
    model.groups model.instance model.kinds model.kinds.net model.names model.nodes model.numbers model.options
    model.orders model.projection model.provenance model.questions model.sheets model.shown model.spelling
    model.spelling_out model.stages model.statements model.sums model.tables model.ties model.vocabulary
    model.weights reasoning reasoning.best reasoning.best.descent reasoning.best.long_search reasoning.best.paths
    reasoning.best.ranking reasoning.best.search reasoning.best.steering reasoning.doubts reasoning.engines
    reasoning.narrowing reasoning.plan reasoning.preparation reasoning.reasoner reasoning.solve
    reasoning.solve.details reasoning.solve.optimal reasoning.solve.outcomes source watch
"""
TEXT = """
    formats.text formats.text.arithmetic formats.text.conditions formats.text.declarations
    formats.text.formula_builder formats.text.formulas formats.text.grammar formats.text.line_builder
    formats.text.lines formats.text.orders formats.text.others formats.text.otherwise formats.text.parser
    formats.text.reader formats.text.syntax formats.text.tables formats.text.tokens formats.text.vocabulary
"""
JSON = """
    formats.json formats.json.reader formats.json.shapes formats.json.syntax
"""
WORDS = """
    cli.shared.pages cli.shared.word_listing display display.layout display.outcomes display.rows display.solution
"""
CPR_NET = """
    model.kinds.cpr_net
"""
PARETO = """
    model.kinds.cp_net reasoning.pareto reasoning.pareto.choice reasoning.pareto.members reasoning.pareto.one_sweep
"""
UVL = """
    formats.feature_attributes formats.feature_tree formats.features formats.uvl formats.uvl.arithmetic
    formats.uvl.attributes formats.uvl.expressions formats.uvl.imports formats.uvl.lines formats.uvl.reader
    formats.uvl.references formats.uvl.sections formats.uvl.tabs formats.uvl.tree
"""
DIMACS = """
    formats.dimacs formats.dimacs.names formats.dimacs.reader formats.features
"""
XCSP = """
    formats.xcsp formats.xcsp.reader formats.xcsp.relations formats.xcsp.variables formats.xml_syntax
"""

# Others' modules. All that these import is allowed too, as it differs between systems and versions of Python.
LIBRARIES = "clingo, typer, msgspec, atexit, bisect, contextvars, fractions, gc, unicodedata"
JSON_LIBRARIES = LIBRARIES + ", json"
XML_LIBRARIES = JSON_LIBRARIES + ", xml.etree.ElementTree, xml.parsers.expat"

RUNS = {
    "text": ("wine.qpref", TEXT + CPR_NET + WORDS, LIBRARIES),
    "cp-net": ("figure-1.qpref", TEXT + PARETO + WORDS, LIBRARIES),
    "json": ("own.json --json", JSON + CPR_NET, JSON_LIBRARIES),
    "uvl": ("wishes.json --json -c rules.uvl", JSON + CPR_NET + UVL, JSON_LIBRARIES),
    "dimacs": ("wishes.json --json -c rules.dimacs", JSON + CPR_NET + DIMACS, JSON_LIBRARIES),
    "xcsp": ("wishes.json --json -c rules.xml", JSON + CPR_NET + XCSP, XML_LIBRARIES),
}
"""The arguments of each run, our modules that it loads besides those of every run, and the libraries."""

ADVICE = """`qpref solve {arguments}` now loads {modules}.
Each module costs a small run a third of a millisecond or more, and a library can cost a hundred times that.
- If this run has no use for it, import it inside the function that has, or under `if TYPE_CHECKING:` for annotations.
  To see what imports it, run the command as `python -X importtime -m qpref_asp solve ...`.
- If this run does need it, or you have split or renamed a module, add it to its list in tests/cli/test_start_up.py.
See "Start-up" in docs/architecture.md."""

SOLVE = """
import os, sys

def exit_with_modules(code, exit=os._exit):
    print(*sys.modules, file=sys.stderr, flush=True)
    exit(code)

os._exit = exit_with_modules
sys.argv.insert(1, "solve")
from qpref_asp.cli import main
main()
"""
RULES = {
    "rules.uvl": "features\n  shop\n    optional\n      a\n      b\nconstraints\n  a => !b\n",
    "rules.dimacs": "c 1 a\nc 2 b\np cnf 2 1\n-1 -2 0\n",
    "rules.xml": """<instance>
        <domains><domain name="D">true false</domain></domains>
        <variables><variable name="a" domain="D"/><variable name="b" domain="D"/></variables>
        <relations><relation name="R" arity="2" semantics="conflicts">true true</relation></relations>
        <constraints><constraint name="C" scope="a b" reference="R"/></constraints>
        </instance>""",
}


def write_inputs(folder):
    preferences = [{"variable": variable, "order": ["true", "false"]} for variable in "ab"]
    wishes = {"format": 1, "kind": "cpr-net", "preferences": preferences, "importance": [["a", "b"]]}
    own = wishes | {
        "variables": {variable: ["true", "false"] for variable in "ab"},
        "constraints": [{"scope": ["a", "b"], "forbidden": [["true", "true"]]}],
    }
    files = RULES | {"wishes.json": json.dumps(wishes), "own.json": json.dumps(own)}
    files |= {name: (INSTANCES / name).read_text(encoding="utf-8") for name in ("wine.qpref", "figure-1.qpref")}
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")


def modules_after(program, *arguments, cwd=None):
    """Return the modules that a program lists on standard error."""
    run = subprocess.run([sys.executable, "-c", program, *arguments], capture_output=True, text=True, cwd=cwd)
    assert run.returncode == 0, run.stderr
    return set(run.stderr.splitlines()[-1].split())


def packages(modules):
    return {module.partition(".")[0] for module in modules}


@functools.cache
def packages_behind(libraries):
    return packages(modules_after(f"import sys, {libraries}; print(*sys.modules, file=sys.stderr)"))


@pytest.mark.parametrize(("arguments", "own_modules", "libraries"), RUNS.values(), ids=RUNS)
def test_solve_loads_only_the_listed_modules(arguments, own_modules, libraries, tmp_path):
    write_inputs(tmp_path)
    loaded = modules_after(SOLVE, *arguments.split(), cwd=tmp_path)
    ours = {module.removeprefix("qpref_asp.") for module in loaded if module.startswith("qpref_asp.")}
    listed = set((EVERY_RUN + own_modules).split())

    added = sorted(ours - listed) + sorted(packages(loaded) - packages_behind(libraries) - {"qpref_asp"})
    assert not added, ADVICE.format(arguments=arguments, modules=", ".join(added))
    spared = sorted(listed - ours)
    assert not spared, f"`qpref solve {arguments}` no longer loads {', '.join(spared)}: take that off its list here."


def test_the_paper_engine_does_without_clingo():
    assert "clingo" not in modules_after(SOLVE, INSTANCES / "dinner.qpref", "--engine", "paper")
