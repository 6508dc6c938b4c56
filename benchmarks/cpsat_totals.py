"""OR-Tools CP-SAT on a problem that totals.py has written out. Prints the totals of each optimal outcome.

It doesn't import qpref, so that the peer is not charged for our start-up.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model


def optimal_totals(problem: dict[str, Any], workers: int) -> Iterator[list[int]]:
    """Yield the lexicographic minimum, and for a front the next that is better somewhere than all before, and so on."""
    model = cp_model.CpModel()
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = workers
    atoms = [model.new_bool_var("") for _ in range(problem["atoms"])]

    def weighted(terms: list[list[int]]) -> cp_model.LinearExpr:
        return cp_model.LinearExpr.weighted_sum([atoms[atom] for atom, _ in terms], [weight for _, weight in terms])

    for terms, most in problem["bounds"]:
        model.add(weighted(terms) <= most)
    totals = [weighted(terms) for terms in problem["totals"]]

    while True:
        trial = model.clone()
        best = []
        for total in totals:
            trial.minimize(total)
            if solver.solve(trial) != cp_model.OPTIMAL:
                return
            best.append(solver.value(total))
            trial.add(total == best[-1])
        yield best
        if not problem["front"]:
            return
        gains = [model.new_bool_var("") for _ in totals]
        for gain, total, value in zip(gains, totals, best, strict=True):
            model.add(total < value).only_enforce_if(gain)
        model.add_bool_or(gains)


if __name__ == "__main__":
    print(json.dumps(list(optimal_totals(json.loads(Path(sys.argv[1]).read_text()), int(sys.argv[2])))))
