"""Seeded random instances and tasks.

    recipes      the options of `generate`: checks them, and puts an instance together
    tables       one variable's table
    nets         the statements and importance of a net or a theory
    trees        the nodes of an LP-tree
    uniform      CP-nets that all have the same chance, drawn by the numbers of `net_counts`
    model_rb     constraints
    queries      tasks on an instance
    small_tasks  the tasks of a cross-check

A seed must keep giving the same output, so the order in which these modules throw the dice can't change.
"""

from qpref_asp.experiments.generators.model_rb import ModelRB
from qpref_asp.experiments.generators.queries import generate_tasks
from qpref_asp.experiments.generators.recipes import Recipe, generate

__all__ = ["ModelRB", "Recipe", "generate", "generate_tasks"]
