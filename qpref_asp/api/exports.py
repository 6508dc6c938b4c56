"""Turns an instance into something for another tool: a program for clingo, CNF, PDDL, a picture or a graph."""

from typing import TYPE_CHECKING, Any

from qpref_asp import limits
from qpref_asp.errors import warn
from qpref_asp.model.derived.totals import never_listed
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import flip_net
from qpref_asp.model.listing import values_in, with_listed_totals
from qpref_asp.model.names import Assignment, Choices
from qpref_asp.model.options import Options
from qpref_asp.model.outcome_graph import all_outcomes, count_outcomes
from qpref_asp.model.stops import needs_stops
from qpref_asp.reasoning.narrowing import Where, formulas_of
from qpref_asp.reasoning.plan import Method
from qpref_asp.reasoning.preparation import prepared
from qpref_asp.reasoning.reasoner import Reasoner
from qpref_asp.source import FilePath
from qpref_asp.watch import Clock

if TYPE_CHECKING:
    import networkx


def encode(
    instance: Instance,
    outcomes: tuple[Assignment, Assignment] | None = None,
    *,
    horizon: int | None = None,
    options: Options | None = None,
) -> str:
    """Return a program for plain clingo: for the best outcome, or for whether the first of two `outcomes` dominates.

    >>> import qpref_asp as q
    >>> "domain(wine,red)" in q.encode(q.load("instances/wine.qpref"))
    True
    """
    from qpref_asp.asp import standalone

    instance.require_finished()
    engines = prepared(instance, options or Options())
    plan = engines.plan
    if outcomes is None:
        return standalone.best_program(engines.projection, plan.setup)
    better, worse = map(instance.checked_outcome, outcomes)
    if instance.outcome_totals:
        net = flip_net(instance)
        for variable in instance.outcome_totals:
            if net and (needs_stops(net, variable) or not plan.uses(Method.STATED_FLIPS)):
                raise never_listed(variable, "no one program has all that flips may pass through; use `dominates`")
        instance = with_listed_totals(instance, values_in(instance, better, worse))
        plan = engines.for_instance(instance).plan
    # Between tied outcomes only a way round can gain, and a rule that stops at the goal would cut that off.
    pruning = plan.tie_pruning if instance.are_tied(better, worse) else plan.pruning_files
    return standalone.dominance_program(instance, better, worse, horizon, plan.setup, pruning)


def to_cnf(
    instance: Instance, *, better_than: Assignment | None = None, assume: Choices | None = None, where: Where = None
) -> str:
    """Return DIMACS for a SAT solver, which is satisfiable exactly if some outcome is feasible.

    With `better_than`, in a CPR-net or an LP-tree, that outcome must also be better than this one. `assume` and `where`
    act as constraints. Comments name the Boolean of each value.

    >>> import qpref_asp as q
    >>> wine = q.load("instances/wine.qpref")
    >>> print(q.to_cnf(wine, better_than={"main": "meat", "wine": "white"}))
    c Satisfiable exactly if some feasible outcome is better than this one:
    ...
    c 2 main = meat
    ...
    p cnf 6 10
    ...
    """
    from qpref_asp.formats.where import with_formulas
    from qpref_asp.second_opinion.cnf import question

    formulas = formulas_of(where)
    if formulas:
        instance = with_formulas(instance, formulas)
    to_beat = None
    if better_than is not None:
        question.require_lexicographic(instance)
        to_beat = instance.checked_outcome(better_than)
    _warn_of_other_facts(instance)
    return question.dimacs(instance, instance.checked_assumptions(assume), to_beat)


def to_pddl(instance: Instance, better: Assignment, worse: Assignment) -> tuple[str, str]:
    """Return a domain and a problem for a planner, which have a plan exactly if `better` dominates `worse`.

    >>> import qpref_asp as q
    >>> wine = q.load("instances/wine.qpref")
    >>> domain, problem = q.to_pddl(wine, {"main": "meat", "wine": "red"}, {"main": "fish", "wine": "red"})
    >>> "(:action flip-main-from-fish-to-meat-by-rule-1" in domain
    True
    >>> "(var-main is-meat)" in problem
    True
    """
    from qpref_asp.second_opinion.pddl.task import planning_task

    instance.require_finished()
    _warn_of_other_facts(instance)
    return planning_task(instance, instance.checked_outcome(better), instance.checked_outcome(worse))


def _warn_of_other_facts(instance: Instance) -> None:
    """Warn of the facts that an .lp instance has for the user's own encodings."""
    for facts in instance.other_facts:
        if not facts.helper:
            warn(f"{facts.name}/{facts.arity} has no effect: CNF and PDDL use no encodings", facts.file, facts.place)


def to_dot(instance: Instance, *, outcomes: bool = False, whole: bool = True) -> str:
    """Return a picture in DOT of the net or tree, or of its graph of `outcomes`. Unless `whole`, a large one is cut.

    >>> import qpref_asp as q
    >>> print(q.to_dot(q.load("instances/chain.qpref")))
    digraph ...->...
    """
    from qpref_asp.display import pictures

    instance.require_preferences()
    if not outcomes:
        return pictures.preferences_dot(instance, whole=whole)
    limits.enforce(count_outcomes(instance), limits.DRAWN_OUTCOMES, "outcomes in a picture")
    everything = all_outcomes(instance)

    reasoner = Reasoner(instance)
    feasible = [outcome for outcome in everything if any(reasoner.solve(1, assume=outcome))]
    optimal = list(reasoner.solve(0 if instance.by_flips else 1))
    optimal += [outcome for outcome in feasible if instance.are_tied(outcome, optimal[0]) and outcome not in optimal]
    return pictures.outcomes_dot(instance, everything, feasible, optimal)


def to_networkx(instance: Instance, *, outcomes: bool = False) -> "networkx.DiGraph[Any]":
    """Return the instance as a directed graph of networkx.

    Of a net or a theory, the nodes are the variables, and an edge's `kind` is "arc", "importance" or "both". Of a tree
    they are its nodes' ids, each with its `variable`, and an edge has the `values` that take it.

    With `outcomes`, a node is a tuple of values in the order of `variables`. An edge leads from a worse outcome to a
    better one, so that paths are dominances. Constraints play no part.

    >>> import qpref_asp as q
    >>> chain = q.load("instances/chain.qpref")
    >>> list(q.to_networkx(chain).edges(data="kind"))
    [('A', 'B', 'arc'), ('B', 'C', 'arc')]
    >>> list(q.to_networkx(chain, outcomes=True).successors(("a1", "b1", "c2")))
    [('a1', 'b1', 'c1')]
    """
    from qpref_asp.display import networks

    if not outcomes:
        return networks.preference_graph(instance)
    instance.require_finished()
    return networks.outcome_graph(instance)


def draw(
    instance: Instance, path: FilePath, *, outcomes: bool = False, whole: bool = False, time_limit: float | None = None
) -> None:
    """Write the picture of `to_dot` as DOT, which is always `whole`, or as SVG, PNG or PDF if Graphviz is installed.

    >>> import qpref_asp as q
    >>> from pathlib import Path
    >>> chain = q.load("instances/chain.qpref")
    >>> q.draw(chain, "chain.dot")
    >>> Path("chain.dot").read_text(encoding="utf-8") == q.to_dot(chain)
    True
    """
    from qpref_asp.display import pictures
    from qpref_asp.formats.output import write_whole

    format = pictures.picture_format(path)
    whole = whole or format == "dot"
    picture = Clock(time_limit).run(lambda: pictures.rendered(to_dot(instance, outcomes=outcomes, whole=whole), format))
    write_whole(path, picture)
