"""Translators from the model to facts, a line for each thing. encodings/README.md documents the predicates."""

from collections.abc import Container, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from qpref_asp.asp.constraint_facts import CompactFacts, ConstraintFacts
from qpref_asp.asp.library import Library, Setup
from qpref_asp.asp.statement_ids import identified_statements
from qpref_asp.asp.sum_facts import LadderSums, StatedSums
from qpref_asp.asp.terms import term
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import Leap, Net, flip_net
from qpref_asp.model.names import Assignment, Condition, Domains
from qpref_asp.model.orders import steps_of, ties_of
from qpref_asp.model.statements import Importance
from qpref_asp.model.tables import Row

if TYPE_CHECKING:
    from qpref_asp.asp.arithmetic import Probes
    from qpref_asp.asp.clauses import Clauses
    from qpref_asp.model.nodes import Node

_Pairs = Iterable[tuple[str, str]]


def domain_facts(domains: Domains) -> Iterator[str]:
    """Yield the values of each variable."""
    for variable, values in domains.items():
        subject = term(variable)
        yield " ".join([f"domain({subject},{term(value)})." for value in values])


def variable_facts(instance: Instance, without: Container[str] = ()) -> Iterator[str]:
    """Yield the domains of the variables, and which are auxiliary. Those `without` get no facts."""
    domains = {variable: values for variable, values in instance.domains.items() if variable not in without}
    yield from domain_facts(domains)
    for variable in instance.auxiliary:
        if variable not in without:
            yield f"auxiliary({term(variable)})."


def feasibility_facts(
    instance: Instance,
    setup: Setup,
    *,
    waivable: bool = False,
    probes: "Probes | None" = None,
    without: "Clauses | None" = None,
) -> Iterator[str]:
    """Yield all that constraints.lp needs, users' rules included, other than what goes to the solver as clauses."""
    yield from variable_facts(instance, without.variables if without else ())
    yield from own_facts(instance, setup.library)
    sums = LadderSums(instance, as_sets=setup.comparisons_as_sets) if setup.scaled_sums else StatedSums(instance)
    form = CompactFacts if setup.merged_tables else ConstraintFacts
    skipped = without.constraints if without else ()
    yield from form(instance, sums, skipped, named=bool(setup.library.files))
    if instance.has_rules:
        from qpref_asp.asp.rules import rule_texts

        yield from rule_texts(instance, waivable=waivable, probes=probes)


def own_facts(instance: Instance, library: Library) -> Iterator[str]:
    """Yield the user's own facts that their encodings read."""
    if not instance.other_facts:
        return
    from qpref_asp.asp.own_encodings import passed_facts

    for predicate in passed_facts(instance, library):
        yield from predicate.facts


def order_facts(instance: Instance, library: Library) -> list[str]:
    """Return all that says what is better. The constraints are among it only if the user's encodings read them."""
    facts = [*domain_facts(instance.variables), *preference_facts(instance), *own_facts(instance, library)]
    net = flip_net(instance)
    if net:
        facts += turn_facts(net, net.sequence)
    if library.changed:
        from qpref_asp.asp.own_encodings import order_reads_constraints

        if order_reads_constraints(instance, library):
            facts += ConstraintFacts(instance, StatedSums(instance))
    return facts


def query_facts(better: Assignment, worse: Assignment) -> Iterator[str]:
    """Yield a dominance query: flips start from the worse outcome, and have the better one as their goal."""
    for variable, value in worse.items():
        subject = term(variable)
        yield f"start({subject},{term(value)}). goal({subject},{term(better[variable])})."


def preference_facts(instance: Instance, *, as_stated: bool = False) -> Iterator[str]:
    """Yield the statements, and the importance or the tree.

    Unless `as_stated`, no statement has a condition on its own variable.
    """
    for table, identifier, statement in identified_statements(instance, as_stated=as_stated):
        chain = statement.chain(instance.variables)
        yield _statement(table, identifier, steps_of(chain), ties_of(chain), statement.condition, statement.regardless)
    yield from _importance_facts(instance.chains)
    yield from _tree_facts(instance.nodes)


def _importance_facts(chains: Sequence[Importance]) -> Iterator[str]:
    """Yield the chains of importance, each with its condition."""
    for number, chain in enumerate(chains, 1):
        yield from chain_facts(number, chain.order)
        for parent, values in chain.condition.items():
            for value in values:
                yield f"importance_when({number},{term(parent)},{term(value)})."


def _tree_facts(nodes: Sequence["Node"]) -> Iterator[str]:
    """Yield the shape of an LP-tree, whose first node is its root."""
    if nodes:
        yield f"root({term(nodes[0].id)})."
    for node in nodes:
        parent = term(node.id)
        yield f"node({parent},{term(node.variable)})."
        if node.child is not None:
            yield f"child({parent},{term(node.child)})."
        for value, child in (node.children or {}).items():
            yield f"child({parent},{term(value)},{term(child)})."


def chain_facts(number: int, chain: Iterable[str]) -> Iterator[str]:
    """Yield one chain of importance, which has the most important variable first."""
    for place, variable in enumerate(chain, 1):
        yield f"importance({number},{place},{term(variable)})."


def turn_facts(net: Net, variables: Sequence[str]) -> Iterator[str]:
    """Yield the order of a sweep, if the arcs don't give it, and the variables whose tables contradict themselves."""
    if net.acyclic and not net.has_leaps:
        return
    for place, variable in enumerate(variables, 1):
        yield f"turn({term(variable)},{place})."
    for variable in variables:
        if net.tables[variable].contradictory:
            yield f"circular({term(variable)})."


def row_facts(variable: str, rows: Sequence[Row], leaps: Iterable[Leap] = ()) -> Iterator[str]:
    """Yield a normalised table: a statement for each row, and one for each way to change other variables too."""
    for number, (condition, order) in enumerate(rows, 1):
        if order.moves:
            yield _statement(variable, number, order.steps, order.ties, condition)
    for number, leap in enumerate(leaps, len(rows) + 1):
        yield _statement(variable, number, steps_of(leap.chain), ties_of(leap.chain), leap.condition, leap.frees)


def _statement(
    table: str, identifier: int | str, steps: _Pairs, ties: _Pairs, condition: Condition, regardless: Iterable[str] = ()
) -> str:
    """Return the facts of one statement, as one line."""
    key = f"{term(table)},{identifier}"
    facts = [f"prefer({key},{term(better)},{term(worse)})." for better, worse in steps]
    facts += [f"tie({key},{term(one)},{term(other)})." for one, other in ties]
    for parent, values in condition.items():
        facts += [f"when({key},{term(parent)},{term(value)})." for value in values]
    facts += [f"regardless({key},{term(other)})." for other in regardless]
    return " ".join(facts)
