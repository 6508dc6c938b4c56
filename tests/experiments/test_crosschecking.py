"""Cross-checks against other programs."""

import json
import math
import shlex
import subprocess
import sys
from pathlib import Path

import brute
import pytest
from commands import ROOT, qpref, qpref_json, refusal
from published import published_dominates


def peer(*words):
    return (subprocess.list2cmdline if sys.platform == "win32" else shlex.join)([sys.executable, *map(str, words)])


@pytest.mark.parametrize("seed", range(3))
def test_crosscheck_catches_algorithm_3_as_published(seed, folder):
    command = peer(ROOT / "tests" / "published.py")
    task = qpref_json("crosscheck", "--command", command, "--seed", seed, "-o", "small.jsonl", code=1)["disagreement"]
    question = task["better"], task["worse"]
    assert task["expect"] is brute.Preferences(task["instance"]).dominates(*question) is True
    assert not published_dominates(task["instance"], *question)
    assert math.prod(map(len, task["instance"]["variables"].values())) <= 27
    assert json.loads(Path("small.jsonl").read_text()) == task


def test_crosscheck_passes_a_right_program(folder):
    command = peer(ROOT / "examples" / "peer.py")
    assert qpref_json("crosscheck", "--command", command, "--count", 20) == {"checked": 20, "disagreement": None}


def test_crosscheck_shrinks_a_wrong_list_of_outcomes(folder):
    command = peer("-c", "import sys\nfor _ in sys.stdin: print('{\"outcomes\": []}', flush=True)")
    task = qpref_json("crosscheck", "--command", command, "--kind", "lp-tree", "--task", "solve", code=1)[
        "disagreement"
    ]
    assert (task["instance"]["kind"], len(task["instance"]["variables"])) == ("lp-tree", 1)
    assert qpref("batch", "disagreement.jsonl").stdout.endswith("1 matched, 0 mismatched\n")


@pytest.mark.parametrize(
    ("program", "cause", "patience"),
    [
        ("pass", "exited", 30),
        ("import time; time.sleep(60)", "stalled", 0.3),
        ("print('hello')", 'answered "hello"', 30),
    ],
)
def test_crosscheck_ends_when_the_program_misbehaves(program, cause, patience, folder):
    message = refusal("crosscheck", "--command", peer("-c", program), "--time-limit", patience)
    assert cause in message
    assert '"instance"' in message
