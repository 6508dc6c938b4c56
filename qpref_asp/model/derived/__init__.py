"""Derived variables: the sums that `let` names, whose values are ordered by size and never listed."""
