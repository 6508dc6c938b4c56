"""The paper's three algorithms in plain Python. They share only the model with the rest."""
