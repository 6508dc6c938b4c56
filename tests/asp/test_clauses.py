"""Tables that go past the grounder have the models that their rows say, as they have in the encodings."""

import itertools

import brute
import pytest
from cases import randoms
from hypothesis import given

import qpref_asp as q
from qpref_asp.asp.feasibility import FeasibilitySolver
from qpref_asp.asp.solver import read_outcome
from qpref_asp.reasoning.plan import make_plan


def random_tables(rng):
    """Domains of one value up to more than are excluded in pairs, and tables from empty to full that share rows."""
    sizes = [rng.choice([1, 2, 3, 22]), *[rng.choice([2, 3, 4])] * 2, rng.choice([1, 2, 3])]
    domains = {f"x{place}": [f"v{number}" for number in range(size)] for place, size in enumerate(sizes)}
    tables = []
    for _ in range(rng.randint(1, 3)):
        scope = rng.sample(list(domains), rng.choice([1, 2, 2, 3, 4]))
        share = rng.choice([0, 0.1, 0.3, 0.6, 0.9, 1])
        rows = [row for row in itertools.product(*map(domains.get, scope)) if rng.random() < share]
        tables.append(q.TableConstraint(scope, rows + rows[:1], allowed=rng.random() < 0.5))
    net = q.CPNet(domains, [], constraints=tables)
    last = net.constraints[-1]
    swapped = [{"x1": "x2", "x2": "x1"}.get(variable, variable) for variable in last.scope]
    return net.replace(constraints=[*net.constraints, q.TableConstraint(swapped, last.rows, rng.random() < 0.5)])


def meets(outcome, table):
    return (tuple(outcome[variable] for variable in table.scope) in table.rows) == table.allowed


@pytest.mark.parametrize("shortcuts", [True, False])
@given(randoms)
def test_the_models_are_the_outcomes_that_meet_the_tables_in_force(shortcuts, rng):
    net = random_tables(rng)
    setup = make_plan(net, q.Options(shortcuts=shortcuts)).setup
    needed = rng.sample(list(net.variables), rng.randint(0, 2))
    solver = FeasibilitySolver(net, setup, ["waivers.lp"], needed=needed, waivable=True)
    assert (solver.clauses is not None) == shortcuts
    literals = solver.literals("value", net.variables)
    in_force = rng.sample(range(len(net.constraints)), rng.randint(1, 2))
    assumptions = [solver.activations[place + 1] for place in in_force]

    found = solver.each(assumptions, lambda model: brute.key(read_outcome(model, literals)))
    outcomes = brute.assignments(net.variables)
    feasible = [each for each in outcomes if all(meets(each, net.constraints[place]) for place in in_force)]
    assert set(found) == set(map(brute.key, feasible))
