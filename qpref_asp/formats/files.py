"""Reads an instance with its constraint files, and writes one, in whichever format."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import msgspec

from qpref_asp import budget, watch
from qpref_asp.errors import InputError, NoPreferencesError, in_file, shortened, some, warn
from qpref_asp.formats.catalogues import CatalogueReader, Opened
from qpref_asp.formats.common import Constants, Context, Declarations, constraints_as_instance
from qpref_asp.formats.table import FileFormat, format_of
from qpref_asp.model.addends import Definition, Sum, with_operands
from qpref_asp.model.columns.domains import TypedValues
from qpref_asp.model.constraints import FormulaConstraint, RulesConstraint
from qpref_asp.model.formulas import Term
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds import kind_named
from qpref_asp.model.provenance import Origin, Reference
from qpref_asp.model.sheets import Sheet, sheets_among
from qpref_asp.model.sums import Inequality
from qpref_asp.source import FilePath, Source, read


@budget.fresh()
def read_instance(
    source: Source | Mapping[str, Any],
    constants: Constants,
    catalogues: Iterable[Opened] = (),
    format: FileFormat | None = None,
) -> Instance:
    """From a file or from parsed JSON, with the constraints of the files that it names and then of the `catalogues`."""
    reader = CatalogueReader(source if isinstance(source, Source) else Source("", b""), catalogues)
    context = Context(constants, reader.read)
    try:
        own = _read_own(source, context, format)
    except NoPreferencesError as error:
        if not isinstance(source, Source):
            raise
        return _of_constraint_file(source, constants, catalogues, error)
    instance = own.extended(reader.files)
    if instance.sheets:
        from qpref_asp.formats.sheets.gaps import warn_of_unordered_gaps

        warn_of_unordered_gaps(instance)
    if reader.named and len(reader.named) == len(reader.files):
        origin = Origin(tuple(reader.named), tuple(context.own or ()), context.own_attributes, len(own.constraints))
        return instance.replace(origin=origin)
    return instance


def _of_constraint_file(
    source: Source, constants: Constants, catalogues: Iterable[Opened], lack: NoPreferencesError
) -> Instance:
    """Return an instance with just the constraints of these files. It keeps the error for questions that need more."""
    reader = CatalogueReader(source, [Opened(Reference(source.name), source), *catalogues])
    context = Context(constants, reader.read)
    context.declare({}, {})
    with in_file(source.name):
        return context.build(kind_named("cp-net"), {}).extended(reader.files).replace(lack_of_preferences=lack)


@budget.fresh()
def read_sheets(source: Source, sheet: str | None, catalogues: Iterable[Opened]) -> tuple[Sheet, ...]:
    """Return a spreadsheet, or those of an instance. A fault in the instance's own lines gives only a warning."""
    is_sheet = format_of(source).function("read_grid") is not None
    if is_sheet:
        catalogues = [Opened(Reference(source.name, sheet), source), *catalogues]
    elif sheet is not None:
        raise InputError("this is an instance, so its own `use` lines choose the sheets", file=source.name)
    reader = CatalogueReader(source, catalogues)
    context = Context({}, reader.read)
    try:
        if is_sheet:
            reader.read(context, Declarations())
        else:
            _read_own(source, context, None)
    except InputError as error:
        if not reader.is_done:
            raise
        warn(error.cause, error.file, error.place)
    sheets = sheets_among(constraint for file in reader.files for constraint in file.constraints)
    if not sheets:
        raise InputError("this is no spreadsheet, and it uses none", file=source.name)
    return sheets


def _read_own(source: Source | Mapping[str, Any], context: Context, format: FileFormat | None) -> Instance:
    if not isinstance(source, Source):
        from qpref_asp.formats.json.reader import from_data

        return from_data(dict(source), context)
    watch.report(f"reading {source.name}")
    with in_file(source.name):
        budget.note_file(source.name, len(source.data))
        if (read := (format or format_of(source)).function("read_instance")) is None:
            raise constraints_as_instance()
        instance: Instance = read(source, context)
        return instance


def contents_behind(paths: Iterable[FilePath]) -> dict[str, bytes | InputError]:
    """Return these files and all that they name, by path: the bytes of each, or why it can't be read."""
    contents: dict[str, bytes | InputError] = {}

    def read_and_keep(path: FilePath) -> Source:
        try:
            file = read(path)
        except InputError as error:
            contents[os.fspath(path)] = error
            raise
        contents[os.fspath(path)] = file.data
        return Source(file.name, file.data, read_and_keep)

    for path in paths:
        with suppress(InputError):  # reading it meets the same fault, and reports it
            _open_references(read_and_keep(path))
    return contents


def _open_references(source: Source, *, nested: bool = False) -> None:
    """Have the source's opener read every file that reading it will need. Only an instance names catalogues."""
    if follow := format_of(source).function("open_references"):
        for other in dict.fromkeys(follow(source)[: 0 if nested else None]):
            with suppress(InputError):  # reading it meets the same fault, and reports it
                _open_references(source.beside(other), nested=True)


def written(instance: Instance, format: FileFormat, folder: Path = Path()) -> str:
    """The instance in a format, or an error that says what would be lost.

    If only its catalogues can hold it all, the file names them again, as seen from the `folder`.
    """
    instance.require_preferences()
    if (
        (origin := instance.origin)
        and (instance.auxiliary_names or instance.sheets or instance.has_rules)
        and format.names_catalogues
    ):
        references = tuple(each.with_file(_seen_from(folder, each.file)) for each in origin.catalogues)
        return str(format.function("write")(instance, msgspec.structs.replace(origin, catalogues=references)))
    if instance.auxiliary_names:
        advice = "; a .qpref or .json file can name its catalogues" * (not format.names_catalogues and bool(origin))
        raise InputError(f"an instance file holds no auxiliary variables, so they would be lost{advice}")
    for constraint in instance.constraints:
        if isinstance(constraint, RulesConstraint):
            raise InputError(f"an instance file holds no ASP constraints, so {constraint.name} would be lost")
    for each in (each for each in instance.other_facts if not each.helper and "lp" not in format.extensions):
        warn(f"{each.name}/{each.arity} is left out, as only an .lp file holds other facts", each.file, each.place)
    if "lp" in format.extensions or any(map(_is_column, instance.variables.values())):
        instance = _without_units(instance)
    instance = _without_branches(instance)
    return str(format.function("write")(instance))


def _is_column(domain: tuple[str, ...]) -> bool:
    return isinstance(domain, TypedValues) and domain.column.has_header


def _without_units(instance: Instance) -> Instance:
    """Return the instance for a file that doesn't know its values' units, or refuse one whose sums need them."""
    for variable in instance.derived:
        total = instance.totals.get(variable)
        if total is None or total.scale.unit.name or Inequality(total.addends, "<=", ()).has_units(instance.domains):
            advice = "a .qpref or .json file keeps it, if it declares the values or names their spreadsheet"
            raise InputError(f"the units or the columns that {variable} is derived from would be lost; {advice}")
    constraints = list(instance.constraints)
    for place, constraint in enumerate(constraints):
        if not isinstance(constraint, FormulaConstraint):
            continue
        for term in constraint.terms:
            if isinstance(term, Inequality) and term.has_units(instance.domains):
                advice = "a .qpref or .json file keeps them, if it declares the values or names their spreadsheet"
                raise InputError(f"the units in `{shortened(str(term), 200)}` would be lost; {advice}")
        if constraint.stated:
            constraints[place] = msgspec.structs.replace(constraint, stated=None)
    return instance.replace(constraints=constraints)


def _without_branches(instance: Instance) -> Instance:
    """Return the instance for a file that has no tree of features, with each sum over a branch spelled out."""
    constraints = list(instance.constraints)
    for place, constraint in enumerate(constraints):
        if isinstance(constraint, FormulaConstraint) and any(map(_adds_up_a_branch, constraint.terms)):
            terms = tuple(
                term._replace(stated=None) if isinstance(term, Inequality) else term for term in constraint.terms
            )
            constraints[place] = msgspec.structs.replace(constraint, terms=terms, stated=None)
    derived = dict(instance.derived)
    for variable, total in instance.totals.items():
        if _has_branch(derived[variable].addends):
            derived[variable] = Definition(total.addends)
    return instance.replace(constraints=constraints, derived=derived)


def _adds_up_a_branch(term: Term) -> bool:
    return isinstance(term, Inequality) and any(map(_has_branch, term.stated_sides))


def _has_branch(addends: Sum) -> bool:
    return any(addend.branch and not addend.branch.alone for addend in with_operands(addends))


def with_own_facts_kept(instance: Instance, format: FileFormat) -> Instance:
    """Return the instance so that the format keeps the user's own facts, or refuse a format that would lose them."""
    if "lp" in format.extensions:
        return instance.replace(other_facts=tuple(each.as_written() for each in instance.other_facts))
    own = [f"{each.name}/{each.arity}" for each in instance.other_facts if not each.helper]
    if own:
        raise InputError(f"only an .lp file holds your own facts, so {some(own)} would be lost")
    return instance


def _seen_from(folder: Path, path: str) -> str:
    with suppress(ValueError):  # on Windows, it may be on another drive
        path = os.path.relpath(Path(path).resolve(), folder.resolve())
    return Path(path).as_posix()
