"""A shortcut: where one spreadsheet decides what is feasible, its best rows are found without a solver.

docs/solving.md explains the method.
"""
