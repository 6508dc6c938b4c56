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
from qpref_asp.model.statements import Statement
from qpref_asp.model.tables import Row

if TYPE_CHECKING:
    from qpref_asp.asp.arithmetic import Probes
    from qpref_asp.asp.clauses import Clauses

_Pairs = Iterable[tuple[str, str]]


def domain_facts(domains: Domains) -> Iterator[str]:
    for variable, values in domains.items():
        yield " ".join(f"domain({term(variable)},{term(value)})." for value in values)


def variable_facts(instance: Instance, without: Container[str] = ()) -> Iterator[str]:
    yield from domain_facts({x: values for x, values in instance.domains.items() if x not in without})
    yield from (f"auxiliary({term(variable)})." for variable in instance.auxiliary if variable not in without)


def feasibility_facts(
    instance: Instance,
    setup: Setup,
    *,
    waivable: bool = False,
    probes: "Probes | None" = None,
    without: "Clauses | None" = None,
) -> Iterator[str]:
    """All that constraints.lp needs, users' rules included."""
    yield from variable_facts(instance, without.variables if without else ())
    yield from own_facts(instance, setup.library)
    sums = LadderSums(instance, as_sets=setup.comparisons_as_sets) if setup.scaled_sums else StatedSums(instance)
    form = CompactFacts if setup.merged_tables else ConstraintFacts
    yield from form(instance, sums, without.constraints if without else (), named=bool(setup.library.files))
    if instance.has_rules:
        from qpref_asp.asp.rules import rule_texts

        yield from rule_texts(instance, waivable=waivable, probes=probes)


def own_facts(instance: Instance, library: Library) -> Iterator[str]:
    if instance.other_facts:
        from qpref_asp.asp.own_encodings import passed_facts

        yield from (fact for each in passed_facts(instance, library) for fact in each.facts)


def order_facts(instance: Instance, library: Library) -> list[str]:
    """Return all that says what is better. The constraints are among it only if the user's encodings read them."""
    facts = [*domain_facts(instance.variables), *preference_facts(instance), *own_facts(instance, library)]
    if net := flip_net(instance):
        facts += turn_facts(net, net.sequence)
    if library.changed:
        from qpref_asp.asp.own_encodings import order_reads_constraints

        if order_reads_constraints(instance, library):
            facts += ConstraintFacts(instance, StatedSums(instance))
    return facts


def query_facts(better: Assignment, worse: Assignment) -> Iterator[str]:
    for variable, value in worse.items():
        yield f"start({term(variable)},{term(value)}). goal({term(variable)},{term(better[variable])})."


def preference_facts(instance: Instance, *, as_stated: bool = False) -> Iterator[str]:
    """The statements, and the importance or the tree. Unless `as_stated`, none has a condition on its own variable."""
    for table, identifier, statement in identified_statements(instance, as_stated=as_stated):
        yield _stated(table, identifier, statement, instance.variables)
    for number, chain in enumerate(instance.chains, 1):
        yield from chain_facts(number, chain.order)
        yield from (
            f"importance_when({number},{term(x)},{term(v)})." for x, own in chain.condition.items() for v in own
        )
    yield from (f"root({term(root.id)})." for root in instance.nodes[:1])
    for node in instance.nodes:
        yield f"node({term(node.id)},{term(node.variable)})."
        if node.child is not None:
            yield f"child({term(node.id)},{term(node.child)})."
        for value, child in (node.children or {}).items():
            yield f"child({term(node.id)},{term(value)},{term(child)})."


def chain_facts(number: int, chain: Iterable[str]) -> Iterator[str]:
    return (f"importance({number},{place},{term(x)})." for place, x in enumerate(chain, 1))


def turn_facts(net: Net, variables: Sequence[str]) -> Iterator[str]:
    """The order of a sweep, where the arcs don't give it, and the variables whose tables contradict themselves."""
    if net.has_leaps or not net.acyclic:
        yield from (f"turn({term(variable)},{place})." for place, variable in enumerate(variables, 1))
        yield from (f"circular({term(variable)})." for variable in variables if net.tables[variable].contradictory)


def row_facts(variable: str, rows: Sequence[Row], leaps: Iterable[Leap] = ()) -> Iterator[str]:
    """A normalised table: one statement for each row, and one for each way to change other variables too."""
    for number, (condition, order) in enumerate(rows, 1):
        if order.moves:
            yield _statement(variable, number, order.steps, order.ties, condition)
    for number, (chain, when, frees, _) in enumerate(leaps, len(rows) + 1):
        yield _statement(variable, number, steps_of(chain), ties_of(chain), when, frees)


def _stated(table: str, identifier: int | str, statement: Statement, domains: Domains) -> str:
    chain = statement.chain(domains)
    return _statement(table, identifier, steps_of(chain), ties_of(chain), statement.condition, statement.regardless)


def _statement(
    table: str, identifier: int | str, steps: _Pairs, ties: _Pairs, condition: Condition, regardless: Iterable[str] = ()
) -> str:
    key = f"{term(table)},{identifier}"
    facts = [f"prefer({key},{term(better)},{term(worse)})." for better, worse in steps]
    facts += [f"tie({key},{term(one)},{term(other)})." for one, other in ties]
    facts += [f"when({key},{term(parent)},{term(value)})." for parent, values in condition.items() for value in values]
    return " ".join([*facts, *(f"regardless({key},{term(other)})." for other in regardless)])
