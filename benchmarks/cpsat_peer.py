"""OR-Tools CP-SAT on a problem that best.py has written out. Prints the best outcome's values, or null.

It doesn't import qpref, so that the peer is not charged for our start-up.
"""

import itertools
import json
import sys
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

NO_PREPROCESSING = {
    "cp_model_presolve": False,
    "cp_model_probing_level": 0,
    "linearization_level": 0,
    "symmetry_level": 0,
}
SETUPS = {
    "steps": {"num_workers": 1},
    "steps, 2 workers": {"num_workers": 2},
    "steps, no presolve": {"num_workers": 1, **NO_PREPROCESSING},
    "fixed search": {"num_workers": 1, "search_branching": cp_model.FIXED_SEARCH, **NO_PREPROCESSING},
}


class Peer:
    def __init__(self, problem: dict[str, Any], setup: str) -> None:
        self.stages, self.model, self.solver = problem["stages"], cp_model.CpModel(), cp_model.CpSolver()
        self.sizes = problem["sizes"]
        self.variables = [self.model.new_int_var(0, size - 1, "") for size in self.sizes]
        for scope, allowed, rows in problem["tables"]:
            add = self.model.add_allowed_assignments if allowed else self.model.add_forbidden_assignments
            add([self.variables[x] for x in scope], rows)
        for name, value in SETUPS[setup].items():
            setattr(self.solver.parameters, name, value)

    def values(self, model: cp_model.CpModel) -> list[int] | None:
        if self.solver.solve(model) == cp_model.INFEASIBLE:
            return None
        return [self.solver.value(variable) for variable in self.variables]

    def step_by_step(self) -> list[int] | None:
        """Minimise each variable's rank in turn, unless the last solution already has its best value."""
        best, index = self.values(self.model), 0
        while best and index is not None:
            x, rows, following = self.stages[index]
            order = next(order for condition, order in rows if all(best[p] in values for p, values in condition))
            if (place := order.index(best[x])) > 0:
                trial = self.model.clone()
                trial.add_element(rank := trial.new_int_var(0, place, ""), order[: place + 1], self.variables[x])
                trial.minimize(rank)
                best = self.values(trial)
                assert best
            self.model.add(self.variables[x] == best[x])
            index = following[best[x]]
        return best

    def fixed_search(self) -> list[int] | None:
        """For a net: one search that branches on ranks, most important first."""
        ranks = [self.model.new_int_var(0, self.sizes[x] - 1, "") for x, _, _ in self.stages]
        for rank, (x, rows, _) in zip(ranks, self.stages, strict=True):
            parents = sorted({parent for condition, _ in rows for parent, _ in condition})
            table = [
                (*case, value, place)
                for condition, order in rows
                for case in itertools.product(*(dict(condition).get(p, range(self.sizes[p])) for p in parents))
                for place, value in enumerate(order)
            ]
            self.model.add_allowed_assignments([*(self.variables[each] for each in [*parents, x]), rank], table)
        self.model.add_decision_strategy(ranks, cp_model.CHOOSE_FIRST, cp_model.SELECT_MIN_VALUE)
        return self.values(self.model)


if __name__ == "__main__":
    peer = Peer(json.loads(Path(sys.argv[1]).read_text()), sys.argv[2])
    print(json.dumps(peer.fixed_search() if sys.argv[2] == "fixed search" else peer.step_by_step()))
