"""From the model to facts, and the one wrapper round clingo."""
