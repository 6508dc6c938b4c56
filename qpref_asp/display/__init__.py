"""Shows finished answers as words, tables, pictures and CSV, for the commands and the API alike. Nothing here solves.

`render` is the way in. It picks the module for the sort of answer, whose functions yield blocks: lines and tables.
`layout` defines those and sets them as text, and `html_tables` sets them for notebooks.
"""
