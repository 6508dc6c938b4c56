"""The files of spreadsheet programs. Each reader fills a `Worksheet` with its cells as the program would show them."""
