"""What the formats share."""

import itertools
import os
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import msgspec

from qpref_asp import budget
from qpref_asp.errors import InputError, Location, NoPreferencesError, quote, warn
from qpref_asp.formats.notations import Place, StatedNotation, with_notations
from qpref_asp.model.absences import Absences, Warner, warn_anywhere
from qpref_asp.model.addends import Definition, with_operands
from qpref_asp.model.constraint_files import ConstraintFile
from qpref_asp.model.constraints import Constraint, FormulaConstraint, checked_constraints
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import CheckedDomains, Domains, checked_domains, enforce_total_values, name
from qpref_asp.model.provenance import Origin, Reference
from qpref_asp.model.sheets import Sheet
from qpref_asp.model.statements import Statement, named_variables
from qpref_asp.model.sums import Attributes, GivenAttributes, Inequality, checked_attributes
from qpref_asp.model.vocabulary import Vocabulary
from qpref_asp.source import FilePath, Source

if TYPE_CHECKING:
    from qpref_asp.formats.uses import Uses

Mark = TypeVar("Mark")
Entry = TypeVar("Entry")
FORMAT = 1
_FEW_VALUES = 32
Constants = Mapping[str, str]
"""Values for the constants of ASP files."""


class Declarations(msgspec.Struct, frozen=True):
    """What an instance's file says of its catalogues. If one is a spreadsheet, it is asked to `gather_uses`."""

    catalogues: Sequence[tuple[Reference, Place]] = ()
    notations: Sequence[StatedNotation] = ()
    gather_uses: "Callable[[Uses], None]" = lambda _: None
    derived: Mapping[str, Definition] = {}
    """Its `let` lines. Its constraint files may use them too."""


class Context:
    """What a reader knows besides its file: the `domains` and `attributes` so far, and a constraint file's `label`."""

    def __init__(
        self, constants: Constants, read_files: "Callable[[Context, Declarations], None] | None" = None
    ) -> None:
        self.constants, self.label, self._read_files = constants, "", read_files
        self.domains: dict[str, tuple[str, ...]] = {}
        self.attributes: dict[str, dict[str, Any]] = {}
        self.column_files: dict[str, str] = {}
        """For each column of the spreadsheets so far, the first file that has it."""
        self.own_attributes: dict[str, tuple[str, ...]] = {}
        self.own: Domains | None = None
        self.derived: Mapping[str, Definition] = {}
        self._constraints: list[Constraint] = []  # those of the files so far
        self._values = 0  # in all domains but those of spreadsheets' columns, which have their own limit
        self._vocabulary = Vocabulary({})

    def declare(
        self,
        variables: Mapping[str, Collection[str]],
        attributes: GivenAttributes,
        declarations: Declarations | None = None,
    ) -> None:
        """An instance's own declarations. Its constraint files are read now, as it may use what they declare."""
        declarations = declarations or Declarations()
        self.own = with_notations(checked_domains(variables), declarations.notations)
        self._count_values(self.own)
        if declarations.derived:
            from qpref_asp.model.definitions import named_definitions

            self.derived = named_definitions(declarations.derived)
        self._add(self.own, attributes)
        self.own_attributes = {attribute: tuple(map(name, own)) for attribute, own in self.attributes.items()}
        if self._read_files:
            self._read_files(self, declarations)

    def add_file(self, file: ConstraintFile) -> None:
        """Take in what a constraint file declares."""
        if not any(isinstance(each, Sheet) for each in file.constraints[:1]):
            self._count_values(file.variables)
        self._add(file.variables, file.attributes)
        self._constraints += file.constraints

    def _count_values(self, variables: Domains) -> None:
        """Check the limit on all values, which holds for the instance and its files together."""
        self._values += sum(len(values) for variable, values in variables.items() if variable not in self.domains)
        enforce_total_values(self._values)

    def vocabulary(self, declared: Domains) -> Vocabulary:
        """Return the names that a constraint file may use: those that it has `declared`, and all that came before."""
        added = itertools.islice(reversed(self.domains), len(self.domains) - len(self._vocabulary.domains))
        self._vocabulary = self._vocabulary.updated({x: self.domains[x] for x in reversed(list(added))})
        joined = {x: _union(self.domains.get(x, ()), own) for x, own in declared.items()}
        return self._vocabulary.updated(joined).knowing(self.derived, self._constraints)

    def _add(self, variables: Domains, attributes: GivenAttributes) -> None:
        self.domains |= {variable: values for variable, values in variables.items() if variable not in self.domains}
        for attribute, amounts in attributes.items():
            known = self.attributes.setdefault(name(attribute), {})
            for variable in known.keys() & amounts.keys():
                raise InputError(f"the attribute {quote(attribute)} of {variable} is already given")
            known.update(amounts)

    def build(
        self, kind: type[Instance], parts: Mapping[str, Sequence[Any]], constraints: Iterable[Constraint] = ()
    ) -> Instance:
        """A variable of a constraint file is part of the outcome if the preferences name it, and else auxiliary."""
        _pay_for_orders(parts.get("preferences", ()), self.domains)
        for index, node in enumerate(parts.get("nodes", ())):
            _pay_for_orders(node.preferences, self.domains, ("nodes", index))
        variables, auxiliary = dict(self.own or {}), CheckedDomains()
        if len(self.domains) > len(variables):
            vocabulary = self.vocabulary({})
            named = {vocabulary.find_variable(word) or word for word in set(map(name, named_variables(parts)))}
            for variable in (variable for variable in self.domains if variable not in variables):
                (variables if variable in named else auxiliary)[variable] = self.domains[variable]
            for variable in sorted(named - self.domains.keys() - self.derived.keys())[:1] if not variables else ():
                raise InputError(vocabulary.no_such_variable(variable))
        own = CheckedDomains(variables) if len(variables) == len(self.own or ()) else variables
        if not variables and not self._constraints and not auxiliary:
            own = {}  # nothing is known, not even what is possible
        constraints, derived = self._with_branches(list(constraints))
        shared = {"auxiliary": auxiliary, "attributes": self.attributes, "derived": derived}
        instance = kind.build(own, parts, constraints=constraints, **shared)
        return instance if instance.variables else instance.replace(lack_of_preferences=no_statement())

    def _with_branches(self, constraints: list[Constraint]) -> tuple[Sequence[Constraint], Mapping[str, Definition]]:
        """Return the instance's own constraints and definitions with the features of each branch that they add up.

        Only its files know those, and it gets their constraints later.
        """
        formulas = [each.terms for each in constraints if isinstance(each, FormulaConstraint)]
        sums = [
            side for terms in formulas for term in terms if isinstance(term, Inequality) for side in term.stated_sides
        ]
        sums += [definition.addends for definition in self.derived.values()]
        if not any(addend.branch for addends in sums for addend in with_operands(addends)):
            return constraints, self.derived
        from qpref_asp.model.definitions import checked_definitions

        vocabulary = self.vocabulary({})
        attributes = checked_attributes(self.attributes, vocabulary)
        return checked_constraints(constraints, vocabulary, attributes), checked_definitions(vocabulary, attributes)

    def known_attributes(self, vocabulary: Vocabulary, own: GivenAttributes) -> Attributes:
        """For a constraint file's formulas. The instance checks its attributes itself, and resolves them again."""
        return {attribute: {} for attribute in self.attributes} | dict(checked_attributes(own, vocabulary))


def _union(known: tuple[str, ...], declared: tuple[str, ...]) -> tuple[str, ...]:
    """Return the values of both domains. A column keeps its type unless the other has more values."""
    values = tuple(dict.fromkeys([*known, *declared]))
    return known if len(values) == len(known) else values


def _pay_for_orders(statements: Sequence[Statement], domains: Domains, holder: Location = ()) -> None:
    """Pay for what the model will spell out for these statements, before it does so for any."""
    rows: set[tuple[str, str]] = set()
    for index, statement in enumerate(statements):
        try:
            variable = statement.variable if statement.variable in domains else name(statement.variable)
            _pay_for_order(statement, variable, len(domains.get(variable, ())), rows)
        except InputError as error:  # `inside` would slow a large net down
            error.location = (*holder, "preferences", index, "variable")
            raise


def _pay_for_order(statement: Statement, variable: str, size: int, rows: set[tuple[str, str]]) -> None:
    """Pay for one statement on a variable of `size` values. `rows` has the orders and conditions that are paid for."""
    order, when = statement.order, statement.when
    is_short = isinstance(order, str) or None in order  # `lowest`, `highest` or `others`
    if is_short:
        budget.spend_values(size)
    elif when and size > len(order) + _FEW_VALUES:
        # A row with a new order has a place for every value, even if the order names only two.
        marks = {(variable, repr(order)), (variable, repr(when))}
        if rows.isdisjoint(marks):
            budget.spend_values(size)
            rows.update(marks)
    if variable in when:
        # It becomes a statement for each value that a flip starts from, and each value above that.
        length = size if is_short else sum(map(_length, order))
        starts = min(_length(when[variable]), length)
        budget.spend_terms(starts * length - starts * (starts + 1) // 2)


def _length(entry: object) -> int:
    """Return how many values an entry of an order or of a condition has."""
    return len(entry) if isinstance(entry, list | tuple) else 1


def extension(path: FilePath, known: Sequence[str]) -> str:
    """An output file's extension, in lower case and without its dot. It must be one of the known ones."""
    if (suffix := Path(path).suffix[1:].lower()) not in known:
        *others, last = [f".{each}" for each in known]
        choices = f"{', '.join(others)} or {last}" if others else last
        raise InputError(f"the extension chooses the format: use {choices}", file=os.fspath(path))
    return suffix


def check_format(version: str) -> None:
    if version.isdecimal() and version.strip("0") and version != str(FORMAT):
        raise InputError(f"format {version[:20]} is newer than this qpref, which reads format {FORMAT}; upgrade qpref")
    if version != str(FORMAT):
        raise InputError(f"the format must be the number {FORMAT}")


def constraints_as_instance(*, has_variables: bool = True) -> InputError:
    """Return the error for a constraint file that is given as the instance. Without variables, it is final."""
    sort = NoPreferencesError if has_variables else InputError
    return sort("this file has constraints but no preferences; give an instance, and this with --constraints")


def no_statement() -> NoPreferencesError:
    """Return the error for an instance with no preference."""
    return NoPreferencesError("this file states no preference, such as `wine: red > white`", place="1:1")


def warn_if_empty(source: Source) -> None:
    if not source.text().strip():
        warn("it is empty, so it forbids nothing", source.name)


def constraint_file(
    variables: Mapping[str, Collection[str]],
    attributes: GivenAttributes,
    constraints: Iterable[Constraint],
    context: Context,
    warn_at: Warner = warn_anywhere,
) -> ConstraintFile:
    declared = checked_domains(variables)
    vocabulary = context.vocabulary(declared)
    absences = Absences(vocabulary, warn_at)
    known = context.known_attributes(vocabulary, absences.present_amounts(attributes))
    checked = checked_constraints(constraints, vocabulary, known, absences)
    return ConstraintFile(declared, checked, {a: known[name(a)] for a in attributes})


@contextmanager
def placing(
    marks: Mapping[Location, Mark], place: Callable[[Mark], str], file: Callable[[Mark], str] | None = None
) -> Iterator[None]:
    """Give an error from the model the place of the mark that is nearest to its location."""
    try:
        yield
    except InputError as error:
        for length in reversed(range(len(error.location) + 1)):
            if not error.place and not error.file and error.location[:length] in marks:
                mark = marks[error.location[:length]]
                error.place, error.file = place(mark), file(mark) if file else error.file
        raise


def chains(pairs: Iterable[list[Entry]]) -> list[list[Entry]]:
    """Join orders of which one ends where the next begins, as formats with pairs spell one statement."""
    joined: list[list[Entry]] = []
    seen: set[Entry] = set()
    for order in pairs:
        if joined and joined[-1][-1] == order[0] and seen.isdisjoint(order[1:]):
            joined[-1] += order[1:]
            seen.update(order)
        else:
            joined.append(list(order))
            seen = set(order)
    return joined


def own_parts(instance: Instance, origin: Origin | None) -> tuple[Domains, Attributes, Sequence[Constraint]]:
    """What a file must state itself if it names the catalogues of the origin."""
    if origin is None:
        declared = {x: values for x, values in instance.variables.items() if x not in instance.derived}
        return declared, instance.attributes, instance.constraints
    attributes = {a: {x: instance.attributes[a][x] for x in own} for a, own in origin.attributes.items()}
    return {x: instance.variables[x] for x in origin.variables}, attributes, instance.constraints[: origin.constraints]
