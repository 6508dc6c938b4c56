"""Asks one question of an instance. A `Reasoner` is faster for several, and takes `Options`."""

from qpref_asp.errors import InputError
from qpref_asp.model.answers.base import shown_outcome
from qpref_asp.model.answers.dominance import Comparison, Dominance, Subsumption
from qpref_asp.model.answers.explanation import Explanation
from qpref_asp.model.answers.report import Report
from qpref_asp.model.answers.solution import PossibleValues
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.lp_tree import LPTree
from qpref_asp.model.kinds.net import flip_net
from qpref_asp.model.names import Assignment, Choices, Outcome
from qpref_asp.model.questions import Question
from qpref_asp.reasoning.dominance.lexicographic import lexicographic_dominance
from qpref_asp.reasoning.dominance.ordering_test import ordering_failure
from qpref_asp.reasoning.narrowing import Where
from qpref_asp.reasoning.reasoner import Reasoner
from qpref_asp.reasoning.solve.outcomes import Outcomes
from qpref_asp.watch import Clock


def solve(
    instance: Instance,
    n: int = 0,
    *,
    assume: Choices | None = None,
    where: Where = None,
    ranked: bool = False,
    time_limit: float | None = None,
) -> Outcomes:
    """Return an iterator of up to `n` feasible outcomes that meet `assume` and `where`, or of all for 0.

    In a CPR-net or an LP-tree they come best first. Otherwise they are the optimal ones; if `ranked`, the rest follow.

    >>> import qpref_asp as q
    >>> wine = q.load("instances/wine.qpref")
    >>> next(q.solve(wine))
    {'main': 'meat', 'wine': 'white'}
    >>> next(q.solve(wine, assume={"wine": "red"}))
    {'main': 'fish', 'wine': 'red'}
    >>> next(q.solve(wine, where="main = fish or wine = red"))
    {'main': 'fish', 'wine': 'white'}
    """
    return Reasoner(instance).solve(n, assume=assume, where=where, ranked=ranked, time_limit=time_limit)


def options(
    instance: Instance, assume: Choices | None = None, *, where: Where = None, time_limit: float | None = None
) -> PossibleValues:
    """Return the values that each variable has in some feasible outcome that meets `assume` and `where`.

    >>> import qpref_asp as q
    >>> q.options(q.load("instances/wine.qpref"), {"main": "meat"})["wine"]
    ['white']
    """
    return Reasoner(instance).options(assume, where=where, time_limit=time_limit)


def dominates(
    instance: Instance,
    better: Assignment,
    worse: Assignment,
    *,
    shortest: bool = False,
    time_limit: float | None = None,
) -> Dominance:
    """Decide whether the first outcome is strictly better than the second, with evidence. Constraints play no part.

    >>> import qpref_asp as q
    >>> chain = q.load("instances/chain.qpref")
    >>> answer = q.dominates(chain, {"A": "a1", "B": "b1", "C": "c1"}, {"A": "a1", "B": "b2", "C": "c2"}, shortest=True)
    >>> answer.holds, [flip.value for flip in answer.flips]
    (True, ['b1', 'c1'])
    """
    return Reasoner(instance).dominates(better, worse, shortest=shortest, time_limit=time_limit)


def compare(
    instance: Instance,
    first: Assignment,
    second: Assignment,
    *,
    shortest: bool = False,
    time_limit: float | None = None,
) -> Comparison:
    """Decide whether the first outcome is better, worse, equal, equivalent or incomparable to the second.

    >>> import qpref_asp as q
    >>> wine = q.load("instances/wine.qpref")
    >>> q.compare(wine, {"main": "fish", "wine": "white"}, {"main": "meat", "wine": "white"}).relation
    'worse'
    """
    return Reasoner(instance).compare(first, second, shortest=shortest, time_limit=time_limit)


def explain(
    instance: Instance, assignment: Choices | None = None, *, where: Where = None, time_limit: float | None = None
) -> Explanation:
    """Answer "why not this?". With no assignment: why is there no outcome, or why is the best one no better?

    >>> import qpref_asp as q
    >>> answer = q.explain(q.load("instances/wine.qpref"), {"main": "meat", "wine": "red"})
    >>> answer.verdict, list(answer.conflict)
    ('infeasible', ['sold_out'])
    """
    return Reasoner(instance).explain(assignment, where=where, time_limit=time_limit)


def check(instance: Instance, *, time_limit: float | None = None) -> Report:
    """Report on feasibility, consistency, structure and likely slips. At the time limit, on what was found.

    >>> import qpref_asp as q
    >>> report = q.check(q.load("instances/wine.qpref"))
    >>> report.feasible, report.consistent, report.total_order
    (True, True, True)
    """
    return Reasoner(instance).check(time_limit=time_limit)


def subsumes(instance: Instance, other: Instance, *, time_limit: float | None = None) -> Subsumption:
    """Decide whether every dominance of `other`, which has the same variables, holds in `instance` too.

    >>> import qpref_asp as q
    >>> bool(q.subsumes(q.load("instances/chain-cpr.qpref"), q.load("instances/chain.qpref")))
    True
    """
    return Reasoner(instance).subsumes(other, time_limit=time_limit)


def may_dominate(instance: Instance, better: Assignment, worse: Assignment) -> bool:
    """Answer the ordering query, in linear time. False proves that `better` does not dominate `worse`.

    In an acyclic net it is False in at least one direction, so True means that `better` can be ranked above `worse`.

    >>> import qpref_asp as q
    >>> chain = q.load("instances/chain.qpref")
    >>> q.may_dominate(chain, {"A": "a2", "B": "b2", "C": "c2"}, {"A": "a1", "B": "b2", "C": "c1"})
    False
    """
    instance.require_finished()
    better, worse = instance.checked_outcome(better), instance.checked_outcome(worse)
    net = flip_net(instance)
    if net is None:
        return lexicographic_dominance(instance, better, worse).holds
    if better == worse:
        return False
    if net.are_tied(better, worse) and not net.cyclic_components:
        return False
    return ordering_failure(net, better, worse) is None


def forward_sweep(instance: Instance, given: Assignment | None = None) -> Outcome:
    """Return a best outcome with the given values, in linear time. Constraints play no part.

    >>> import qpref_asp as q
    >>> q.forward_sweep(q.load("instances/chain.qpref"), {"A": "a2"})
    {'A': 'a2', 'B': 'b2', 'C': 'c2'}
    """
    instance.require_preferences()
    return shown_outcome(instance.forward_sweep(instance.checked_assignment(given or {})), Question(instance))


def reduce(instance: Instance, assignment: Assignment) -> Instance:
    """Return the instance with some values fixed, in its constraints too. For a tree, this is the Reduced LP-tree.

    >>> import qpref_asp as q
    >>> list(q.reduce(q.load("instances/dinner.qpref"), {"B": "b1"}).variables)
    ['A', 'C']
    """
    from qpref_asp.model.restriction import restricted_instance

    return restricted_instance(instance, assignment)


def compatible(smaller: LPTree, tree: LPTree, *, time_limit: float | None = None) -> bool:
    """Decide whether, under some values of the variables that `smaller` lacks, `tree` orders outcomes as it does.

    >>> import qpref_asp as q
    >>> dinner = q.load("instances/dinner.qpref")
    >>> q.compatible(q.reduce(dinner, {"B": "b1"}), dinner)
    True
    """
    from qpref_asp.reasoning import compatible as compatibility

    if not (isinstance(smaller, LPTree) and isinstance(tree, LPTree)):
        raise InputError("compatibility is defined only between two LP-trees")
    for each in (smaller, tree):
        each.require_listed("compatibility can't be decided")
    return Clock(time_limit).run(lambda: compatibility.compatible(smaller, tree))
