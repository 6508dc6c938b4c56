"""From one improvement to all outcomes that the same move improves. Only the encodings are asked, never the tables.

A move gives some variables new values. An outcome is dominated if the move's flips work from it, and it is still
feasible afterwards. The first is found as a minimal set of assumptions. The second goes into the search as a twin
of the ground constraints that the move touches, so it is exact for sums and users' rules too.
"""

from collections.abc import Collection

from qpref_asp.asp import facts, library
from qpref_asp.asp.ground import Program
from qpref_asp.asp.solver import Solver
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import Assignment
from qpref_asp.model.options import Options
from qpref_asp.reasoning.best.search import Search

FLIP_SPARINGLY = ["--heuristic=Domain"]
_MOST_TWIN_ATOMS = 5_000


class Regions:
    def __init__(self, net: Net, search: Search, options: Options) -> None:
        self._net, self._search, self._options = net, search, options
        self._constraints = Program(search.solver.rules)
        self._critics: dict[int, _Critic] = {}
        self._infeasible: dict[frozenset[tuple[str, str]], int | None] = {}

    def exclude(self, activation: int, start: Assignment, end: Assignment, horizon: int) -> None:
        move = {variable: value for variable, value in end.items() if value != start[variable]}
        if (key := frozenset(move.items())) not in self._infeasible:
            self._infeasible[key] = self._infeasible_after(move)
        if (infeasible := self._infeasible[key]) is None:
            return
        if horizon not in self._critics:
            self._critics[horizon] = _Critic(self._net, horizon, self._options)
        if (avoided := self._critics[horizon].spoilers(start, move)) is not None:
            self._search.solver.forbid([activation, -infeasible, *(-self._search.literals[x][v] for x, v in avoided)])

    def _infeasible_after(self, move: Assignment) -> int | None:
        solver, literals = self._search.solver, self._search.literals
        true = -solver.false
        wanted = {atom: true if v == value else -true for x, value in move.items() for v, atom in literals[x].items()}
        wanted = {atom: truth for atom, truth in wanted.items() if atom > 0}  # two values may share one atom
        atoms = self._constraints.affected_by(wanted)
        if len(atoms) > _MOST_TWIN_ATOMS or not self._constraints.is_determined(atoms):
            return None
        with solver.backend() as backend:
            return self._constraints.twin(backend, atoms, lambda atom: wanted.get(atom, atom))


class _Critic:
    """Makes the choices of one sequence of flips from any start, and says whether that fails."""

    def __init__(self, net: Net, horizon: int, options: Options) -> None:
        names, data = library.for_flips(net, "regions.lp"), facts.order_facts(net, options)
        self._planner = planner = Solver(names, data, options, defaults=FLIP_SPARINGLY, recorded=True)
        planner.ground_steps(horizon)
        self._before = net.before
        self._starts, self._targets = (planner.literals(name, net.variables) for name in ("start", "target"))
        self._solver = Solver(["queries.lp"], facts.domain_facts(net.variables), Options())
        self._values = self._solver.literals("start", net.variables)
        program, self._fails = Program(planner.rules), None
        shared = {atom: self._values[x][v] for x, own in self._starts.items() for v, atom in own.items()}
        with self._solver.backend() as backend:
            self._plan = {atom: backend.add_atom() for atom in program.choices if atom not in shared}
            backend.add_rule(list(self._plan.values()), choice=True)
            if program.is_determined(program.atoms):
                self._fails = program.twin(backend, program.atoms, (shared | self._plan).__getitem__, whole=True)

    def spoilers(self, start: Assignment, move: Assignment) -> list[tuple[str, str]] | None:
        """Values such that the move's flips work from every outcome that has none of them."""
        question = [
            self._planner.literal("horizon", self._planner.steps),
            *(self._starts[x][v] for x, v in start.items()),
        ]
        question += [atom if move.get(x) == v else -atom for x, own in self._targets.items() for v, atom in own.items()]
        plan = self._planner.find(
            question, lambda model: [c if model.is_true(a) else -c for a, c in self._plan.items()]
        )
        if plan is None or self._fails is None:
            return None
        others = {-atom: (x, v) for x, own in self._values.items() for v, atom in own.items() if v != start[x]}

        def suffice(avoided: Collection[int]) -> bool:
            return not self._solver.satisfiable([*plan, *avoided, self._fails or 0])

        # The move's neighbours in the net are a good guess. The solver's own core would name every variable.
        near = {*move, *(parent for variable in move for parent in self._before[variable])}
        if not suffice(avoided := [each for each in others if others[each][0] in near]) and not suffice(
            avoided := list(others)
        ):
            return None
        for literal in list(avoided):
            if suffice(rest := [each for each in avoided if each != literal]):
                avoided = rest
        return [others[literal] for literal in avoided]
