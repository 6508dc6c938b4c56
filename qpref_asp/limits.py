"""The sizes past which input is refused. docs/limits.md lists them for users."""

from qpref_asp.errors import InputError

FILE_BYTES = 256 * 2**20
DOMAIN_VALUES = 10_000
TOTAL_VALUES = 2_000_000
EXPANDED_VALUES = 10_000_000
SUMMED_VALUES = 10_000_000
TABLE_ROWS = 100_000
CONSTRAINT_ROWS = 5_000_000
EXPANDED_TUPLES = 5_000_000
EXPANDED_CELLS = 50_000_000
SHARED_CELLS = 100_000_000
SHEET_CELLS = 20_000_000
BRACKET_DEPTH = 20_000
MARKUP_DEPTH = 100
ASP_STATEMENT_OPERATORS = 5_000
INCLUDED_FILES = 1_000
PREDICATE_DEPTH = 200
DIFFERENT_VALUES = 250_000
PREDICATE_STEPS = 200_000_000
POWER_BITS = 4_096
FORMULA_TERMS = 200_000
EXPANDED_TERMS = 1_000_000
DERIVED_FACTS = 1_000_000
GENERATED_VALUES = 20_000_000
CHAIN_VARIABLES = 2_000
DRAWN_OUTCOMES = 512
GRAPH_OUTCOMES = 200_000
GRAPH_EDGES = 2_000_000


def enforce(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise exceeded(limit, what)


def exceeded(limit: int, what: str) -> InputError:
    return InputError(f"over the limit of {limit:,} {what}")
