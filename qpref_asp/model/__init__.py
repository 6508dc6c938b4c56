"""Variables, preferences and constraints: immutable, validated once, and free of solvers and files."""
