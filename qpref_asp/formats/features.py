"""Holds what all formats of feature models share: their limit, their variables, and that they are no instances."""

from collections.abc import Iterable
from pathlib import Path

from qpref_asp import limits
from qpref_asp.errors import InputError, NoPreferencesError, printable, quote, some
from qpref_asp.formats.common import Context
from qpref_asp.model.groups import BOOLEAN
from qpref_asp.model.names import CheckedDomains
from qpref_asp.source import Source


def enforce_size(features: int) -> None:
    """Check the number of a model's features. Each has two values."""
    limits.enforce(features, limits.TOTAL_VALUES // 2, "features in a model")


def feature_domains(features: Iterable[str], context: Context) -> CheckedDomains:
    """Return a variable for each feature. Refuse one that is declared with other values, as it could take none."""
    domains = CheckedDomains(dict.fromkeys(features, BOOLEAN))
    for variable in filter(context.domains.__contains__, domains):
        values = context.domains[variable]
        if "true" not in values and "false" not in values:
            cause = f"the feature {quote(variable)} is true or false, but it is already declared with {some(values)}"
            raise InputError(f"{cause}; leave that declaration out")
    return domains


def model_as_instance(source: Source) -> NoPreferencesError:
    """Return the error for a feature model that is given as the instance, with a wish list to start from."""
    error = NoPreferencesError(
        "this is a feature model, which has no preferences; write them in a .qpref file beside it"
    )
    lines = [f"use {quote(Path(source.name).name)}", "WANTED: true > false", "UNWANTED: false > true"]
    error.excerpt = tuple(f"  | {printable(line)}" for line in [*lines, "others: false > true"])
    return error
