"""Adds to an instance the constraints that hold for one question: those of `--where`."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from qpref_asp import budget
from qpref_asp.errors import InputError, shortened
from qpref_asp.formats.text.grammar import parse_formula
from qpref_asp.formats.uses import Uses
from qpref_asp.model.columns.sheet import SheetColumn
from qpref_asp.model.constraint_files import ConstraintFile
from qpref_asp.model.constraints import Constraint, FormulaConstraint, checked_constraints
from qpref_asp.model.formulas import Formula
from qpref_asp.model.instance import Instance
from qpref_asp.model.sheets import Sheet


@budget.fresh()
def with_formulas(instance: Instance, texts: Sequence[str]) -> Instance:
    """Return the instance with a constraint for each text. They are called `where`, or `where#1` and so on."""
    budget.note_cells(sum(sheet.height for sheet in instance.sheets))
    formulas = []
    for text in texts:
        with _about(text):
            if not isinstance(text, str):
                raise InputError("a formula must be text")
            formulas.append(parse_formula(text))
    if instance.sheets:
        instance = _with_columns_for(instance, formulas)
    constraints: list[Constraint] = []
    for number, (text, formula) in enumerate(zip(texts, formulas, strict=True), 1):
        unchecked = FormulaConstraint(formula, f"where#{number}" if len(texts) > 1 else "where")
        with _about(text):
            constraints += checked_constraints([unchecked], instance.vocabulary, instance.attributes)
    return instance.extended([ConstraintFile({}, constraints)]).replace(origin=None)


@contextmanager
def _about(text: object) -> Iterator[None]:
    """Say in any input error which formula it is about."""
    try:
        yield
    except InputError as error:
        if not error.file:  # else it is in a cell of a spreadsheet
            error.cause, error.location = f"where `{shortened(str(text), 80)}`: {error.cause}", ()
        raise


def _with_columns_for(instance: Instance, formulas: Iterable[Formula]) -> Instance:
    """Return the instance with those columns read that only the formulas use, as it would have if it had them."""
    uses = Uses()
    for formula in formulas:
        uses.add_formula(formula)
    used = uses.of_columns([sheet.scope for sheet in instance.sheets], ()).uses
    domains = instance.vocabulary.domains
    columns = []
    for sheet in instance.sheets:
        for variable, old in sheet.columns.items():
            if variable in used and variable not in domains and not old.is_computed:
                columns.append(
                    SheetColumn(variable, old.cells, old.whereabouts, used[variable], old.stated, old.dialect)
                )
                columns[-1].warn()
    constraints = [each.with_columns(columns) if isinstance(each, Sheet) else each for each in instance.constraints]
    auxiliary = instance.read_auxiliary | {column.name: column.values for column in columns}
    return instance.replace(constraints=constraints, auxiliary=auxiliary)
