"""From the model to clingo and back.

The solver
    solver            the one wrapper round clingo; feasibility has it over an instance's feasible outcomes
    library           finds the encodings, shipped or the user's
    settings          clingo's options; messages has its errors, and terms has users' names as its terms
    ground            watches ground rules; twins copies them, to ask what other choices would do
    backend           adds ground rules without the grounder
    clauses           does so for constraints, with table_clauses and formula_clauses
    total_literals    literals that say how large a total is
    standalone        one program for plain clingo

The facts
    facts             variables, preferences and queries; statement_ids numbers the statements
    constraint_facts  tables and formulas; merging gives tables a compact form
    sum_facts         comparisons of sums; total_facts has derived variables, and ladders keeps both within 32 bits

Users' ASP, which is loaded only where there is some
    lexing            tells code from comments and strings
    screening         refuses what clingo must not see; includes gathers a program's files
    syntax            syntax trees, constants and predicates
    grounding         grounds an instance to its facts
    rules             checks and isolates constraints; value_atoms checks the names in them
    arithmetic        warns of rules that order or add up text
    own_encodings     which further facts a user's encodings get; memoryless judges their flips
"""
