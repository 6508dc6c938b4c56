"""Turns formulas, and the groups of feature models, into nogoods by Tseitin's translation."""

from qpref_asp.asp.backend import GroundRules, Literals, Nogood
from qpref_asp.model.constraints import FormulaConstraint
from qpref_asp.model.formulas import Among, Connective, Formula, Operator
from qpref_asp.model.groups import GroupConstraint
from qpref_asp.model.sums import Inequality


def is_propositional(constraint: FormulaConstraint) -> bool:
    """Tell whether a formula can do without sums.lp. A group can, as it only counts."""
    return isinstance(constraint, GroupConstraint) or Inequality not in map(type, constraint.terms)


class _TestLiterals(dict[Among, int]):
    """For each test, a literal that holds if its variable has one of its values. Each is made on first use."""

    def __init__(self, rules: GroundRules, values: Literals) -> None:
        self._rules = rules
        self._values = values

    def __missing__(self, test: Among) -> int:
        variable, values = test
        by_value = self._values[variable]
        literal = self._rules.any_of([by_value[value] for value in values])
        self[test] = literal
        return literal


class FormulaClauses:
    """Gives the nogoods of propositional formulas, over the literals that the `values` have."""

    def __init__(self, rules: GroundRules, values: Literals) -> None:
        self._rules = rules
        self._values = values
        self._tests = _TestLiterals(rules, values)
        self._true = rules.all_of([])

    def nogoods(self, constraint: FormulaConstraint) -> list[Nogood]:
        """Return nogoods that together say that the constraint holds."""
        if isinstance(constraint, GroupConstraint):
            return self._group(constraint)
        return self._formula(constraint.terms)

    def _formula(self, formula: Formula) -> list[Nogood]:
        """Return the nogoods of a formula. Each subformula gets a literal, but one that must hold needs no atom."""
        required = _required(formula)
        nogoods: list[Nogood] = []
        literals: list[int] = []
        for index, term in enumerate(formula):
            if isinstance(term, Among):
                literal = self._tests[term]
                if index in required:
                    nogoods.append([-literal])
            else:
                assert isinstance(term, Connective)
                operator, places = term
                operands = [literals[place] for place in places]
                if index not in required:
                    literal = self._connective(operator, operands)
                else:
                    literal = self._true
                    if operator != "and":  # its operands are required in their turn
                        nogoods += _violations(operator, operands)
            literals.append(literal)
        return nogoods

    def _connective(self, operator: Operator, operands: list[int]) -> int:
        """Return a literal that holds if the connective does."""
        all_of = self._rules.all_of
        if operator == "and":
            return all_of(operands)
        if operator == "or":
            return self._rules.any_of(operands)
        return all_of([-all_of(violation) for violation in _violations(operator, operands)])

    def _group(self, group: GroupConstraint) -> list[Nogood]:
        """Return the nogoods of a group: a child needs its parent, and the parent a number of children."""
        rules = self._rules
        # The instance may have declared a feature without the value that selects it.
        never = -self._true
        parent = self._values[group.parent].get("true", never)
        children = [self._values[child].get("true", never) for child in group.children]
        some_child = rules.any_of(children)
        nogoods: list[Nogood] = [(some_child, -parent)]
        if group.least == 1:
            nogoods.append((parent, -some_child))
        elif group.least == len(children):
            nogoods.append((parent, -rules.all_of(children)))
        elif group.least > 0:
            nogoods.append((parent, -rules.at_least(group.least, children)))
        if group.most < len(children):
            nogoods.append([rules.at_least(group.most + 1, children)])
        return nogoods


def _violations(operator: Operator, operands: list[int]) -> list[Nogood]:
    """Return the ways in which a connective other than "and" can be false."""
    if operator == "or":
        return [[-operand for operand in operands]]
    if operator == "not":
        return [operands]
    left, right = operands
    if operator == "->":
        return [(left, -right)]
    return [(left, -right), (-left, right)]


def _required(formula: Formula) -> set[int]:
    """Return the indexes of the terms that must hold: the whole, and the operands of each required conjunction."""
    whole = len(formula) - 1
    required = {whole}
    waiting = [whole]
    while waiting:
        term = formula[waiting.pop()]
        if isinstance(term, Connective) and term.operator == "and":
            waiting += set(term.operands) - required
            required.update(term.operands)
    return required
