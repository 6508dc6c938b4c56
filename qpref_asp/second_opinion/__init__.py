"""States questions for outside solvers: feasibility and optimality as CNF, and dominance as PDDL.

Both are written from the definitions in docs/semantics.md. They share only the model with the rest, so that a fault in
the encodings or in a shortcut can't reach them.
"""
