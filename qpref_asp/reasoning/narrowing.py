"""`where`: formulas that narrow one question, as constraints of a second instance."""

from collections.abc import Iterable

from qpref_asp.reasoning.engines import Engines

Where = str | Iterable[str] | None
"""A formula as text, or several."""


def formulas_of(where: Where) -> tuple[str, ...]:
    """Return the texts of the formulas."""
    return (where,) if isinstance(where, str) else tuple(where or ())


def engines_where(engines: Engines, formulas: tuple[str, ...]) -> Engines:
    """Return engines for the instance with the formulas as further constraints."""
    if not formulas:
        return engines
    from qpref_asp.formats.where import with_formulas

    return engines.for_instance(with_formulas(engines.instance, formulas))
