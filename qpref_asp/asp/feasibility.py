"""A solver over an instance's feasible outcomes."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

from qpref_asp.asp import facts
from qpref_asp.asp.clauses import Clauses
from qpref_asp.asp.library import Setup
from qpref_asp.asp.solver import Literals, Solver
from qpref_asp.asp.terms import name_of
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Condition


def feasibility_solver(
    instance: Instance,
    setup: Setup,
    names: Sequence[str] = ("constraints.lp",),
    more: Iterable[str] = (),
    *,
    warns: bool = True,
    needed: Collection[str] | None = None,
    **settings: Any,
) -> Solver:
    """The named encodings on the constraints and some `more` facts. It warns of doubtful arithmetic in ASP rules.

    If only some variables are `needed` as atoms of value/2, the others may be known only through `Solver.literals`.
    """
    probes = None
    if warns and facts.has_rules(instance):
        from qpref_asp.asp.arithmetic import Probes

        probes = Probes()
    clauses = clauses_of(instance, setup, instance.domains if needed is None else needed)
    data = [*facts.feasibility_facts(instance, setup, probes=probes, without=clauses), *more]
    solver = Solver(names, data, setup, users_rules=facts.has_rules(instance), **settings)
    if clauses:
        clauses.add_to(solver)
    if probes:
        values = {value for values in instance.domains.values() for value in values}
        probes.warn(solver.atoms, lambda text: name_of(text) in values)
    return solver


def clauses_of(instance: Instance, setup: Setup, needed: Iterable[str]) -> Clauses | None:
    """The part of the constraints that may go past the grounder."""
    return Clauses(instance.domains, enumerate(instance.constraints, 1), needed) if setup.ground_clauses else None


def inside(literals: Literals, region: Condition) -> list[int]:
    """Literals that together say that the values lie in the region."""
    found: list[int] = []
    for variable, values in region.items():
        own, kept = literals[variable], set(values)
        found += [own[kept.pop()]] if len(kept) == 1 else [-own[value] for value in own if value not in kept]
    return found
