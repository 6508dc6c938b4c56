"""DIMACS, the format of SAT solvers, as a feature model."""
