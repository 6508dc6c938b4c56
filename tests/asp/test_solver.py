"""The wrapper round clingo, where it has to work round clingo itself."""

import pytest

import qpref_asp as q
from qpref_asp.asp.library import Library, Setup
from qpref_asp.asp.solver import Solver


@pytest.mark.parametrize("strategy", ["usc", "usc,k,4,disjoint,stratify", "bb,hier"])
def test_an_assumption_may_settle_the_top_level_of_an_optimisation(strategy):
    program = "{ a; b; c }. :- not b, not c. #minimize { 1@2 : a; 5@1 : not a; 2@1,b : b; 1@1,c : c }."
    solver = Solver([], [program], Setup(q.Options(), Library()), defaults=[f"--opt-strategy={strategy}"])
    found = solver.find([solver.literal("a")], lambda model: set(map(str, model.symbols(atoms=True))), optimal=True)
    assert found == {"a", "c"}
