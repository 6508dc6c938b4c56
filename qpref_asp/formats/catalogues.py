"""Reads the catalogues of an instance: the constraint files that it names, and those that are given beside it."""

import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import msgspec

from qpref_asp import budget, watch
from qpref_asp.errors import InputError, in_file
from qpref_asp.formats.common import Context, Declarations
from qpref_asp.formats.table import format_of
from qpref_asp.model.constraint_files import ConstraintFile
from qpref_asp.model.names import name
from qpref_asp.model.provenance import Reference
from qpref_asp.source import Source

if TYPE_CHECKING:
    from qpref_asp.formats.sheets.constraint import NamedGrid
    from qpref_asp.formats.uses import ColumnUses


class Opened(msgspec.Struct, frozen=True):
    """A catalogue's file, or the table that a program gives in its place, and how it was asked for."""

    reference: Reference
    content: Any

    @property
    def file(self) -> str:
        """What messages call it."""
        return self.content.name if isinstance(self.content, Source) else self.reference.file


class CatalogueReader:
    """Reads first the catalogues that the instance's file, its `origin`, names, and then the `given` ones."""

    def __init__(self, origin: Source, given: Iterable[Opened]) -> None:
        self._origin = origin
        self._given = given
        self.files: list[ConstraintFile] = []
        self.named: list[Reference] = []
        """Those that the instance names, with absolute paths."""
        self.is_done = False

    def read(self, context: Context, declarations: Declarations) -> None:
        """Read them all, and give the context what they declare."""
        opened = [self._opened(reference, place) for reference, place in declarations.catalogues]
        self.named = [each.reference.with_file(os.fspath(Path(each.file).absolute())) for each in opened]
        opened += self._given
        # What a column's cells mean depends on its use, so every header and every use must be known first.
        grids = [_grid(each) for each in opened]
        uses = _column_uses(opened, grids, context, declarations) if any(grids) or declarations.notations else None
        for each, grid in zip(opened, grids, strict=True):
            label = str(each.reference)
            context.label = name(label)
            with in_file(each.file):
                file = grid.constraint_file(uses, context) if grid and uses else _constraint_file(each.content, context)
                self.files.append(_with_names(file, label))
                context.add_file(self.files[-1])
        self.is_done = True

    def _opened(self, reference: Reference, place: Callable[[], str]) -> Opened:
        try:
            return Opened(reference, self._origin.beside(reference.file))
        except InputError as error:
            error.place = place()
            raise


def _grid(catalogue: Opened) -> "NamedGrid | None":
    """Return the cells of a catalogue that is a spreadsheet."""
    reference, content = catalogue.reference, catalogue.content
    with in_file(catalogue.file):
        if isinstance(content, Source):
            budget.note_file(content.name, len(content.data))
            read = format_of(content).function("read_grid")
            if read is None and (reference.sheet, reference.alias) != (None, None):
                raise InputError("this is no spreadsheet, so it takes neither `sheet` nor `as`")
            if read is None:
                return None
            watch.report(f"reading {content.name}")
            grid = read(content, reference.sheet)
        else:
            from qpref_asp.formats.sheets.frames import grid_of

            if reference.sheet is not None:
                raise InputError("only a workbook has sheets")
            grid = grid_of(content, reference.file)
        from qpref_asp.formats.sheets.constraint import NamedGrid

        return NamedGrid(grid, None if reference.alias is None else name(reference.alias))


def _column_uses(
    opened: Sequence[Opened], grids: Sequence["NamedGrid | None"], context: Context, declarations: Declarations
) -> "ColumnUses":
    """Return what the instance and its other files do with the columns of its spreadsheets."""
    from qpref_asp.formats.uses import Uses

    uses = Uses()
    uses.add_declarations(context.domains)
    uses.add_attributes(context.attributes)
    uses.add_definitions(context.derived)
    declarations.gather_uses(uses)
    for each, grid in zip(opened, grids, strict=True):
        if grid is None:
            with in_file(each.file):
                gather = format_of(each.content).function("gather_uses") or Uses.add_unknown_file
                gather(uses, each.content)
    return uses.of_columns([grid.variables for grid in grids if grid], declarations.notations)


def _constraint_file(source: Source, context: Context) -> ConstraintFile:
    watch.report(f"reading {source.name}")
    read = format_of(source).function("read_constraints")
    if read is None:
        raise InputError("constraints in XML have XCSP's root <instance>, or FeatureIDE's <featureModel>")
    file: ConstraintFile = read(source, context)
    return file


def _with_names(file: ConstraintFile, label: str) -> ConstraintFile:
    """Return the file with a name for each constraint that has none."""
    constraints = enumerate(file.constraints, 1)
    named = [each if each.name else msgspec.structs.replace(each, name=f"{label}#{n}") for n, each in constraints]
    return msgspec.structs.replace(file, constraints=named)
