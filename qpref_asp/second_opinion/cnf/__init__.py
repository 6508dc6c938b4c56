"""Feasibility and optimality as clauses, for a SAT solver."""
