"""`columns`: how the cells of spreadsheets are read."""
