"""`solve`: the best feasible outcomes."""
