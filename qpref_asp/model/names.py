"""Checks names, domains and assignments, gives their normal forms, and writes them."""

import copy
import json
import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping

from qpref_asp import limits
from qpref_asp.errors import CONTROL, InputError, inside, no_such, quote, some, suggest

Domains = Mapping[str, tuple[str, ...]]
Assignment = Mapping[str, str]
Outcome = dict[str, str]
Condition = Mapping[str, Collection[str]]
"""A set of assignments: each variable in it has one of the listed values."""

Choices = Mapping[str, str | Collection[str]]
"""An assignment in which a list of values means "one of"."""

KEYWORDS = frozenset(["not", "and", "or", "in", "true", "false"])
_NUMERAL = re.compile(r"-?[0-9]+(\.[0-9]+)?")


def name(raw: object) -> str:
    """Return the normal form of a name. An integer or a boolean stands for its JSON text."""
    if isinstance(raw, int):
        return json.dumps(raw)
    if not isinstance(raw, str):
        raise InputError(f"a name must be text, not {type(raw).__name__}")
    if not raw:
        raise InputError("a name can't be empty")
    if CONTROL.search(raw):
        raise InputError(f"the name {quote(raw)} has a control character")
    return unicodedata.normalize("NFC", str(raw))


def written(text: str, reserved: Collection[str] = ()) -> str:
    """Return a name as formulas spell it: bare where that is safe, and else as a JSON string."""
    is_word = all(character.isalpha() or character.isdecimal() or character == "_" for character in text)
    if (is_word or _NUMERAL.fullmatch(text)) and text not in reserved:
        return text
    return json.dumps(text, ensure_ascii=False)


def written_test(variable: str, values: Collection[str]) -> str:
    """Return `x = v` for one value, and else `x in {v, w}`."""
    subject = written(variable, KEYWORDS)
    listed = ", ".join(map(written, values))
    if len(values) == 1:
        return f"{subject} = {listed}"
    return f"{subject} in {{{listed}}}"


def written_condition(condition: Condition) -> str:
    """Return the condition's tests, joined by "and"."""
    return " and ".join(written_test(variable, values) for variable, values in condition.items())


def written_assignment(choices: Choices, domains: Domains | None = None) -> str:
    """Return choices as one argument, such as `x=v|w,y=u`.

    With the domains, a choice of most values is written as those that it leaves out.
    """
    parts = []
    for variable, chosen in choices.items():
        values = [chosen] if isinstance(chosen, str) else chosen
        left_out = _left_out_if_clearer(values, domains[variable]) if domains and len(values) != 1 else []
        sign = "!=" if left_out else "="
        listed = "|".join(map(written, left_out or values))
        parts.append(f"{written(variable)}{sign}{listed}")
    return ",".join(parts)


def _left_out_if_clearer(values: Collection[str], domain: Collection[str]) -> list[str]:
    """Return the rest of the domain if the values are none or over half of it, and else nothing."""
    if values and 2 * len(values) <= len(domain):
        return []
    return sorted(set(domain).difference(values))


def distinct_names(raws: Iterable[object], noun: str) -> tuple[str, ...]:
    """Return the normal forms of names that must all differ. An error's location is the index of its name."""
    if isinstance(raws, str):
        raise InputError(f"expected a list of {noun}s, not the text {quote(raws)}")
    seen: dict[str, None] = {}
    try:
        for raw in raws:
            text = name(raw)
            if text in seen:
                raise InputError(f"the {noun} {quote(text)} is repeated")
            seen[text] = None
    except InputError as error:
        error.location = (len(seen),)
        raise
    return tuple(seen)


class CheckedDomains(dict[str, tuple[str, ...]]):
    """Marks domains that a reader vouches for. They may be larger than the limit on a variable's values."""


def enforce_domain_size(size: int, total: int) -> None:
    """Check the number of values of one variable, and the `total` of all variables up to and with it."""
    limits.enforce(size, limits.DOMAIN_VALUES, "values in a domain")
    enforce_total_values(total)


def enforce_total_values(total: int) -> None:
    limits.enforce(total, limits.TOTAL_VALUES, "values in all domains together")


def checked_domains(variables: Mapping[str, Collection[str]]) -> dict[str, tuple[str, ...]]:
    """Return the domains in normal form. Raise for a repeated name, an empty domain, or one over the limits."""
    if isinstance(variables, CheckedDomains):
        return variables
    domains: dict[str, tuple[str, ...]] = {}
    checked: dict[tuple[str, ...], tuple[str, ...]] = {}
    total = 0
    for raw, values in variables.items():
        try:
            variable = name(raw)
            if variable in domains:
                raise InputError(f"the variable {quote(variable)} is repeated")
            if not values:
                raise InputError(f"{variable} has no values")
            total += len(values)
            enforce_domain_size(len(values), total)
            domains[variable] = _checked_domain(values, checked)
        except InputError as error:  # `inside` would slow a large model down
            error.location = ("variables", raw, *error.location)
            raise
    return domains


def _checked_domain(values: Collection[str], checked: dict[tuple[str, ...], tuple[str, ...]]) -> tuple[str, ...]:
    """Return one domain in normal form. Those already `checked` are reused, as a large model has few distinct ones."""
    # Only plain texts make a safe key: 1 and True are equal, but are different names.
    if isinstance(values, str) or set(map(type, values)) != {str}:
        return distinct_names(values, "value")
    key = tuple(values)
    domain = checked.get(key)
    if domain is None:
        domain = distinct_names(values, "value")
        checked[key] = domain
    return domain


class Vocabulary:
    """Checks names against domains. Each method returns the normal form, and is quick where that is what it gets."""

    def __init__(self, domains: Domains) -> None:
        self.domains = domains
        shared = {values: frozenset(values) for values in set(domains.values())}
        self.sets = {variable: shared[values] for variable, values in domains.items()}

    def updated(self, domains: Domains) -> "Vocabulary":
        """Return a vocabulary that has these domains too, or instead. The others' sets are not made again."""
        if not domains:
            return self
        result = copy.copy(self)
        result.domains = {**self.domains, **domains}
        result.sets = self.sets | Vocabulary(domains).sets
        return result

    def variable(self, raw: object) -> str:
        """Return the variable of this name."""
        if type(raw) is str and raw in self.sets:
            return raw
        variable = name(raw)
        if variable not in self.sets:
            raise InputError(no_such("variable", variable, self.domains))
        return variable

    def variables(self, raws: Iterable[object]) -> tuple[str, ...]:
        """Return the variables of these names, which must all differ."""
        variables = distinct_names(raws, "variable")
        for index, variable in enumerate(variables):
            if variable not in self.sets:
                raise InputError(no_such("variable", variable, self.domains), (index,))
        return variables

    def value(self, variable: str, raw: object) -> str:
        """Return the variable's value of this name."""
        if type(raw) is str and raw in self.sets[variable]:
            return raw
        value = name(raw)
        if value not in self.sets[variable]:
            raise InputError(f"{variable} has no value {quote(value)}{suggest(value, self.domains[variable])}")
        return value

    def values(self, variable: str, raws: Collection[str]) -> tuple[str, ...]:
        """Return some distinct values of the variable, at least one."""
        known = self.sets[variable].intersection(raws)
        if known and len(known) == len(raws) and not isinstance(raws, str):
            return tuple(raws)
        values = distinct_names(raws, "value")
        if not values:
            raise InputError(f"expected at least one value of {variable}")
        for index, value in enumerate(values):
            with inside(index):
                self.value(variable, value)
        return values

    def assignment(self, raws: Assignment) -> Outcome:
        """Return a value for each of some variables."""
        assignment: Outcome = {}
        for raw_variable, raw_value in raws.items():
            variable = self.variable(raw_variable)
            if variable in assignment:
                raise InputError(f"the variable {quote(variable)} is repeated")
            assignment[variable] = self.value(variable, raw_value)
        return assignment

    def choices(self, raws: Choices) -> dict[str, tuple[str, ...]]:
        """Return the chosen values, each once, for each of some variables."""
        choices: dict[str, tuple[str, ...]] = {}
        for raw_variable, chosen in raws.items():
            variable = self.variable(raw_variable)
            if variable in choices:
                raise InputError(f"the variable {quote(variable)} is repeated")
            values = [self.value(variable, raw) for raw in _listed(chosen)]
            choices[variable] = tuple(dict.fromkeys(values))
        return choices

    def outcome(self, raws: Assignment) -> Outcome:
        """Return a value for every variable, in the order of the domains."""
        assignment = self.assignment(raws)
        missing = [variable for variable in self.domains if variable not in assignment]
        if missing:
            raise InputError(f"no value is given for {some(missing)}")
        return {variable: assignment[variable] for variable in self.domains}


def _listed(chosen: object) -> Collection[object]:
    """Return a choice as its values. A text or a mapping is one value, though Python can loop over it."""
    if isinstance(chosen, Collection) and not isinstance(chosen, str | Mapping):
        return chosen
    return [chosen]


def exactly(assignment: Assignment) -> dict[str, tuple[str, ...]]:
    """Return the condition that only this assignment meets."""
    return {variable: (value,) for variable, value in assignment.items()}


def settled(condition: Condition) -> Outcome:
    """Return the values of the variables that the condition leaves only one."""
    return {variable: next(iter(values)) for variable, values in condition.items() if len(values) == 1}
