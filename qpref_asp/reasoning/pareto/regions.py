"""From one improvement to all outcomes that the same move improves. Only the encodings are asked, never the tables.

A move gives some variables new values. An outcome is dominated if the move's flips work from it, and it is still
feasible afterwards. The first is found as a minimal set of assumptions. The second goes into the search as a twin
of the ground constraints that the move touches, so it is exact for sums and users' rules too.
"""

from collections.abc import Collection

from qpref_asp.asp import facts, library
from qpref_asp.asp.library import Library, Setup
from qpref_asp.asp.solver import Model, Solver
from qpref_asp.asp.twins import Program
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import Assignment
from qpref_asp.model.options import Options
from qpref_asp.reasoning.best.search import Search
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.plan import Plan

FLIP_SPARINGLY = ["--heuristic=Domain"]
"""Has clingo follow the encodings' `#heuristic`, which prefers few flips."""
_MOST_TWIN_ATOMS = 5_000
"""A larger twin would slow every later search by more than its region saves."""


class Regions:
    """Rules out regions of dominated outcomes in the search for candidates."""

    def __init__(self, engines: Engines) -> None:
        self._net = engines.net
        self._plan = engines.plan
        self._search = engines.get(Search)
        self._constraints = Program(self._search.solver.rules)
        self._preconditions: dict[int, _Preconditions] = {}
        self._infeasible: dict[frozenset[tuple[str, str]], int | None] = {}

    def exclude(self, activation: int, start: Assignment, end: Assignment, horizon: int) -> None:
        """Rule out all outcomes that the move from the start to the end improves, if they can be described."""
        move = {variable: value for variable, value in end.items() if value != start[variable]}
        key = frozenset(move.items())
        if key not in self._infeasible:
            self._infeasible[key] = self._infeasible_after(move)
        infeasible = self._infeasible[key]
        if infeasible is None:
            return
        if horizon not in self._preconditions:
            self._preconditions[horizon] = _Preconditions(self._net, horizon, self._plan)
        avoided = self._preconditions[horizon].values_to_avoid(start, move)
        if avoided is not None:
            flips_work = [-self._search.literals[variable][value] for variable, value in avoided]
            self._search.solver.forbid([activation, -infeasible, *flips_work])

    def _infeasible_after(self, move: Assignment) -> int | None:
        """Return an atom of the search that is false only if its outcome is still feasible after the move."""
        solver = self._search.solver
        false = solver.false
        wanted = {}
        for variable, new_value in move.items():
            for value, literal in self._search.literals[variable].items():
                if literal > 0:  # two values may share one atom, as a literal and its negation
                    wanted[literal] = -false if value == new_value else false
        atoms = self._constraints.affected_by(wanted)
        if len(atoms) > _MOST_TWIN_ATOMS or not self._constraints.is_determined(atoms):
            return None
        with solver.backend() as backend:
            return self._constraints.twin(backend, atoms, lambda atom: wanted.get(atom, atom))


class _Preconditions:
    """Finds from which starts the flips of a move work.

    The planner, which is regions.lp, finds flips for the move from one start. The checker has a twin of its ground
    rules that makes the same choices from any start, and an atom that says whether that fails.
    """

    def __init__(self, net: Net, horizon: int, plan: Plan) -> None:
        self._before = net.before
        encodings = [*library.for_flips(net, "regions.lp"), *plan.tie_pruning]
        data = facts.order_facts(net, plan.setup.library)
        self._planner = Solver(encodings, data, plan.setup, defaults=FLIP_SPARINGLY, recorded=True)
        self._planner.ground_steps(horizon)
        self._planner_starts = self._planner.literals("start", net.variables)
        self._targets = self._planner.literals("target", net.variables)

        self._checker = Solver(["queries.lp"], facts.domain_facts(net.variables), Setup(Options(), Library()))
        self._checker_starts = self._checker.literals("start", net.variables)
        starts: dict[int, int] = {}
        for variable, atoms in self._planner_starts.items():
            starts |= {atom: self._checker_starts[variable][value] for value, atom in atoms.items()}
        program = Program(self._planner.rules)
        self._fails = None
        with self._checker.backend() as backend:
            self._choices = {atom: backend.add_atom() for atom in program.choices if atom not in starts}
            """The checker's atom for each choice of the planner."""
            backend.add_rule(list(self._choices.values()), choice=True)
            if program.is_determined(program.atoms):
                self._fails = program.twin(backend, program.atoms, (starts | self._choices).__getitem__, whole=True)

    def values_to_avoid(self, start: Assignment, move: Assignment) -> list[tuple[str, str]] | None:
        """Return a minimal set of values such that the move's flips work from every outcome with none of them."""
        choices = self._choices_for(start, move)
        fails = self._fails
        if choices is None or fails is None:
            return None

        def suffice(avoided: Collection[int]) -> bool:
            return not self._checker.satisfiable([*choices, *avoided, fails])

        other_values: dict[int, tuple[str, str]] = {}
        for variable, atoms in self._checker_starts.items():
            other_values |= {-atom: (variable, value) for value, atom in atoms.items() if value != start[variable]}
        # The move's neighbours in the net are a good guess. The solver's own core would name every variable.
        near = set(move).union(*(self._before[variable] for variable in move))
        avoided = [literal for literal, (variable, _) in other_values.items() if variable in near]
        if not suffice(avoided):
            avoided = list(other_values)
            if not suffice(avoided):
                return None
        for literal in list(avoided):
            rest = [each for each in avoided if each != literal]
            if suffice(rest):
                avoided = rest
        return [other_values[literal] for literal in avoided]

    def _choices_for(self, start: Assignment, move: Assignment) -> list[int] | None:
        """Return the checker's assumptions for flips that make the move from this start."""
        question = [self._planner.literal("horizon", self._planner.steps)]
        question += [self._planner_starts[variable][value] for variable, value in start.items()]
        for variable, atoms in self._targets.items():
            question += [atom if move.get(variable) == value else -atom for value, atom in atoms.items()]

        def read(model: Model) -> list[int]:
            return [twin if model.is_true(atom) else -twin for atom, twin in self._choices.items()]

        return self._planner.find(question, read)
