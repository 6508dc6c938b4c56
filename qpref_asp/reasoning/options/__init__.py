"""`options`: the values, rows and completions that are still possible."""
