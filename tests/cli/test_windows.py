"""What Windows needs, by simulation."""

import pickle
import subprocess
import sys
from pathlib import Path

from commands import write, write_tasks

import qpref_asp as q
from qpref_asp.experiments import batches, parcels, runner, workers

WINE = "instances/wine.qpref"


def test_on_windows_arguments_are_not_expanded(folder):
    write("dollars.qpref", 'cp-net\nvariable price: "$", "$$"\nprice: "$" > "$$"')
    script = """if True:
        import ntpath, os, types, typer.core, typer._click.utils
        typer.core.os = types.SimpleNamespace(**vars(os) | {"name": "nt"})
        os.path.expandvars = ntpath.expandvars
        from qpref_asp.cli import main
        main()
    """
    command = [sys.executable, "-c", script, "solve", "dollars.qpref", "--assume", "price=$$", "--json"]
    assert '"price": "$$"' in subprocess.run(command, capture_output=True, text=True).stdout


def test_a_task_travels_with_its_includes_and_without_paths(folder):
    Path("mine").mkdir()
    write("mine/lexicographic.lp", "")
    write("mine/data.lp", "gone(white).")
    rules = write("r.lp", '#include "mine/data.lp". :- value(wine,W), gone(W).')
    write_tasks("t.jsonl", [{"task": "solve", "instance": WINE, "constraints": [rules]}])
    (job,) = batches.read_jobs(folder / "t.jsonl", q.Options(encodings=Path("mine")), None)
    assert b"pathlib" not in (sent := pickle.dumps(parcels.Parcel(job)))
    Path("mine/data.lp").unlink()
    assert runner.Runner().run(pickle.loads(sent).job)["outcomes"] == [{"main": "fish", "wine": "red"}]


def test_a_worker_loads_clingo_before_a_thread_blocks_on_its_input():
    spy = "import sys, threading; threading.Thread.start = lambda _: sys.exit(5 + ('clingo' in sys.modules)); "
    assert subprocess.run([sys.executable, "-c", spy + workers._BOOT, "."], input="").returncode == 6
