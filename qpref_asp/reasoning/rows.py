"""The rows of spreadsheets that are part of some feasible outcome."""

import functools
from collections.abc import Callable, Iterator, Sequence

from qpref_asp import watch
from qpref_asp.model.constraints import RulesConstraint
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Condition, Outcome, exactly, settled
from qpref_asp.model.sheets import Row, Sheet

Satisfiable = Callable[[Condition], bool]


def feasible_rows(instance: Instance, sheet: Sheet, given: Condition, satisfiable: Satisfiable) -> Iterator[int]:
    """A constraint that the row decides is tested on it. The solver is asked only about the rest."""
    fixed = settled(given)
    known, decided, linked, undecided = {*sheet.scope, *fixed}, [], set[str](), False
    for each in (each for each in instance.constraints if each is not sheet):
        if not isinstance(each, RulesConstraint) and known.issuperset(each.scope):
            decided.append(each)
        else:
            undecided = True
            linked.update(sheet.scope if isinstance(each, RulesConstraint) else each.scope)
    places = [place for place, column in enumerate(sheet.scope) if column not in instance.unmentioned_columns]
    columns = [sheet.scope[place] for place in places]
    links = [column for column in columns if column in linked]

    @functools.cache
    def completes(*values: str) -> bool:
        return satisfiable({**given, **exactly(dict(zip(links, values, strict=True)))})

    @functools.cache
    def fits(*row: str) -> bool:
        watch.checkpoint()
        values = fixed | dict(zip(columns, row, strict=True))
        return all(each.holds(values) for each in decided) and (not undecided or completes(*map(values.get, links)))

    return (n for n in sheet.matching(given) if fits(*(sheet.rows[n][place] for place in places)))


def joined_rows(
    instance: Instance, sheets: Sequence[Sheet], given: Condition, satisfiable: Satisfiable
) -> Iterator[tuple[Outcome, Row]]:
    """A row of each spreadsheet, where they are feasible together: as values, and as texts."""
    if not sheets:
        yield {}, {}
        return
    for number in feasible_rows(instance, sheets[0], given, satisfiable):
        values = sheets[0].values(number)
        shown = {x: value for x, value in values.items() if x not in instance.unmentioned_columns}
        for more, texts in joined_rows(instance, sheets[1:], {**given, **exactly(shown)}, satisfiable):
            yield values | more, sheets[0].row(number) | texts
