"""Puts the answer of `options` into words: what is still possible."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from qpref_asp.display.layout import Bad, Block, Title, capped_table
from qpref_asp.display.outcomes import infeasible_words, written_choices
from qpref_asp.errors import count, some
from qpref_asp.model.answers.solution import PossibleValues
from qpref_asp.model.names import written
from qpref_asp.model.questions import Question

_FEW_VALUES = 8
"""How many of a variable's values are listed unasked."""

_Values = Mapping[str, Sequence[str]]
"""Some values for each variable."""


def option_lines(question: Question, options: PossibleValues, *, everything: bool = False) -> Iterator[Block]:
    """Yield what was chosen, and then the values that are forced, still open and ruled out."""
    given = question.given
    domains = question.instance.domains
    if not any(options.values()):
        yield Bad(f"{infeasible_words(question)} `qpref explain` says what to take back.")
        return
    if given:
        yield f"Chosen: {written_choices(given, question.instance)}"

    forced = {}
    still_open = {}
    ruled_out = {}
    for variable, possible in options.items():
        if len(given.get(variable, ())) == 1:
            continue  # "Chosen" has said it all
        if len(possible) == 1:
            forced[variable] = possible
            continue
        still_open[variable] = possible
        candidates = given.get(variable, domains[variable])
        if impossible := _without(candidates, possible):
            ruled_out[variable] = impossible

    yield from _section("Forced", "value", forced, everything)
    yield from _section("Still open", "values", still_open, everything)
    yield from _section("Ruled out", "values", ruled_out, everything)
    if options.bounds:
        yield Title(f"Derived: {count(len(options.bounds), 'variable')}")
        rows = [(variable, *(end or "unknown" for end in bounds)) for variable, bounds in options.bounds.items()]
        yield from capped_table(["variable", "lowest", "highest"], rows)


def _without(values: Iterable[str], unwanted: Iterable[str]) -> list[str]:
    left_out = set(unwanted)
    return [value for value in values if value not in left_out]


def _section(title: str, column: str, values: _Values, everything: bool) -> Iterator[Block]:
    """Yield a title and a table of the variables with their values, or nothing if there are no variables."""
    if not values:
        return
    yield Title(f"{title}: {count(len(values), 'variable')}")
    rows = []
    for variable, listed in values.items():
        most = len(listed) if everything else _FEW_VALUES
        rows.append((variable, some(map(written, listed), most)))
    yield from capped_table(["variable", column], rows)
