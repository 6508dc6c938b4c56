"""A shortcut past the grounder: domains, tables, formulas and groups go to the solver as ground rules.

They mean what outcomes.lp, tables.lp, pairs.lp and formulas.lp say. But such constraints are ground already, and as
facts they take several times as long to load.
"""

import itertools
from collections.abc import Iterable, Sequence

from qpref_asp.asp.backend import GroundRules, Literals, Nogood
from qpref_asp.asp.formula_clauses import FormulaClauses, is_propositional
from qpref_asp.asp.solver import Solver
from qpref_asp.asp.table_clauses import TableClauses
from qpref_asp.model.constraints import Constraint, FormulaConstraint, PlainConstraint, RulesConstraint, TableConstraint
from qpref_asp.model.names import Domains, without
from qpref_asp.watch import checkpoint

_MOST_PAIRWISE = 20
"""Up to this many values exclude each other pair by pair. That is quicker to propagate than counting them."""


class Clauses:
    """The part of an instance that needs no facts: some `constraints`, by number, and some `variables`.

    The other variables are those that are `needed` by the encodings, and those of the other constraints.
    """

    def __init__(self, domains: Domains, numbered: Iterable[tuple[int, Constraint]], needed: Iterable[str]) -> None:
        self._domains = domains
        self.constraints: dict[int, PlainConstraint] = {}
        others: list[FormulaConstraint | RulesConstraint] = []
        for number, constraint in numbered:
            if isinstance(constraint, RulesConstraint):
                others.append(constraint)
            elif isinstance(constraint, TableConstraint) or is_propositional(constraint):
                self.constraints[number] = constraint
            else:
                others.append(constraint)
        grounded = set(needed)
        for constraint in others:
            grounded.update(domains if isinstance(constraint, RulesConstraint) else constraint.scope)
        self.variables = without(domains, grounded)
        self.are_everything = not others and not grounded
        """Do they leave nothing for the grounder?"""

    def add_to(self, solver: Solver, *, waivable: bool = False) -> dict[int, int]:
        """Give the solver these variables and constraints.

        If the constraints are `waivable`, each binds only under an activation literal. Return those by number.
        """
        if not self.constraints and not self.variables:
            return {}
        solver.values |= solver.literals("value", without(self._domains, self.variables))
        with solver.ground_rules() as rules:
            solver.values |= _value_literals(rules, self.variables)
            activations = {}
            if waivable:
                activations = dict(zip(self.constraints, rules.free_atoms(len(self.constraints)), strict=True))
            self._add_constraints(rules, solver.values, activations)
        return activations

    def _add_constraints(self, rules: GroundRules, values: Literals, activations: dict[int, int]) -> None:
        tables = TableClauses(rules, values, self._domains)
        formulas = FormulaClauses(rules, values)
        for number, constraint in self.constraints.items():
            checkpoint()
            if isinstance(constraint, TableConstraint):
                nogoods = tables.nogoods(constraint)
            else:
                nogoods = formulas.nogoods(constraint)
            if activations:
                nogoods = [(*nogood, activations[number]) for nogood in nogoods]
            rules.forbid(nogoods)


def _value_literals(rules: GroundRules, domains: Domains) -> Literals:
    """Return a literal for each value, such that each variable has exactly one.

    A variable of two values is a single atom, which is true for the first.
    """
    binary = [variable for variable, values in domains.items() if len(values) == 2]
    literals = {}
    for variable, atom in zip(binary, rules.free_atoms(len(binary)), strict=True):
        first, second = domains[variable]
        literals[variable] = {first: atom, second: -atom}
    for variable, values in domains.items():
        if variable not in literals:
            checkpoint()
            atoms = rules.free_atoms(len(values))
            rules.forbid(_exactly_one(rules, atoms))
            literals[variable] = dict(zip(values, atoms, strict=True))
    return literals


def _exactly_one(rules: GroundRules, atoms: Sequence[int]) -> list[Nogood]:
    """Return the nogoods that leave exactly one of the atoms true."""
    none = [-atom for atom in atoms]
    if len(atoms) <= _MOST_PAIRWISE:
        return [none, *itertools.combinations(atoms, 2)]
    return [none, [rules.at_least(2, atoms)]]
