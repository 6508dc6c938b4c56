"""Finished answers in words, tables, pictures and CSV, for the commands and the API alike. Nothing here solves."""
