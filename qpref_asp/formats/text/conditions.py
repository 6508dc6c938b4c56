"""Turns a condition, which in text may be any formula, into cases: the model has only "and" and "one of"."""

import itertools
import math
from collections.abc import Iterable, Sequence

from qpref_asp import budget, limits
from qpref_asp.model.formulas import Among, Connective, Formula, Pairing, Threshold
from qpref_asp.model.names import Domains
from qpref_asp.model.sums import Inequality

Case = dict[str, Sequence[str]]
_Need = tuple[int, bool]
"""The index of a term, and a truth that it must have."""
_Way = list[_Need]
"""Needs that must all be met."""


def cases(formula: Formula, domains: Domains) -> list[Case]:
    """Return the cases in which the formula holds. They may overlap."""
    whole = (len(formula) - 1, True)
    ways: dict[_Need, list[_Way]] = {}
    waiting = [whole]
    while waiting:
        need = waiting.pop()
        if need not in ways:
            ways[need] = _flat_ways(formula, need)
            waiting += itertools.chain.from_iterable(ways[need])
    found: dict[_Need, list[Case]] = {}
    for need in sorted(ways):  # operands come before their connective
        index, truth = need
        term = formula[index]
        if isinstance(term, Among):
            found[need] = _among(term, truth, domains)
        elif isinstance(term, Inequality):
            found[need] = _sums(term, truth, domains)
        else:
            found[need] = [case for way in ways[need] for case in together(found[each] for each in way)]
    return found[whole]


def is_dead(case: Case) -> bool:
    """Tell whether a case never holds. It only keeps the parents of a condition that names an absent value."""
    return not all(case.values())


def _ways(term: Connective, truth: bool) -> list[_Way]:
    """Return the ways in which a connective gets this truth."""
    if isinstance(term, Threshold):
        return _threshold_ways(term, truth)
    operator, operands = term
    if isinstance(term, Pairing) and not truth:  # ways that overlapped would double the cases for each value
        first, second = operands
        return [[(first, False)], [(first, True), (second, False)]]
    if operator == "not":
        return [[(operands[0], not truth)]]
    if operator == "<->":
        return [[(operands[0], side), (operands[1], side == truth)] for side in (True, False)]
    needs = [(operand, truth) for operand in operands]
    if operator == "->":
        needs[0] = (operands[0], not truth)
    all_are_needed = truth == (operator == "and")
    return [needs] if all_are_needed else [[need] for need in needs]


def _threshold_ways(term: Threshold, truth: bool) -> list[_Way]:
    """Return the ways in which enough of the counted formulas hold and enough fail, or else too many do either."""
    size = len(term.counted)
    if not truth:
        return [*_choices(term, term.most + 1, True), *_choices(term, size - term.least + 1, False)]
    if term.quantifier == "at most":
        return _choices(term, size - term.most, False)
    ways = _choices(term, term.least, True)
    if term.quantifier == "exactly":
        for way in ways:
            holding = {index for index, _ in way}
            way += [(index, False) for index in term.counted if index not in holding]
    return ways


def _choices(term: Threshold, how_many: int, truth: bool) -> list[_Way]:
    """Return the ways in which so many of the counted formulas have this truth."""
    how_many = max(how_many, 0)
    number = math.comb(len(term.counted), how_many)
    _limit(number)
    budget.spend_values(number * len(term.counted))
    return [[(index, truth) for index in chosen] for chosen in itertools.combinations(term.counted, how_many)]


def _flat_ways(formula: Formula, need: _Need) -> list[_Way]:
    """Return the ways to meet a need, with `a or (b or c)` taken as `a or b or c`, and the same for "and".

    Otherwise each level of a deep formula would copy all the cases below it. A test has no ways.
    """
    term = formula[need[0]]
    if not isinstance(term, Connective):
        return []
    ways = _ways(term, need[1])
    if term.operator in ("not", "<->") or isinstance(term, Threshold | Pairing):
        return ways
    conjunctive = len(ways) == 1
    flat: list[_Need] = []
    stack = [need]
    while stack:
        current = stack.pop()
        parts = _parts(formula, current, conjunctive=conjunctive)
        if parts is None:
            flat.append(current)
        else:
            stack += reversed(parts)
    return [flat] if conjunctive else [[each] for each in flat]


def _parts(formula: Formula, need: _Need, *, conjunctive: bool) -> list[_Need] | None:
    """Return the needs of which this one is the conjunction, or else the disjunction, or None if it is not."""
    term = formula[need[0]]
    if not isinstance(term, Connective) or isinstance(term, Threshold):
        return None
    ways = _ways(term, need[1])
    if conjunctive:
        return ways[0] if len(ways) == 1 else None
    if all(len(way) == 1 for way in ways):
        return [way[0] for way in ways]
    return None


def together(alternatives: Iterable[Sequence[Case]]) -> list[Case]:
    """Return the cases in which one case of each alternative holds."""
    joined: list[Case] = [{}]
    for own in alternatives:
        _limit(len(joined) * len(own))
        budget.spend_values(len(joined) * sum(map(case_size, own)))
        if len(own) == 1:  # no copies, or a long conjunction would take quadratic time
            joined = [case for case in joined if _narrow(case, own[0])]
            continue
        budget.spend_terms(len(joined) * len(own))
        budget.spend_values(len(own) * sum(map(len, joined)))
        copies = ((dict(one), other) for one in joined for other in own)
        joined = [case for case, other in copies if _narrow(case, other)]
    return joined


def _narrow(case: Case, other: Case) -> bool:
    """Add the other's tests to the case, and return whether it can still hold."""
    for variable, values in other.items():
        if variable in case:
            budget.spend_values(len(case[variable]))
            allowed = set(case[variable])
            values = [value for value in values if value in allowed]
        if not values:
            return False
        case[variable] = values
    return True


def case_size(case: Case) -> int:
    """Return how many values a case lists."""
    return sum(map(len, case.values()))


def _among(term: Among, truth: bool, domains: Domains) -> list[Case]:
    """Return the case in which a test has this truth, if there is one."""
    if truth:
        return [{term.variable: term.values}]
    budget.spend_values(len(domains[term.variable]))
    listed = set(term.values)
    others = [value for value in domains[term.variable] if value not in listed]
    return [{term.variable: others}] if others else []


def _sums(term: Inequality, truth: bool, domains: Domains) -> list[Case]:
    """Return the cases in which a comparison has this truth.

    The variable with the most values gets "one of", and the others a case for each value.
    """
    weights = term.weights
    if not weights:
        return [{}] if term.truth({}) == truth else []
    *others, last = sorted(weights, key=lambda variable: len(domains[variable]))
    combinations = 1
    for variable in others:
        combinations *= len(domains[variable])
        _limit(combinations)
    budget.spend_terms(combinations)
    budget.spend_values(combinations * (len(others) + len(domains[last])))
    last_weights = {value: weights[last].get(value) for value in domains[last]}
    found: list[Case] = []
    for values in itertools.product(*(domains[variable] for variable in others)):
        chosen = dict(zip(others, values, strict=True))
        room = _room(term, chosen)
        met = [value for value, weight in last_weights.items() if (weight is not None and weight <= room) == truth]
        if met:
            case: Case = {variable: [value] for variable, value in chosen.items()}
            found.append(case | {last: met})
    return found


def _room(term: Inequality, chosen: dict[str, str]) -> float:
    """Return the most that the other variables may add to these values. A value without a weight leaves no room."""
    weights = term.weights or {}
    if any(value not in weights[variable] for variable, value in chosen.items()):
        return -math.inf
    return term.bound - sum(weights[variable][value] for variable, value in chosen.items())


def _limit(amount: int) -> None:
    """Refuse a condition that stands for so many cases."""
    limits.enforce(amount, limits.TABLE_ROWS, "cases that one condition may stand for")


def pay_for_copies(found: Sequence[Case], size: int) -> None:
    """Pay for stating a line of this size once more for each further case of its condition."""
    budget.spend_values(size * (len(found) - 1) + sum(map(case_size, found[1:])))
