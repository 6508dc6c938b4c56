"""Builds an instance from what a person has written, as text or JSON, and warns of what it may not mean."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from qpref_asp.errors import InputError, Location
from qpref_asp.formats.common import Context
from qpref_asp.model.absences import Absences, Warner
from qpref_asp.model.constraints import Constraint
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import Net


def build(
    context: Context,
    kind: type[Instance],
    parts: Mapping[str, Sequence[Any]],
    constraints: Iterable[Constraint],
    absences: Absences,
) -> Instance:
    """Return the instance, without the values that no row has. Errors and warnings are located in the given parts."""
    if not absences.vocabulary.has_spreadsheets:
        instance = context.build(kind, parts, constraints)
        _warn_of_loose_chains(instance, absences.warn_at)
        return instance

    from qpref_asp.model.present_wishes import PresentWishes

    for variable, definition in context.derived.items():
        absences.note_in_sum(definition.addends, ("derived", variable))
    wishes = PresentWishes(absences)
    present = wishes.parts(parts)
    try:
        instance = context.build(kind, present, constraints)
    except InputError as error:
        error.location = wishes.origin(error.location)
        raise

    def warn_at(cause: str, location: Location) -> None:
        absences.warn_at(cause, wishes.origin(location))

    _warn_of_loose_chains(instance, warn_at)
    return instance


def _warn_of_loose_chains(instance: Instance, warn_at: Warner) -> None:
    """Warn of chains that meet without being joined. In a CPR-net they are joined."""
    if isinstance(instance, Net) and instance.tolerant and len(instance.chains) > 1:
        from qpref_asp.model.kinds.loose_chains import loose_chains

        found = loose_chains(instance)
        if found is not None:
            warn_at(str(found), ("importance", found.number))
