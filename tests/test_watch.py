"""Time limits in the API."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from commands import pigeons, qpref, write

import qpref_asp as q

WINE = "instances/wine.qpref"


def test_a_script_that_catches_the_time_limit_exits_with_its_own_code():
    script = """if True:
        import atexit, sys, qpref_asp as q
        atexit.register(print, "tidy")
        rules = q.RulesConstraint("n(1..9000). p(f(X),g(Y,X)) :- n(X), n(Y). :- p(_,_), value(a,0).", "r")
        try:
            next(q.solve(q.CPNet({"a": ["0", "1"]}, [], constraints=[rules]), time_limit=0.4))
        except q.TimeLimitError:
            sys.exit(7)
    """
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)
    assert (run.returncode, run.stdout, run.stderr) == (7, "tidy\n", "")


def test_an_iterator_that_ran_out_of_time_never_looks_infeasible():
    outcomes = q.solve(q.loads(pigeons()), time_limit=0.2)
    for _ in range(3):
        with pytest.raises(q.TimeLimitError):
            next(outcomes, None)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a script on the PATH")
def test_the_time_limit_covers_graphviz(folder):
    Path(write("dot", f"#!{sys.executable}\nimport time\ntime.sleep(600)")).chmod(0o755)
    qpref("draw", WINE, "-o", "wine.svg", "--time-limit", 1, env=os.environ | {"PATH": str(folder)}, code=3)
    assert not Path("wine.svg").exists()
