"""Reads an instance with its constraint files, and writes one, in whichever format."""

import itertools
import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import msgspec

from qpref_asp import budget, watch
from qpref_asp.errors import InputError, in_file, some, warn
from qpref_asp.formats.common import Constants, Context, Named, constraints_as_instance
from qpref_asp.formats.table import FileFormat, format_of
from qpref_asp.model.constraints import ConstraintFile, RulesConstraint
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import name
from qpref_asp.model.numbers import NoNumbersError
from qpref_asp.model.provenance import Origin
from qpref_asp.source import Source

Catalogue = tuple[str, Source | Callable[[Context], ConstraintFile]]
"""A constraint file, or something that stands for one, with the name that its constraints go by."""


@budget.fresh()
def read_instance(
    source: Source | Mapping[str, Any],
    constants: Constants,
    catalogues: Iterable[Catalogue] = (),
    format: FileFormat | None = None,
) -> Instance:
    """From a file or from parsed JSON, with the constraints of the files that it names and then of the `catalogues`."""
    files: list[ConstraintFile] = []
    paths: list[str] = []

    def read_files(context: Context, named: Named) -> None:
        origin = source if isinstance(source, Source) else Source("", b"")
        for label, catalogue in itertools.chain(
            ((each, _opened(origin, each, place)) for each, place in named), catalogues
        ):
            context.label = name(label)
            if len(files) < len(named) and isinstance(catalogue, Source):
                paths.append(str(Path(catalogue.name).absolute()))
            with in_file(catalogue.name if isinstance(catalogue, Source) else label):
                files.append(_named(_read_constraints(catalogue, context), label))
                context.add_file(files[-1])

    context = Context(constants, read_files)
    try:
        own = _read_own(source, context, format)
    except NoNumbersError as error:
        if cell := context.odd_cells.get(error.variable):
            error.cause = f"{error.variable} is used as a number, but {cell}, is not a number in that column's unit"
        raise
    instance = own.extended(files)
    if paths and len(paths) == len(files):
        origin = Origin(tuple(paths), tuple(context.own or ()), context.own_attributes, len(own.constraints))
        return instance.replace(origin=origin)
    return instance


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


def _opened(origin: Source, name: str, place: Callable[[], str]) -> Source:
    try:
        return origin.beside(name)
    except InputError as error:
        error.place = place()
        raise


def _read_constraints(catalogue: Source | Callable[[Context], ConstraintFile], context: Context) -> ConstraintFile:
    if not isinstance(catalogue, Source):
        return catalogue(context)
    watch.report(f"reading {catalogue.name}")
    budget.note_file(catalogue.name, len(catalogue.data))
    if (read := format_of(catalogue).function("read_constraints")) is None:
        raise InputError("constraints in XML have XCSP's root <instance>")
    file: ConstraintFile = read(catalogue, context)
    return file


def _named(file: ConstraintFile, label: str) -> ConstraintFile:
    constraints = enumerate(file.constraints, 1)
    named = [each if each.name else msgspec.structs.replace(each, name=f"{label}#{n}") for n, each in constraints]
    return msgspec.structs.replace(file, constraints=named)


def open_references(source: Source, *, nested: bool = False) -> None:
    """Have the source's opener read every file that reading it will need. Only an instance names catalogues."""
    if follow := format_of(source).function("open_references"):
        for other in dict.fromkeys(follow(source)[: 0 if nested else None]):
            with suppress(InputError):  # reading it meets the same fault, and reports it
                open_references(source.beside(other), nested=True)


def written(instance: Instance, format: FileFormat, folder: Path = Path()) -> str:
    """The instance in a format, or an error that says what would be lost.

    If only its catalogues can hold it all, the file names them again, as seen from the `folder`.
    """
    rules = any(isinstance(constraint, RulesConstraint) for constraint in instance.constraints)
    if (origin := instance.origin) and (instance.auxiliary or instance.sheets or rules) and format.names_catalogues:
        paths = tuple(_seen_from(folder, path) for path in origin.catalogues)
        return str(format.function("write")(instance, origin._replace(catalogues=paths)))
    if instance.auxiliary:
        advice = "; a .qpref or .json file can name its catalogues" * (not format.names_catalogues and bool(origin))
        raise InputError(f"an instance file holds no auxiliary variables, so they would be lost{advice}")
    for constraint in instance.constraints:
        if isinstance(constraint, RulesConstraint):
            raise InputError(f"an instance file holds no ASP constraints, so {constraint.name} would be lost")
    for each in (each for each in instance.other_facts if not each.helper and "lp" not in format.extensions):
        warn(f"{each.name}/{each.arity} is left out, as only an .lp file holds other facts", each.file, each.place)
    return str(format.function("write")(instance))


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
