"""Puts together the formula that asks for a feasible outcome, or for a better one."""

import itertools
import re
from collections.abc import Iterator

from qpref_asp.errors import InputError, quote
from qpref_asp.model.constraints import FormulaConstraint, RulesConstraint, TableConstraint
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Condition, Outcome, exactly, written, written_test
from qpref_asp.second_opinion.cnf import totals
from qpref_asp.second_opinion.cnf.better import better_than
from qpref_asp.second_opinion.cnf.clauses import TRUE, Clauses
from qpref_asp.second_opinion.cnf.constraints import add_formula, add_table
from qpref_asp.second_opinion.cnf.values import Values
from qpref_asp.second_opinion.lines import Lines
from qpref_asp.source import place_at

_BEFORE_FIRST_RULE = r"(?s)(?:\s|%\*.*?\*%|%[^\n]*)*+"
"""Spaces and comments in ASP."""

_CHARACTERS_PER_VALUE = 30
_CHARACTERS_PER_CELL = 18
"""Low estimates for a large file. A cell is one of a table whose rows have Booleans."""


def dimacs(instance: Instance, assumed: Condition, to_beat: Outcome | None) -> str:
    """Return a formula whose models are the feasible assignments with the assumed values, and better than `to_beat`."""
    for constraint in instance.constraints:
        if isinstance(constraint, RulesConstraint):
            raise _refusal_of(constraint)
    lines = Lines()
    lines.require_room(_estimated_characters(instance))
    clauses = Clauses(lines)
    values = Values(clauses, instance.domains)
    for constraint in instance.constraints:
        if isinstance(constraint, TableConstraint):
            add_table(values, constraint)
        elif isinstance(constraint, FormulaConstraint):
            add_formula(values, constraint.terms)
    for variable, chosen in assumed.items():
        if variable in instance.totals:
            clauses.add([totals.equals(values, instance.totals[variable], value) for value in chosen])
        else:
            clauses.add([values.among(variable, chosen)])
    if to_beat is not None:
        clauses.add([better_than(values, instance, to_beat)])
    return clauses.dimacs(itertools.chain(_introduction(instance, assumed, to_beat), values.legend()))


def require_lexicographic(instance: Instance) -> None:
    """Refuse an instance in which no short formula says what is better."""
    instance.require_finished()
    if instance.by_flips:
        raise InputError(
            f"this is a {instance.kind}, where it can take exponentially many flips to show that an outcome is better, "
            "so CNF can ask for a better one only in a cpr-net or an lp-tree; `--to pddl` compares two outcomes"
        )


def _estimated_characters(instance: Instance) -> int:
    """Return the room that the values and the wide tables need, so that a huge spreadsheet is refused at once."""
    sizes = {variable: len(domain) for variable, domain in instance.vocabulary.domains.items()}
    for sheet in instance.sheets:
        for variable, column in sheet.columns.items():
            sizes.setdefault(variable, len(column.texts))  # to read the texts as values would be the costly part
    characters = _CHARACTERS_PER_VALUE * sum(sizes.values())
    for table in instance.constraints:
        if isinstance(table, TableConstraint) and table.allowed and len(table.scope) > 2:
            characters += _CHARACTERS_PER_CELL * len(table.scope) * len(table.rows)
    return characters


def _refusal_of(rules: RulesConstraint) -> InputError:
    """Return the error for an ASP constraint. It points at the first rule."""
    skipped = re.match(_BEFORE_FIRST_RULE, rules.program)
    place = place_at(rules.program, skipped.end() if skipped else 0)
    cause = (
        f"the constraint {quote(rules.name)} is in ASP, which only clingo can ground, so it can't be written as CNF; "
        "state it as formulas or tables"
    )
    return InputError(cause, file=rules.name, place=place)


def _introduction(instance: Instance, assumed: Condition, to_beat: Outcome | None) -> Iterator[str]:
    """Yield the comments that say what the formula asks, and how to read a model."""
    if to_beat is None:
        yield "Satisfiable exactly if some outcome is feasible."
    else:
        yield "Satisfiable exactly if some feasible outcome is better than this one:"
        yield from _listed(exactly(to_beat))
    if assumed:
        yield "Only outcomes with these values count:"
        yield from _listed(assumed)
    for variable in instance.totals:
        yield f"The total {written(variable)} has no Booleans: it follows from the values that it adds up."
    yield f"Boolean {TRUE} is always true. Those below stand for values, and all others follow from them."


def _listed(condition: Condition) -> Iterator[str]:
    """Yield a line for each variable. It starts with a dash, as a comment that starts with a number names a Boolean."""
    for variable, chosen in condition.items():
        yield f"- {written_test(variable, chosen)}"
