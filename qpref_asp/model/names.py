"""Checks names and domains, gives their normal forms, and writes names, tests and assignments."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from typing import TypeVar

from qpref_asp import limits
from qpref_asp.errors import InputError, has_control_character, json_string, quote

Domains = Mapping[str, tuple[str, ...]]
Assignment = Mapping[str, str]
Outcome = dict[str, str]
Condition = Mapping[str, Collection[str]]
"""A set of assignments: each variable in it has one of the listed values."""

Choices = Mapping[str, str | Collection[str]]
"""An assignment in which a list of values means "one of"."""

Entry = TypeVar("Entry")

KEYWORDS = frozenset(["not", "and", "or", "in", "true", "false"])
_NUMERAL = re.compile(r"-?[0-9]+(\.[0-9]+)?")


def name(raw: object) -> str:
    """Return the normal form of a name. An integer or a boolean stands for its JSON text."""
    if type(raw) is str and raw and raw.isascii() and raw.isprintable():  # nearly every name
        return raw
    if isinstance(raw, bool):
        return "true" if raw else "false"
    if isinstance(raw, int):
        return str(int(raw))
    if not isinstance(raw, str):
        raise InputError(f"a name must be text, not {type(raw).__name__}")
    if not raw:
        raise InputError("a name can't be empty")
    if has_control_character(raw):
        raise InputError(f"the name {quote(raw)} has a control character")
    return unicodedata.normalize("NFC", str(raw))


def written(text: str, reserved: Collection[str] = ()) -> str:
    """Return a name as formulas spell it: bare where that is safe, and else as a JSON string."""
    is_safe = _is_word(text) or _NUMERAL.fullmatch(text) or _is_dotted(text)
    if is_safe and text not in reserved:
        return text
    return json_string(text)


def _is_word(text: str) -> bool:
    return all(character.isalpha() or character.isdecimal() or character == "_" for character in text)


def _is_dotted(text: str) -> bool:
    """Tell whether it is a name such as `cpu.price`."""
    parts = text.split(".")
    return text[:1].isalpha() and all(parts) and all(map(_is_word, parts))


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


def without(entries: Mapping[str, Entry], variables: Collection[str]) -> dict[str, Entry]:
    """Return the entries of all other variables."""
    return {variable: entry for variable, entry in entries.items() if variable not in variables}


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


class CheckedValues(tuple[str, ...]):
    """Marks one such domain."""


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
            if isinstance(values, CheckedValues):
                domains[variable] = values
                continue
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


def exactly(assignment: Assignment) -> dict[str, tuple[str, ...]]:
    """Return the condition that only this assignment meets."""
    return {variable: (value,) for variable, value in assignment.items()}


def settled(condition: Condition) -> Outcome:
    """Return the values of the variables that the condition leaves only one."""
    return {variable: next(iter(values)) for variable, values in condition.items() if len(values) == 1}


def written_where(condition: Condition) -> str:
    """Return the end of a sentence that says where something holds."""
    return f" where {written_condition(condition)}" if condition else ""
