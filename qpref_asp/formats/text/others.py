"""Spells out a statement on `others`: it is one on each variable that fits it, and that no other preference names."""

from collections.abc import Sequence

import msgspec

from qpref_asp import budget
from qpref_asp.formats.text.formulas import FormulaReader
from qpref_asp.formats.text.lines import ImportanceLine, Line, StatementLine, at, error_at, lines_of, nested_lines
from qpref_asp.formats.text.vocabulary import TextVocabulary
from qpref_asp.model.derived.aims import DIRECTIONS
from qpref_asp.model.statements import Importance, Statement


def with_others_spelled_out(lines: list[Line], formulas: FormulaReader) -> tuple[list[Line], list[str]]:
    """Return the lines with the copies at their end, and the variables that those are on."""
    words = formulas.words
    if "others" in words.domains or words.vocabulary.is_derived("others"):
        return lines, []
    nested = nested_lines(lines)
    for line in filter(_is_on_others, nested):
        raise error_at("a statement on `others` must stand outside all braces", line.mark)
    patterns = [line for line in lines_of(StatementLine, lines) if _is_on_others(line)]
    if not patterns:
        return lines, []

    rest = _fitting_variables(patterns, _named_variables([*lines, *nested], formulas), words)
    if not rest:
        raise error_at("no other variable has these values", patterns[0].variable)
    for line in patterns:
        with at(line.variable):
            budget.spend_terms(len(rest))
            budget.spend_values(len(rest) * (len(line.words) + len(line.regardless)))
    spelled_out = [line for line in lines if not _is_on_others(line)]
    for variable in rest:
        for line in patterns:
            spelled_out.append(msgspec.structs.replace(line, label=None, variable=line.variable.with_text(variable)))
    return spelled_out, rest


def _is_on_others(line: Line) -> bool:
    """Tell whether a line is a statement on `others`."""
    return isinstance(line, StatementLine) and line.variable == "others"


def _named_variables(lines: Sequence[Line], formulas: FormulaReader) -> set[str]:
    """Return the variables that the statements and the chains name."""
    named: set[str] = set()
    for line in lines:
        if isinstance(line, StatementLine):
            tokens = [line.variable, *line.regardless]
        elif isinstance(line, ImportanceLine):
            tokens = line.variables
        else:
            continue
        named.update(map(formulas.words.known_as, tokens))
        for case in formulas.cases(line.condition):
            named.update(case)
    return named


def _fitting_variables(patterns: Sequence[StatementLine], named: set[str], words: TextVocabulary) -> list[str]:
    """Return the variables that are not named, and that have the values or the sizes which the orders need."""
    listed = {str(word) for line in patterns for word in line.words} - {"others"}
    by_size = {word for word in listed if word in DIRECTIONS}
    by_size.update(str(word) for line in patterns for word in line.words if word.terminal == "NEAREST")
    by_name = listed - by_size
    fitting = []
    for variable in words.domains:
        if variable not in named:
            values = words.sets[variable]
            if by_name <= values and (by_size <= values or words.is_numeric(variable)):
                fitting.append(variable)
    return fitting


def above_the_rest(
    chains: list[Importance], statements: Sequence[Statement], rest: list[str], *, transitive: bool
) -> list[Importance]:
    """Return the chains with the rest at the bottom: below each variable with a statement, and in their own order."""
    below = set(rest)
    own = {statement.variable: None for statement in statements if statement.variable not in below}
    for index, chain in enumerate(chains):
        if not chain.when and own.keys() <= set(chain.order):
            return [*chains[:index], Importance([*chain.order, *rest]), *chains[index + 1 :]]
    if transitive or not own:
        return [*chains, *(Importance([variable, rest[0]]) for variable in own), Importance(rest)]
    budget.spend_values(len(own) * len(rest))
    return [*chains, *(Importance([variable, *rest]) for variable in own)]
