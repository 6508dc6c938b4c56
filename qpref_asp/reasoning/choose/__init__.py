"""`choose` and `elicit`: asking which of two variables matters more."""
