"""Collects the tree of a feature model, whatever its format, and states it as constraints."""

from typing import NamedTuple

from qpref_asp.errors import InputError, quote, shortened, some
from qpref_asp.model.constraints import FormulaConstraint
from qpref_asp.model.formulas import Among
from qpref_asp.model.groups import SELECTED, group
from qpref_asp.watch import lazy

ALL = 10**18
"""As a bound of a group: all of its children, however many they are."""
LONGEST_WORDING = 1000


class Cardinality(NamedTuple):
    """Says how many children of a group its parent needs. `word` is what messages call such a group."""

    word: str
    least: int
    most: int


MANDATORY = Cardinality("mandatory", ALL, ALL)
OPTIONAL = Cardinality("optional", 0, ALL)
OR = Cardinality("or", 1, ALL)
ALTERNATIVE = Cardinality("alternative", 1, 1)


class Group(NamedTuple):
    """Holds some children of one feature. `name` is that of its constraint."""

    name: str
    cardinality: Cardinality
    parent: str
    children: list[str]


class FeatureTree:
    """Holds the `features` with the line of each, the root first, and their `groups`."""

    def __init__(self) -> None:
        self.features: dict[str, int] = {}
        self.groups: list[Group] = []

    def add_feature(self, feature: str, line: int) -> None:
        """Add a feature, which must be new."""
        if feature in self.features:
            raise InputError(f"the feature {quote(feature)} is already on line {self.features[feature]}")
        self.features[feature] = line

    def subtree(self, branch: str) -> list[str]:
        """Return a feature of the finished tree, and all that lie below it."""
        features = [branch]
        for feature in features:
            features.extend(self._children.get(feature, ()))
        return features

    @lazy
    def _children(self) -> dict[str, list[str]]:
        """Return the children of each feature that has some, from all its groups."""
        children: dict[str, list[str]] = {}
        for each in self.groups:
            children.setdefault(each.parent, []).extend(each.children)
        return children

    def constraints(self, root_name: str) -> list[FormulaConstraint]:
        """Return the constraint that selects the root, under the given name, and then that of each group."""
        root = next(iter(self.features))
        root_is_selected = FormulaConstraint((Among(root, SELECTED),), root_name, f"{spelled(root)} is the root")
        return [root_is_selected, *map(_group_constraint, self.groups)]


def _group_constraint(stated: Group) -> FormulaConstraint:
    """Return the constraint of a group, worded as in `or group of Radios: WiFi, GPS`."""
    word, least, most = stated.cardinality
    if least == ALL:
        least = len(stated.children)
    parent = spelled(shortened(stated.parent, LONGEST_WORDING))
    wording = f"{word} group of {parent}: {some(map(spelled, stated.children))}"
    return group(stated.parent, stated.children, least, most, stated.name, wording)


def spelled(feature: str) -> str:
    """Return a feature's name as the wording of a constraint has it: in quotes, unless it is one word."""
    return feature if feature.isidentifier() else f'"{feature}"'
