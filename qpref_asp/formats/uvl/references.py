"""Looks up what the names in UVL's constraints refer to: features, their attributes, and sums of those."""

from fractions import Fraction

from qpref_asp import budget, limits
from qpref_asp.errors import InputError, no_such, quote
from qpref_asp.formats.common import Context
from qpref_asp.formats.features import feature_domains
from qpref_asp.formats.uvl.arithmetic import ONE, LinearSum, Quantity
from qpref_asp.formats.uvl.tree import Composition
from qpref_asp.model.sums import Attributes, Inequality
from qpref_asp.model.vocabulary import Vocabulary
from qpref_asp.watch import lazy


class References:
    """Knows a composed model's `domains` and `summable` attributes. A `prefix` is that of the file with the name."""

    def __init__(self, composition: Composition, context: Context) -> None:
        self._tree = composition.tree
        self._attributes = composition.attributes
        self._context = context
        self.domains = feature_domains(self._tree.features, context)
        self.summable = self._attributes.summable(context.attributes)

    def feature(self, prefix: str, own_name: str) -> str:
        """Return the full name of a feature."""
        if prefix + own_name not in self.domains:
            visible = [feature.removeprefix(prefix) for feature in self.domains if feature.startswith(prefix)]
            raise InputError(no_such("feature", own_name, visible))
        return prefix + own_name

    def feature_or_number(self, prefix: str, path: list[str]) -> str | LinearSum:
        """Return the feature that a path names, or else the number `Feature.attribute`. The longest feature wins."""
        whole = ".".join(path)
        if prefix + whole not in self.domains:
            shortest = max(1, len(path) - limits.MARKUP_DEPTH)  # no attribute is nested deeper
            for length in reversed(range(shortest, len(path))):
                feature = prefix + ".".join(path[:length])
                if feature in self.domains:
                    return self._number_of(feature, ".".join(path[length:]))
        return self.feature(prefix, whole)

    def _number_of(self, feature: str, attribute: str) -> LinearSum:
        """Return a feature's number if it is selected, and else 0."""
        if self._attributes.value(attribute, feature) is None:
            own = [each for each, values in self._attributes.values.items() if feature in values]
            raise InputError(f"on the feature {quote(feature)}, {no_such('attribute', attribute, own)}")
        return self._sum_over([feature], attribute)

    def branch_sum(self, branch: str, attribute: str) -> LinearSum:
        """Return the sum of an attribute over the selected features of a branch, the branch's own among them."""
        if attribute not in self._attributes.values:
            raise InputError(no_such("attribute", attribute, self._attributes.values))
        subtree = self._tree.subtree(branch)
        budget.spend_values(len(subtree))
        for feature in filter(self._context.attributes.get(attribute, {}).__contains__, subtree):
            cause = f"{quote(feature)} has its {quote(attribute)} from another file"
            raise InputError(f"a sum over a branch takes only this model's numbers, but {cause}")
        return self._sum_over(subtree, attribute)

    def _sum_over(self, features: list[str], attribute: str) -> LinearSum:
        """Return the sum of the numbers of those of these features that are selected."""
        amounts = self._attributes.amounts(attribute, features)
        budget.spend_terms(len(amounts))
        if not amounts:
            return {ONE: Fraction(0)}
        return {Quantity(feature=feature): amount for feature, amount in amounts.items()}

    def resolved(self, inequality: Inequality) -> Inequality:
        """Return a comparison with its weights. Raise if it adds up an attribute that has no sum."""
        from qpref_asp.model.resolution import resolved

        for addend in inequality.addends:
            attribute = addend.attribute
            if attribute is None or attribute in self.summable:
                continue
            if attribute in self._attributes.values:
                self._attributes.amounts(attribute, self.domains)  # raises, with the value that is in the way
            if attribute not in self._known_attributes:
                raise InputError(no_such("attribute", attribute, self._known_attributes))
        return resolved(inequality, self._vocabulary, self._known_attributes)

    @lazy
    def _vocabulary(self) -> Vocabulary:
        """Return the features as a comparison checks them."""
        return Vocabulary(self.domains)

    @lazy
    def _known_attributes(self) -> Attributes:
        """Return the attributes that `sum` may name: the model's own, and those of the files before it."""
        return self._context.known_attributes(self._vocabulary, self.summable)
