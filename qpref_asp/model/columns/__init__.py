"""Typed columns: the cells of a spreadsheet as the values of a variable, and declared values by the same rules."""
