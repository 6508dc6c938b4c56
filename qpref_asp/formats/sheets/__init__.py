"""Spreadsheets. A reader for each way to store one gives a `Grid` of texts, and `constraint` types its columns.

`delimited` reads CSV, `objects` JSON, `frames` data frames, and `workbooks/` the files of spreadsheet programs.
`header` and `totals` find the rows that are no candidates.
"""
