"""`compare` on outcomes that may be described by the rows of spreadsheets, which can leave other variables open."""

import itertools
import math
from collections.abc import Iterator

from qpref_asp.errors import InputError, some
from qpref_asp.model.answers.dominance import Comparison
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Domains, Outcome, written_assignment
from qpref_asp.model.questions import Question
from qpref_asp.reasoning.dominance.question import comparison, comparisons
from qpref_asp.reasoning.engines import Engines

_MOST_CASES = 64
"""For more combinations of the open variables' values than this, the user has to give them."""


def described_comparisons(engines: Engines, question: Question, *, shortest: bool) -> Iterator[Comparison]:
    """Yield how the two outcomes that the question describes relate, with ever better evidence."""
    instance = engines.instance
    first, second = map(instance.with_rows, question.described)
    left_open = _open_variables(instance, first, second)
    shared = _any_case(engines, first, second, left_open) if left_open else {}
    first = instance.checked_outcome(first | shared)
    second = instance.checked_outcome(second | shared)
    question = question.replace(first=first, second=second, left_open=tuple(left_open))
    for answer in comparisons(engines, first, second, shortest=shortest):
        yield answer.about(question)


def _open_variables(instance: Instance, first: Outcome, second: Outcome) -> Domains:
    """Return the variables that no spreadsheet has and neither outcome gives, if they are few enough to try."""
    if not instance.sheets:
        return {}
    known = {*first, *second}.union(*(sheet.scope for sheet in instance.sheets))
    known.update(instance.totals)
    left_open = {variable: values for variable, values in instance.variables.items() if variable not in known}
    return left_open if math.prod(map(len, left_open.values())) <= _MOST_CASES else {}


def _any_case(engines: Engines, first: Outcome, second: Outcome, left_open: Domains) -> Outcome:
    """Return values for the open variables, or refuse if the relation depends on which they are."""
    cases = [dict(zip(left_open, values, strict=True)) for values in itertools.product(*left_open.values())]
    relations = {}
    for case in cases:
        one = engines.instance.checked_outcome(first | case)
        other = engines.instance.checked_outcome(second | case)
        relations[comparison(engines, one, other).relation] = case
    if len(relations) > 1:
        ways = "; ".join(f"{relation} with {written_assignment(case)}" for relation, case in relations.items())
        raise InputError(f"give {some(left_open)} too, as the answer depends on it: {ways}")
    return cases[0]
