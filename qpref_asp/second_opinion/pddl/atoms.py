"""The atoms that describe an outcome, and a flip in progress, to a planner.

Only variables have a predicate each, from which a planner sees at once that they have one value at a time. Sets, nodes
and freed variables share theirs, as Fast Downward's search for such invariants tries combinations of predicates.
"""

import json
from collections.abc import Collection, Iterator

from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Condition, written_test
from qpref_asp.second_opinion.pddl.names import spellings

READY = "(ready)"
"""A flip may start. In a tree, this is being at the root."""
IN_FLIP = "(in-flip)"
"""A flip has freed some variables, and has not ended yet."""
IMPROVED = "(improved)"
"""Some flip was more than a tie."""
DIFFERENT = "(outcomes-differ)"
"""No action changes this. It keeps a cycle of flips from letting an outcome dominate itself."""


class Atoms:
    """Has the spellings of an instance's `variables`, their `values` and its `nodes`, and makes atoms of them.

    STRIPS has no "or", and an action for each case of a condition would be exponentially many. So each set of values
    that a condition tests for has an atom too, which the actions keep true just while the variable is in that set.
    """

    def __init__(self, instance: Instance) -> None:
        self.variables = spellings(instance.variables)
        self.values = {variable: spellings(domain) for variable, domain in instance.variables.items()}
        self.nodes = spellings([node.id for node in instance.nodes])
        self.freed: dict[str, str] = {}
        """The atoms that `free` has given so far, by variable."""
        self._root = next(iter(self.nodes), None)
        self._sets: dict[tuple[str, frozenset[str]], str] = {}
        self._sets_with: dict[tuple[str, str], list[str]] = {}
        for condition in _conditions(instance):
            for variable, values in condition.items():
                self._add_set(variable, values)

    def _add_set(self, variable: str, values: Collection[str]) -> None:
        key = (variable, frozenset(values))
        if len(values) == 1 or key in self._sets:
            return
        self._sets[key] = f"set-{len(self._sets) + 1}-of-{self.variables[variable]}"
        atom = self.among(variable, values)
        for value in values:
            self._sets_with.setdefault((variable, value), []).append(atom)

    def has(self, variable: str, value: str) -> str:
        """Return the atom which says that the variable has the value."""
        return f"(var-{self.variables[variable]} is-{self.values[variable][value]})"

    def among(self, variable: str, values: Collection[str]) -> str:
        """Return the atom for a test that some condition makes."""
        if len(values) == 1:
            return self.has(variable, next(iter(values)))
        return f"(within {self._sets[variable, frozenset(values)]})"

    def free(self, variable: str) -> str:
        """Return the atom which says that the flip in progress may change the variable."""
        if variable not in self.freed:
            self.freed[variable] = f"(free variable-{self.variables[variable]})"
        return self.freed[variable]

    def at(self, node: str | None) -> str:
        """Return the atom which says that a flip may start at a node of a tree, or for None in a net."""
        if node is None or node == self._root:
            return READY
        return f"(ready-at node-{self.nodes[node]})"

    def true_of(self, variable: str, value: str) -> list[str]:
        """Return all the atoms that hold while the variable has the value."""
        return [self.has(variable, value), *self._sets_with.get((variable, value), ())]

    def change(self, variable: str, old: str, new: str) -> list[str]:
        """Return the effects that give the variable a new value."""
        before = dict.fromkeys(self.true_of(variable, old))
        after = dict.fromkeys(self.true_of(variable, new))
        deleted = [f"(not {atom})" for atom in before if atom not in after]
        added = [atom for atom in after if atom not in before]
        return deleted + added

    def constants(self) -> Iterator[str]:
        """Yield each constant of the atoms so far, once."""
        yield from dict.fromkeys(f"is-{spelling}" for own in self.values.values() for spelling in own.values())
        yield from self._sets.values()
        for variable in self.freed:
            yield f"variable-{self.variables[variable]}"
        for spelling in self.nodes.values():
            yield f"node-{spelling}"

    def predicates(self) -> Iterator[str]:
        """Yield the declaration of each predicate of the atoms so far."""
        yield from (READY, IMPROVED, DIFFERENT)
        for spelling in self.variables.values():
            yield f"(var-{spelling} ?value)"
        if self._sets:
            yield "(within ?set)"
        if self.freed:
            yield from (IN_FLIP, "(free ?variable)")
        if self.nodes:
            yield "(ready-at ?node)"

    def legend(self) -> Iterator[str]:
        """Yield what each changed name and each set stands for. Names are JSON strings."""
        for variable, spelling in self.variables.items():
            if spelling != variable:
                yield f"var-{spelling}: {json.dumps(variable)}"
            for value, value_spelling in self.values[variable].items():
                if value_spelling != value:
                    yield f"{self.has(variable, value)}: {json.dumps(value)}"
        for node, spelling in self.nodes.items():
            if spelling != node:
                yield f"node-{spelling}: {json.dumps(node)}"
        for (variable, values), name in self._sets.items():
            yield f"{name}: {written_test(variable, sorted(values))}"


def _conditions(instance: Instance) -> Iterator[Condition]:
    """Yield the condition of each statement, chain and branch."""
    for statement in instance.preferences:
        yield statement.condition
    for chain in instance.chains:
        yield chain.condition
    for index, node in enumerate(instance.nodes):
        for statement in node.preferences:
            yield statement.condition
        if node.children:
            for values in instance.branches(index).values():
                yield {node.variable: values}
