"""States the groups of a feature model as constraints. A feature is a variable with the values `true` and `false`."""

from collections.abc import Sequence
from fractions import Fraction

from qpref_asp.model.addends import Addend
from qpref_asp.model.constraints import FormulaConstraint
from qpref_asp.model.formulas import Among, Connective, Formula, Term
from qpref_asp.model.sums import Inequality

BOOLEAN = ("true", "false")
SELECTED = ("true",)
LEFT_OUT = ("false",)
_ONE = Fraction(1)
_PARENT = 0
"""The index of the parent's term in a group's formula. Those of the children follow it."""


class GroupConstraint(FormulaConstraint, frozen=True, kw_only=True):
    """Requires the `parent` for each child, and from `least` to `most` of the `children` for the parent.

    Its `terms` say the same, for whatever knows only formulas.
    """

    parent: str
    children: Sequence[str]
    least: int
    most: int


def opposite(test: Among) -> Among:
    """Return the test that a feature has its other value."""
    return Among(test.variable, LEFT_OUT if test.values == SELECTED else SELECTED)


def group(parent: str, children: Sequence[str], least: int, most: int, name: str, wording: str) -> GroupConstraint:
    """Return the constraint of a group, with its bounds cut down to what its size can tell apart."""
    least = min(least, len(children) + 1)
    most = min(most, len(children))
    terms = _formula(parent, children, least, most)
    return GroupConstraint(terms, name, wording, parent=parent, children=children, least=least, most=most)


def _formula(parent: str, children: Sequence[str], least: int, most: int) -> Formula:
    """Return a group as a formula.

    The parent comes first, as a search that leaves it until last tries every set of children.
    """
    terms: list[Term] = [Among(feature, SELECTED) for feature in (parent, *children)]

    def added(term: Term) -> int:
        terms.append(term)
        return len(terms) - 1

    size = len(children)
    child_terms = tuple(range(1, size + 1))
    some_child = added(Connective("or", child_terms)) if size > 1 else 1
    link = Connective("<->" if least == 1 else "->", (some_child, _PARENT))
    parts = [added(link)]
    if least > 1:
        if least == size:
            enough = added(Connective("and", child_terms))
        else:
            enough = added(_count(children, least, at_most=False))
        parts.append(added(Connective("->", (_PARENT, enough))))
    if most < size:
        parts.append(added(_count(children, most, at_most=True)))
    if len(parts) > 1:
        added(Connective("and", tuple(parts)))
    return tuple(terms)


def _count(features: Sequence[str], bound: int, *, at_most: bool) -> Inequality:
    """Return the resolved comparison that says that at most, or else at least, `bound` features are selected."""
    sign = 1 if at_most else -1
    selected = tuple(Addend(_ONE, feature, "true") for feature in features)
    limit = (Addend(Fraction(bound)),)
    weights_of_one = {"true": sign, "false": 0}  # shared, as weights never change
    weights = dict.fromkeys(features, weights_of_one)
    return Inequality(selected, "<=" if at_most else ">=", limit, weights, sign * bound)
