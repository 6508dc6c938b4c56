"""Writes the domain and the problem of a dominance query. A state is an outcome, and a plan a sequence of flips.

A flip that frees k variables has exponentially many results, so it is split up: the flip itself, an action for each
change of a freed variable, and one that ends the flip. No other flip can start in between.
"""

from collections.abc import Iterable, Sequence

from anyascii import anyascii

from qpref_asp.errors import shortened
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Outcome
from qpref_asp.second_opinion.lines import Lines, one_line
from qpref_asp.second_opinion.pddl.atoms import DIFFERENT, IMPROVED, IN_FLIP, READY, Atoms
from qpref_asp.second_opinion.pddl.flips import Rule, connecting, moves_of, rules_of
from qpref_asp.second_opinion.pddl.totals import with_values_of_totals

_QUOTED_CHARACTERS = 300
"""How much of a rule its comment quotes."""


def planning_task(instance: Instance, better: Outcome, worse: Outcome) -> tuple[str, str]:
    """Return a domain and a problem that have a plan exactly if the first outcome dominates the second."""
    instance, remarks = with_values_of_totals(instance, better, worse)
    writer = _Writer(instance)
    return writer.domain(remarks), writer.problem(better, worse)


class _Writer:
    """Writes the two files of an instance whose values are all listed."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._atoms = Atoms(instance)
        self._lines = Lines()

    def domain(self, remarks: Iterable[str]) -> str:
        """Return the domain, with these remarks among its first comments."""
        # The actions come first, as they bring out which atoms there are.
        for number, rule in enumerate(rules_of(self._instance), 1):
            self._add_flips(number, rule)
        self._add_changes_of_freed()
        self._add_branches()
        self._lines.add(")")
        actions = self._lines.take()

        self._add_comment(f"The improving flips of this {self._instance.kind}. Constraints play no part in dominance.")
        for remark in remarks:
            self._add_comment(remark)
        for meaning in self._atoms.legend():
            self._add_comment(meaning)
        self._lines.add("(define (domain flips)")
        self._lines.add("  (:requirements :strips)")
        self._add_list("(:constants", self._atoms.constants(), ")")
        self._add_list("(:predicates", self._atoms.predicates(), ")")
        return self._lines.take() + actions

    def problem(self, better: Outcome, worse: Outcome) -> str:
        """Return the problem that starts at the worse outcome, and has the better one as its goal."""
        start = [READY]
        if better != worse:
            start.append(DIFFERENT)
        for variable, value in worse.items():
            start += self._atoms.true_of(variable, value)
        goal = [DIFFERENT, IMPROVED]
        goal += [self._atoms.has(variable, value) for variable, value in better.items()]

        self._add_comment("This has a plan exactly if the outcome of the goal dominates the initial one.")
        self._add_comment("For that the two must differ, and some flip must be more than a tie.")
        self._lines.add("(define (problem dominance)")
        self._lines.add("  (:domain flips)")
        self._add_list("(:init", start, ")")
        self._add_list("(:goal (and", goal, "))")
        self._lines.add(")")
        return self._lines.take()

    def _add_flips(self, number: int, rule: Rule) -> None:
        """Add an action for each move of a rule."""
        variable = rule.statement.variable
        place = self._atoms.at(rule.node)
        needs = [place]
        for condition in rule.conditions:
            needs += [self._atoms.among(parent, values) for parent, values in condition.items() if parent != variable]
        gains = [IMPROVED]
        if rule.frees:
            gains += [f"(not {place})", IN_FLIP, *map(self._atoms.free, rule.frees)]

        self._lines.add("")
        quoted = anyascii(shortened(str(rule), _QUOTED_CHARACTERS))
        self._add_comment(f"Rule {number}: {quoted}", indent="  ")
        for old, new, improves in moves_of(rule, rule.statement.chain(self._instance.variables)):
            change = f"{self._wording(variable, old, new)}-by-rule-{number}"
            precondition = [self._atoms.has(variable, old), *needs]
            effects = self._atoms.change(variable, old, new)
            if improves:
                self._add_action(f"flip-{change}", precondition, effects + gains)
            else:
                self._add_action(f"tie-{change}", precondition, effects)

    def _add_changes_of_freed(self) -> None:
        """Add the actions that give freed variables any values, and the one that ends such a flip."""
        if not self._atoms.freed:
            return
        self._lines.add("")
        self._add_comment("What a flip has freed may change until that flip ends.", indent="  ")
        for variable, is_free in self._atoms.freed.items():
            for old, new in connecting(self._instance.variables[variable]):
                name = f"with-{self._wording(variable, old, new)}"
                precondition = [self._atoms.has(variable, old), is_free]
                self._add_action(name, precondition, self._atoms.change(variable, old, new))
        none_is_free = [f"(not {is_free})" for is_free in self._atoms.freed.values()]
        self._add_action("end-flip", [IN_FLIP], [f"(not {IN_FLIP})", READY, *none_is_free])

    def _add_branches(self) -> None:
        """Add the actions that follow the outcome down a tree. Its paths may be exponentially many, but not these."""
        nodes = self._instance.nodes
        if len(nodes) <= 1:
            return
        self._lines.add("")
        self._add_comment("The way from the root to the node of the next flip.", indent="  ")
        for index, node in enumerate(nodes):
            here = self._atoms.at(node.id)
            for child_index, values in self._instance.branches(index).items():
                child = nodes[child_index]
                precondition = [here]
                if node.children:
                    precondition.append(self._atoms.among(node.variable, values))
                name = f"descend-from-{self._atoms.nodes[node.id]}-to-{self._atoms.nodes[child.id]}"
                self._add_action(name, precondition, [f"(not {here})", self._atoms.at(child.id)])

    def _wording(self, variable: str, old: str, new: str) -> str:
        """Return the part of an action's name that says what changes."""
        values = self._atoms.values[variable]
        return f"{self._atoms.variables[variable]}-from-{values[old]}-to-{values[new]}"

    def _add_action(self, name: str, precondition: Sequence[str], effects: Sequence[str]) -> None:
        self._lines.add(f"  (:action {name}")
        self._lines.add("    :parameters ()")
        self._lines.add(f"    :precondition (and {' '.join(dict.fromkeys(precondition))})")
        self._lines.add(f"    :effect (and {' '.join(effects)}))")

    def _add_list(self, opening: str, items: Iterable[str], closing: str) -> None:
        self._lines.add(f"  {opening}")
        for item in items:
            self._lines.add(f"    {item}")
        self._lines.add(f"  {closing}")

    def _add_comment(self, text: str, indent: str = "") -> None:
        # Planners differ in the encoding that they expect, but all read ASCII.
        self._lines.add(f"{indent}; {one_line(text, ascii_only=True)}")
