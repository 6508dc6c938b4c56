"""The sizes of values: how numbers, dates, times, durations and versions are read from text, and compared.

`notation` has the terms. `units`, `quantities`, `dates`, `clocks` and `versions` read one text, in every way that fits
it. `interpretation` finds the one way that fits a whole column, and a `Scale` is the result for one variable.
"""
