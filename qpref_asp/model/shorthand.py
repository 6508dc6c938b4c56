"""Checks the names in a sum, and spells out its shorthand: derived variables, counts, branches and brackets."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from qpref_asp import budget, limits
from qpref_asp.errors import InputError, no_such, quote, some
from qpref_asp.model import graphs
from qpref_asp.model.addends import Addend, Branch, Definition, Operation, Sum, with_operands
from qpref_asp.model.derived.totals import never_listed
from qpref_asp.model.names import name
from qpref_asp.model.numbers import INFINITIES
from qpref_asp.model.sums import Attributes, tests_an_absent_value, unit_among
from qpref_asp.model.vocabulary import Vocabulary


def checked_sum(addends: Sum, vocabulary: Vocabulary, attributes: Attributes) -> Sum:
    """Return the sum with its names in normal form. A value that names no variable becomes a literal."""
    return tuple(_checked(addend, vocabulary, attributes) for addend in addends)


def _checked(addend: Addend, vocabulary: Vocabulary, attributes: Attributes) -> Addend:
    factor = addend.factor
    if addend.operation is not None:
        operator, left, right = addend.operation
        left = checked_sum(left, vocabulary, attributes)
        right = checked_sum(right, vocabulary, attributes)
        return Addend(factor, operation=Operation(operator, left, right))
    if addend.counted is not None:
        return Addend(factor, counted=name(addend.counted))
    if addend.attribute is not None:
        attribute = addend.attribute and name(addend.attribute)
        if attribute not in attributes:
            raise InputError(no_such("attribute", attribute, attributes))
        return Addend(factor, attribute=attribute, branch=_checked_branch(addend.branch, vocabulary))
    if addend.variable is None:
        return Addend(factor, literal=addend.literal)
    if addend.value is not None:
        variable = vocabulary.variable(addend.variable)
        if vocabulary.is_derived(variable):
            raise never_listed(variable, "it can't stand in square brackets")
        word = name(addend.value)
        value = word if vocabulary.is_absent(variable, word) else vocabulary.value(variable, word)
        return Addend(factor, variable, value)
    return _checked_word(factor, name(addend.variable), vocabulary, attributes)


def _checked_branch(branch: Branch | None, vocabulary: Vocabulary) -> Branch | None:
    if branch is None or branch.features:
        return branch
    root = vocabulary.variable(branch.root)
    return Branch(root, vocabulary.subtree(root))


def _checked_word(factor: Fraction, word: str, vocabulary: Vocabulary, attributes: Attributes) -> Addend:
    """Return what a word stands for: a variable, one variable's attribute as in `Camera.price`, or a value."""
    variable = vocabulary.find_variable(word)
    if variable is not None:
        return Addend(factor, variable)
    for attribute, amounts in attributes.items():
        owner = vocabulary.find_variable(word.removesuffix(f".{attribute}"))
        if owner is None:
            continue
        if amounts and owner not in amounts:
            raise InputError(f"{owner} has no attribute {quote(attribute)}")
        return Addend(factor, attribute=attribute, branch=Branch(owner, (owner,), alone=True))
    if any(map(str.isdecimal, word)) or word.lower() in INFINITIES:
        return Addend(factor, literal=word)
    owner_name, _, unknown = word.rpartition(".")
    if owner_name and attributes and vocabulary.find_variable(owner_name):
        raise InputError(no_such("attribute", unknown, attributes))
    raise InputError(vocabulary.no_such_variable(word))


def has_shorthand(addends: Sum, vocabulary: Vocabulary) -> bool:
    """Tell whether a checked sum has anything to spell out."""
    for addend in addends:
        if addend.operation or addend.counted or addend.branch or addend.variable in vocabulary.derived:
            return True
    return any(tests_an_absent_value(addend, vocabulary) for addend in addends)


def attribute_units(addends: Sum, vocabulary: Vocabulary, attributes: Attributes) -> dict[str, str]:
    """Return the unit of each attribute that has one and is in a checked sum, or in a derived variable of it."""
    if not attributes:
        return {}
    units = {}
    seen = set()
    waiting = with_operands(addends)
    for addend in waiting:
        if addend.attribute is not None and (unit := unit_among(attributes[addend.attribute].values())):
            units[addend.attribute] = unit
        if addend.variable is not None and addend.variable in vocabulary.derived and addend.variable not in seen:
            seen.add(addend.variable)
            waiting += with_operands(checked_sum(vocabulary.derived[addend.variable].addends, vocabulary, attributes))
    return units


def spelled_out_sum(addends: Sum, vocabulary: Vocabulary, attributes: Attributes, depth: int = 0) -> Sum:
    """Return a checked sum without derived variables, counts and branches, also within its products and quotients."""
    limits.enforce(depth, limits.PREDICATE_DEPTH, "levels of products and quotients")
    found: list[Addend] = []
    waiting = list(reversed(addends))
    while waiting:
        addend = waiting.pop()
        if addend.variable in vocabulary.derived and addend.variable is not None:
            definition = checked_sum(vocabulary.derived[addend.variable].addends, vocabulary, attributes)
            budget.spend_terms(len(definition))
            waiting += [each.times(addend.factor) for each in reversed(definition)]
        elif addend.operation is not None:
            operator, left, right = addend.operation
            left = spelled_out_sum(left, vocabulary, attributes, depth + 1)
            right = spelled_out_sum(right, vocabulary, attributes, depth + 1)
            found.append(Addend(addend.factor, operation=Operation(operator, left, right)))
        elif addend.counted is not None:
            found += _indicators_of_count(addend.factor, addend.counted, vocabulary)
        elif addend.attribute is not None and addend.branch is not None:
            found += _indicators_of_branch(addend.factor, attributes[addend.attribute], addend.branch)
        elif not tests_an_absent_value(addend, vocabulary):
            found.append(addend)
    return tuple(found) or (Addend(Fraction()),)


def _indicators_of_count(factor: Fraction, word: str, vocabulary: Vocabulary) -> list[Addend]:
    """Return a test for each variable that has the value."""
    owners = vocabulary.owners_of(word)
    if not owners and not vocabulary.has_spreadsheets:
        raise InputError(f"no variable has the value {quote(word)}, so there is nothing to count")
    budget.spend_terms(len(owners))
    return [Addend(factor, variable, value) for variable, value in owners.items()]


def _indicators_of_branch(
    factor: Fraction, amounts: Mapping[str, Mapping[str, Fraction]], branch: Branch
) -> Iterator[Addend]:
    """Yield a test for each value that has an amount in the branch."""
    budget.spend_terms(len(branch.features))
    for feature in branch.features:
        for value, amount in amounts.get(feature, {}).items():
            yield Addend(factor * amount, feature, value)


def refuse_circles(derived: Mapping[str, Definition]) -> None:
    """Refuse definitions that depend on themselves. The error's location is the first of them."""
    uses = {}
    for variable, definition in derived.items():
        words = [name(addend.variable) for addend in with_operands(definition.addends) if addend.variable]
        uses[variable] = [word for word in words if word in derived]
    for component in graphs.strong_components(uses):
        circle = [variable for variable in derived if variable in component] if len(component) > 1 else component
        first = circle[0]
        if len(circle) > 1:
            cause = f"{some(circle, separator=' and ')} are defined by each other, in a circle"
            raise InputError(f"{cause}; write one of them out in other variables", ("derived", first))
        if first in uses[first]:
            raise InputError(f"{first} is defined by itself, in a circle; give the sum a new name", ("derived", first))
