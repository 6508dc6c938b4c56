from qpref_asp.cli import main

main()
