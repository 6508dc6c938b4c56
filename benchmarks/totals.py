"""Races CP-SAT on totals: the fewest and the cheapest features, cost against worth, and the best sets of parts."""

import argparse
import json
import random
import re
import statistics
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import features
import measuring
from measuring import SCRATCH

import qpref_asp

LIMIT = 30
FEATURES = [300, 1_000, 5_000]
VALUED_FEATURES = 20
PARTS = [(2, 1_000), (3, 300), (4, 3_000)]
"""How many lists of parts there are, and how many rows each has."""

Terms = list[tuple[int, int]]
"""The peer's atoms, each with a weight."""


class Task(NamedTuple):
    """An instance's lines, and the same for the peer: `bounds` on sums of `atoms`, and `totals` to minimise."""

    name: str
    lines: list[str]
    atoms: int
    bounds: list[tuple[Terms, int]]
    totals: dict[str, tuple[int, Terms]]
    """By variable: 1 for `lowest` or -1 for `highest`, and the terms."""
    front: bool = False


def feature_tasks(size: int, rng: random.Random) -> Iterator[Task]:
    """Yield tasks on one generated feature model."""
    text = features.model(size, rng)
    file = f"{size}.uvl"
    (SCRATCH / file).write_text(text)
    bounds = list(feature_bounds(file, text))
    prices = [(feature, rng.randint(1, 100)) for feature in range(size)]
    worths = [(feature, rng.randint(1, 5)) for feature in rng.sample(range(size), VALUED_FEATURES)]
    lines = [f'use "{file}"', *attribute_lines("price", prices), *attribute_lines("worth", worths)]
    lines += ["let cost = sum(price)", "let worth = sum(worth)"]
    count = [(feature, 1) for feature in range(size)]

    yield Task(f"{size:,} features, fewest", [lines[0], "let size = count(true)"], size, bounds, {"size": (1, count)})
    yield Task(f"{size:,} features, cheapest", lines, size, bounds, {"worth": (-1, worths), "cost": (1, prices)})
    yield Task(f"{size:,} features, front", lines, size, bounds, {"worth": (-1, worths), "cost": (1, prices)}, True)


def attribute_lines(attribute: str, amounts: Terms) -> list[str]:
    return [f"attribute {attribute} of F{feature}: true = {amount}" for feature, amount in amounts]


def feature_bounds(file: str, text: str) -> Iterator[tuple[Terms, int]]:
    """Yield the root, the groups and the rules of a generated model as bounds on sums."""
    yield [(0, -1)], -1
    for group in qpref_asp.load(SCRATCH / file).constraints:
        if hasattr(group, "children"):
            parent, *children = (int(feature[1:]) for feature in (group.parent, *group.children))
            yield from (([(child, 1), (parent, -1)], 0) for child in children)
            yield [(parent, group.least), *((child, -1) for child in children)], 0
            yield [(child, 1) for child in children], group.most
    for rule in re.findall(r"F(\d+) => F(\d+) \| !F(\d+)", text):
        yield list(zip(map(int, rule), (1, -1, 1), strict=True)), 1


def part_task(lists: int, rows: int, rng: random.Random) -> Task:
    """Return the choice of a row from each list under a budget. With up to three lists it asks for a whole front."""
    lines = []
    bounds: list[tuple[Terms, int]] = []
    totals = {}
    cost: Terms = []
    for number in range(lists):
        grades = [rng.randint(1, 12) for _ in range(rows)]
        prices = [round(grade * rng.uniform(20, 60)) for grade in grades]
        table = [f"part {row},{grade},{price}" for row, (grade, price) in enumerate(zip(grades, prices, strict=True))]
        (SCRATCH / f"{rows}-{number}.csv").write_text("\n".join(["name,grade,price", *table]))
        lines.append(f'use "{rows}-{number}.csv" as p{number}')
        atoms = range(number * rows, (number + 1) * rows)
        bounds += [([(atom, 1) for atom in atoms], 1), ([(atom, -1) for atom in atoms], -1)]
        cost += zip(atoms, prices, strict=True)
        if number < 2 or lists > 3:
            totals[f"p{number}.grade"] = (-1, list(zip(atoms, grades, strict=True)))
    budget = 150 * lists
    lines += [f"let cost = {' + '.join(f'p{number}.price' for number in range(lists))}", f"constraint cost <= {budget}"]
    name = f"{lists} lists of {rows:,} parts, {'front' if lists <= 3 else 'best'}"
    return Task(name, lines, lists * rows, [*bounds, (cost, budget)], totals | {"cost": (1, cost)}, lists <= 3)


def ours(task: Task) -> tuple[measuring.Run, list[list[int]] | None]:
    """Return a run of `qpref solve`, and the totals that it found, as the peer gives them."""
    lines = [*task.lines, *(f"{x}: {'lowest' if sign > 0 else 'highest'}" for x, (sign, _) in task.totals.items())]
    if not task.front:
        lines += ["cpr-net", f"importance {' > '.join(task.totals)}"]
    (SCRATCH / "task.qpref").write_text("\n".join(lines))
    run, outcomes = measuring.solve({"instance": "task.qpref"}, 0 if task.front else 1, LIMIT)
    if outcomes is None:
        return run, None
    return run, sorted([sign * int(outcome[x]) for x, (sign, _) in task.totals.items()] for outcome in outcomes)


def peer(task: Task) -> tuple[float, Any]:
    """Return the time of CP-SAT with one worker or with two, whichever is less, and its answer if it has one."""
    totals = [[(atom, sign * weight) for atom, weight in terms] for sign, terms in task.totals.values()]
    problem = {"atoms": task.atoms, "bounds": task.bounds, "totals": totals, "front": task.front}
    (SCRATCH / "problem.json").write_text(json.dumps(problem))
    seconds, answer = float(LIMIT), None
    for workers in (1, 2):
        script = Path(__file__).resolve().with_name("cpsat_totals.py")
        run = measuring.timed([sys.executable, script, "problem.json", workers], seconds)
        if run.code == 0:
            seconds, answer = run.seconds, sorted(json.loads(run.output))
    return seconds, answer


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    rng = random.Random(parser.parse_args().seed)
    tasks = [task for size in FEATURES for task in feature_tasks(size, rng)]
    tasks += [part_task(lists, rows, rng) for lists, rows in PARTS]
    ratios = []
    for task in tasks:
        run, found = ours(task)
        seconds, expected = peer(task)
        assert None in (found, expected) or found == expected, f"the answers differ on {task.name}"
        ratios.append(seconds / run.seconds)
        size = "unanswered" if found is None else f"{len(found)} found"
        figures = f"qpref {run.seconds:5.2f} s {run.megabytes:4.0f} MB  CP-SAT {seconds:5.2f} s {ratios[-1]:5.1f}x"
        print(f"{task.name:30} {size:10} {figures}", flush=True)
    print(f"{statistics.geometric_mean(ratios):.1f}x CP-SAT, at least {min(ratios):.1f}x")


if __name__ == "__main__":
    main()
