"""What remains of an instance once some variables have their values."""

from qpref_asp.errors import InputError
from qpref_asp.model import formulas
from qpref_asp.model.addends import Definition
from qpref_asp.model.constraints import Constraint, FormulaConstraint, PlainConstraint, RulesConstraint, TableConstraint
from qpref_asp.model.derived.totals import never_listed
from qpref_asp.model.formulas import Among, Connective, Formula
from qpref_asp.model.instance import Instance, Kind
from qpref_asp.model.names import Assignment, Domains, without
from qpref_asp.model.statements import named_variables
from qpref_asp.model.sums import Attributes, Inequality


def restricted_instance(instance: Kind, assignment: Assignment) -> Kind:
    """Return the instance over the variables that the assignment leaves free."""
    instance.require_finished()
    assignment = instance.checked_assignment(assignment)
    for variable in instance.derived:
        if variable in assignment or variable not in instance.totals or instance.totals[variable].computed:
            raise never_listed(variable, "it can't be reduced; `--assume` and `--where` narrow one question")
    variables = without(instance.variables, {*assignment, *instance.derived})
    if not variables and not instance.outcome_totals:
        raise InputError("the assignment sets every variable, so nothing would remain")
    constraints = [
        _restricted_constraint(each, assignment, instance.attributes, instance.domains) for each in instance.constraints
    ]
    parts = {part: list(entries) for part, entries in instance.restricted_parts(assignment).items()}
    for variable in sorted(instance.outcome_totals.keys() - set(named_variables(parts))):
        raise InputError(f"no preference on {variable} would remain, so it would be lost from the outcome")
    rest = instance.build(
        variables,
        parts,
        constraints=[each for each in constraints if each is not None],
        auxiliary=without(instance.auxiliary, assignment),
        attributes={each: without(amounts, assignment) for each, amounts in instance.attributes.items()},
        derived={x: _restricted_definition(instance, x, assignment) for x in instance.derived},
    )
    return rest.replace(other_facts=instance.other_facts)


def _restricted_definition(instance: Instance, variable: str, assignment: Assignment) -> Definition:
    """Return the sum of a total with the assigned values put in."""
    total = instance.totals[variable]
    if any(assignment[x] not in weights for x, weights in total.weights.items() if x in assignment):
        raise InputError(f"{variable} would be empty in every outcome, which no `let` line can say")
    if any(addend.worth is not None for addend in total.addends) or total.scale.unit.name:
        raise never_listed(variable, "its units would be lost; `--assume` narrows one question")
    return Definition(Inequality(total.addends, "<=", ()).given(assignment, instance.attributes, instance.domains).left)


def _restricted_constraint(
    constraint: Constraint, assignment: Assignment, attributes: Attributes, domains: Domains
) -> PlainConstraint | None:
    """Return what the constraint still asks of the other variables, or None if it is met whatever they are."""
    if isinstance(constraint, RulesConstraint):
        raise InputError(f"the ASP rules of {constraint.name} can't be restricted to an assignment")
    if not any(variable in assignment for variable in constraint.scope):
        if isinstance(constraint, FormulaConstraint) and _names_any(constraint.stated or (), assignment):
            return FormulaConstraint(constraint.terms, constraint.name)  # those variables turned out not to matter
        return constraint
    if isinstance(constraint, TableConstraint):
        return _restricted_table(constraint, assignment)
    terms = formulas.substitute(constraint.terms, assignment, attributes, domains)
    if terms == (formulas.TRUE,):
        return None
    return FormulaConstraint(terms, constraint.name)


def _names_any(stated: Formula, variables: Assignment) -> bool:
    """Tell whether a formula, as it was stated, may name one of the variables."""
    for term in stated:
        if not isinstance(term, Connective):
            words = (term.variable, *term.values) if isinstance(term, Among) else term.variables
            if any(word in variables for word in words):
                return True
    return False


def _restricted_table(table: TableConstraint, assignment: Assignment) -> PlainConstraint | None:
    """Return the rows that agree with the assignment, over the other variables, or None if they forbid nothing."""
    free = [place for place, variable in enumerate(table.scope) if variable not in assignment]
    if not free:
        return None if table.holds(assignment) else FormulaConstraint((formulas.FALSE,), table.name)
    fixed = [(place, assignment[variable]) for place, variable in enumerate(table.scope) if variable in assignment]
    agreeing = [row for row in table.rows if all(row[place] == value for place, value in fixed)]
    if not agreeing and not table.allowed:
        return None
    scope = tuple(table.scope[place] for place in free)
    rows = tuple(tuple(row[place] for place in free) for row in agreeing)
    return TableConstraint(scope, rows, table.allowed, table.name)
