"""Studies: every task of a grid or a file is given to every contender, and the runs are kept in one table.

`reader` makes a `Study` of a TOML file, `running` does the runs that `results` lacks, and `summary` and `plots` show
how they went.
"""
