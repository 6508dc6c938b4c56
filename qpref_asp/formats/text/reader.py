"""Reads the text format."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from qpref_asp.errors import InputError, Location, NoPreferencesError, quote, suggest
from qpref_asp.formats.common import (
    Context,
    check_format,
    constraints_as_instance,
    no_statement,
    placing,
    warn_if_empty,
)
from qpref_asp.formats.text.conditions import Case, is_dead, pay_for_copies
from qpref_asp.formats.text.declarations import declarations, declared_attributes, declared_variables, gather
from qpref_asp.formats.text.formulas import FormulaReader
from qpref_asp.formats.text.grammar import parse_file
from qpref_asp.formats.text.lines import (
    AttributeLine,
    CaseLine,
    ConstraintLine,
    FormatLine,
    GotoLine,
    ImportanceLine,
    KindLine,
    LetLine,
    Line,
    Marks,
    StatementLine,
    SubtreeLine,
    UseLine,
    VariableLine,
    at,
    error_at,
    lines_of,
    place,
)
from qpref_asp.formats.text.orders import checked_order
from qpref_asp.formats.text.others import above_the_rest, with_others_spelled_out
from qpref_asp.formats.text.otherwise import Covered
from qpref_asp.formats.text.vocabulary import TextVocabulary
from qpref_asp.formats.wishes import build
from qpref_asp.model.constraint_files import ConstraintFile
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds import KINDS, kind_named, kinds_with
from qpref_asp.model.names import checked_domains
from qpref_asp.model.nodes import Node
from qpref_asp.model.statements import Importance, Statement
from qpref_asp.model.sums import checked_attributes
from qpref_asp.source import Source

if TYPE_CHECKING:
    from qpref_asp.formats.uses import Uses


def open_references(source: Source) -> list[str]:
    """Return the catalogues that a file names."""
    return [str(line.mark) for line in lines_of(UseLine, parse_file(source.text()))]


def gather_uses(uses: "Uses", source: Source) -> None:
    """Tell what a constraint file does with each name."""
    gather(parse_file(source.text()), uses)


def read_instance(source: Source, context: Context) -> Instance:
    """Return the instance that a file states."""
    lines = _lines(source)
    lack = _lack_of_preferences(lines, source)
    marks: Marks = {}
    with placing(marks, place):
        kind = _kind(lines, marks)
        _check_fit(lines, kind)
        variables = declared_variables(lines, marks)
        context.declare(variables, declared_attributes(lines, marks), declarations(lines, marks))
        vocabulary = context.vocabulary({})
        words = TextVocabulary(vocabulary, source, marks)
        words.check_openings(lines_of(StatementLine, lines))
        context.attributes = words.absences.present_amounts(context.attributes)
        formulas = FormulaReader(words, checked_attributes(context.attributes, vocabulary))
        for line in lines_of(LetLine, lines):
            formulas.check_definition(line)
        constraints = [formulas.constraint(line) for line in lines_of(ConstraintLine, lines)]
        parts = _PreferenceReader(formulas, marks).parts(lines, kind)
        instance = build(context, kind, parts, constraints, words.absences)
    return instance.replace(lack_of_preferences=lack) if lack else instance


def read_constraints(source: Source, context: Context) -> ConstraintFile:
    """Return the variables, attributes and constraints of a constraint file."""
    warn_if_empty(source)
    lines = _lines(source)
    for line in lines:
        if not isinstance(line, FormatLine | VariableLine | AttributeLine | ConstraintLine):
            what = "`let`" if isinstance(line, LetLine) else "this"
            cause = f"{what} belongs in an instance; a constraint file has only variables, attributes and constraints"
            raise error_at(cause, line.mark)
    marks: Marks = {}
    with placing(marks, place):
        variables = checked_domains(declared_variables(lines, marks))
        vocabulary = context.vocabulary(variables)
        words = TextVocabulary(vocabulary, source, marks)
        own_attributes = words.absences.present_amounts(declared_attributes(lines, marks))
        attributes = context.known_attributes(vocabulary, own_attributes)
    formulas = FormulaReader(words, attributes)
    constraints = [formulas.constraint(line) for line in lines_of(ConstraintLine, lines)]
    return ConstraintFile(variables, constraints, {attribute: attributes[attribute] for attribute in own_attributes})


def _lines(source: Source) -> list[Line]:
    """Return a file's lines, unless it is of a later format."""
    lines = parse_file(source.text())
    for line in lines_of(FormatLine, lines):
        with at(line.mark):
            check_format(line.mark)
    return lines


def _kind(lines: Sequence[Line], marks: Marks) -> type[Instance]:
    """Return the kind that a file names, or else the theory. A fault with no closer place is shown there."""
    tokens = [line.mark for line in lines_of(KindLine, lines)]
    for token in tokens:
        if token.lower() not in KINDS:
            advice = '; a TCP-net is a "cp-theory"' if token.lower() == "tcp-net" else suggest(token, KINDS)
            raise error_at(f"a word on its own names the kind, and {quote(token)} is none{advice}", token)
    if len(tokens) > 1:
        raise error_at("the kind is already given", tokens[1])
    if tokens:
        marks[()] = tokens[0]
        return kind_named(tokens[0].lower())
    statements = lines_of(StatementLine, lines)
    if statements:
        marks[()] = statements[0].variable
    return kind_named("cp-theory")


def _lack_of_preferences(lines: Sequence[Line], source: Source) -> NoPreferencesError | None:
    """Return the error for questions that need preferences, if the file has no kind and no statement.

    It is raised for a file that should be read as a constraint file, and for one that says nothing at all.
    """
    if any(isinstance(line, KindLine | StatementLine) for line in lines):
        return None
    error = no_statement()
    if any(isinstance(line, UseLine | LetLine) for line in lines):
        error.file = source.name
        return error
    has_variables = bool(lines_of(VariableLine, lines))
    if lines_of(ConstraintLine, lines):
        raise constraints_as_instance(has_variables=has_variables)
    raise error if has_variables else InputError(error.cause, place=error.place)


def _check_fit(lines: Sequence[Line], kind: type[Instance]) -> None:
    """Refuse a line that this kind doesn't have."""
    for line in lines:
        if isinstance(line, ImportanceLine) and "importance" not in kind.parts:
            raise error_at(f"only {kinds_with('importance')} has importance", line.mark)
        has_label = isinstance(line, StatementLine) and line.label is not None
        if "nodes" not in kind.parts and (has_label or isinstance(line, CaseLine | GotoLine | SubtreeLine)):
            raise error_at(f"only {kinds_with('nodes')} has labels, cases, goto and subtrees", line.mark)


class _PreferenceReader:
    """Turns lines into statements, chains and nodes. It leaves marks for the faults that only the model shows."""

    def __init__(self, formulas: FormulaReader, marks: Marks) -> None:
        self._formulas = formulas
        self._words = formulas.words
        self._marks = marks

    def parts(self, lines: list[Line], kind: type[Instance]) -> dict[str, Sequence[Any]]:
        """Return the parts that the kind is built from."""
        lines, rest = with_others_spelled_out(lines, self._formulas)
        if "nodes" in kind.parts:
            return {"nodes": self._nodes(lines)}
        statement_lines = lines_of(StatementLine, lines)
        statements = self._statements(statement_lines, ())
        chains = self._chains(lines_of(ImportanceLine, lines))
        if rest:
            is_theory = getattr(kind, "tolerant", False)
            with at(statement_lines[-1].variable):  # the copies of `others` come last
                chains = above_the_rest(chains, statements, rest, transitive=not is_theory)
        return {"preferences": statements, "importance": chains}

    def _nodes(self, lines: Sequence[Line]) -> list[Node]:
        """Return the nodes of a tree."""
        from qpref_asp.formats.text.trees import lay_out

        nodes = []
        for index, draft in enumerate(lay_out(lines, self._words)):
            self._marks["nodes", index] = draft.mark
            statements = self._statements(draft.lines, ("nodes", index))
            nodes.append(Node(draft.id, draft.variable, statements, draft.child, draft.children))
        return nodes

    def _chains(self, lines: Sequence[ImportanceLine]) -> list[Importance]:
        """Return a chain for each case of each line's condition."""
        chains: list[Importance] = []
        for line in lines:
            cases = self._formulas.cases(line.condition)
            order = self._words.variables(line.variables)
            with at(line.mark):
                pay_for_copies(cases, len(order))
            for case in cases:
                self._marks["importance", len(chains)] = line.mark
                chains.append(Importance(order, case))
        return chains

    def _statements(self, lines: Sequence[StatementLine], holder: Location) -> list[Statement]:
        """Return the statements of a net or a node: one for each case of each line's condition."""
        variables = [self._words.variable(line.variable) for line in lines]
        orders = [checked_order(line, variable, self._words) for variable, line in zip(variables, lines, strict=True)]
        cases_by_line = self._cases(variables, lines)
        statements: list[Statement] = []
        for line, variable, order, cases in zip(lines, variables, orders, cases_by_line, strict=True):
            regardless = self._words.variables(line.regardless) if line.regardless and cases else ()
            if len(cases) > 1:
                with at(line.variable):
                    pay_for_copies(cases, len(line.words) + len(regardless))
            for case in cases:
                self._marks[*holder, "preferences", len(statements)] = line.variable
                statements.append(Statement(variable, order, case, regardless))
        return statements

    def _cases(self, variables: Sequence[str], lines: Sequence[StatementLine]) -> list[list[Case]]:
        """Return the cases in which each line applies.

        An `otherwise if` gets what the `if`s and those before it leave, and a plain `otherwise` all the rest.
        """
        found = [self._formulas.cases(line.condition) for line in lines]
        if not any(line.otherwise for line in lines):
            return found
        covered = {variable: Covered(variable, self._words.domains) for variable in set(variables)}
        for index in sorted(range(len(lines)), key=lambda index: _precedence(lines[index])):
            line = lines[index]
            dead = list(filter(is_dead, found[index]))
            stated = [case for case in found[index] if not is_dead(case)]
            if line.otherwise is not None and stated:
                with at(line.otherwise):
                    left = covered[variables[index]].left_of(stated)
                if not left:
                    cause = "this line never applies: the conditions before it cover all its cases"
                    self._words.warn(cause, line.otherwise)
                found[index] = left + dead
            if line.condition is not None:
                covered[variables[index]].add(stated)
        return found


def _precedence(line: StatementLine) -> int:
    """Return 0 for a line with no `otherwise`, 1 for `otherwise if`, and 2 for `otherwise`."""
    if line.otherwise is None:
        return 0
    return 2 if line.condition is None else 1
