"""Reads a UVL file and its imports as constraints."""

from qpref_asp.errors import in_file
from qpref_asp.formats.common import Context
from qpref_asp.formats.features import model_as_instance
from qpref_asp.formats.uvl.expressions import Parser
from qpref_asp.formats.uvl.imports import open_model
from qpref_asp.formats.uvl.references import References
from qpref_asp.formats.uvl.tree import compose
from qpref_asp.model.constraint_files import ConstraintFile
from qpref_asp.model.constraints import FormulaConstraint
from qpref_asp.model.instance import Instance
from qpref_asp.source import Source


def read_instance(source: Source, context: Context) -> Instance:
    """Refuse the file as an instance, as it has no preferences."""
    raise model_as_instance(source)


def open_references(source: Source) -> list[str]:
    """Open the files that the model imports. It names no catalogues, so return none."""
    if "imports" in source.text():
        open_model(source, source.name)
    return []


def read_constraints(source: Source, context: Context) -> ConstraintFile:
    """Return the model's features and attributes, with constraints for its root, its groups and what it states.

    As in UVL's own parser, an attached file's constraints hold whether or not its root is selected.
    """
    model = open_model(source, context.label)
    composition = compose(model)
    references = References(composition, context)
    root_line = model.sections["features"][0]
    constraints = composition.tree.constraints(model.constraint_name(root_line))
    for file, spans in composition.constraints.items():
        parser = Parser(references, file.prefix)
        with in_file(file.source.name):
            for line, start, end in spans:
                formula = parser.formula(line, start, end)
                constraints.append(FormulaConstraint(formula, file.constraint_name(line), line.wording(start, end)))
    return ConstraintFile(references.domains, constraints, references.summable)
