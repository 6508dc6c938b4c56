"""Reads the structure of an Office Open XML workbook, Transitional or Strict (ECMA-376, part 1, chapter 18)."""

import posixpath
from typing import NamedTuple
from urllib.parse import unquote

from qpref_asp.errors import InputError
from qpref_asp.formats.sheets.grid import enforce_cells
from qpref_asp.formats.sheets.workbooks.archive import Archive, Attributes, Enough, local
from qpref_asp.formats.sheets.workbooks.number_formats import NumberFormat, built_in
from qpref_asp.formats.sheets.workbooks.worksheet import Worksheet
from qpref_asp.formats.sheets.workbooks.xlsx_cells import TRUE, RichText, SheetReader, area, unescaped
from qpref_asp.watch import lazy


class _Relationship(NamedTuple):
    sort: str
    """The last word of its type, which is the same in Strict."""
    part: str


class OfficeWorkbook:
    """An .xlsx or .xlsm file. Its parts are found through their relationships, as they may have any names."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        main = self._parts("", "officeDocument") or ["xl/workbook.xml"]
        if not main[0].lower().endswith(".xml") or not archive.has(main[0]):
            raise InputError("this is no .xlsx, .xls or .ods workbook; save it as one, or as CSV")
        self._main = main[0]
        self._related = self._relationships(self._main)
        self._sheets: dict[str, str] = {}
        self.hidden: set[str] = set()
        self._from_1904 = False
        self._calculates_on_load = False
        archive.parse(self._main, self._take_setting)
        self.names = list(self._sheets)

    def _take_setting(self, tag: str, attributes: Attributes) -> None:
        match local(tag):
            case "workbookPr":
                self._from_1904 |= attributes.get("date1904") in TRUE
            case "calcPr":
                self._calculates_on_load = attributes.get("fullCalcOnLoad") in TRUE
            case "sheet":
                key = next((value for name, value in attributes.items() if name.endswith(" id")), "")
                sort, part = self._related[key]
                name = unescaped(attributes["name"])
                if sort == "worksheet":  # and no chart
                    self._sheets[name] = part
                if attributes.get("state", "visible") != "visible":
                    self.hidden.add(name)

    def _relationships(self, part: str) -> dict[str, _Relationship]:
        """Return the parts that a part refers to, by their identifiers."""
        folder, file = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{file}.rels")
        found = {}

        def take(tag: str, attributes: Attributes) -> None:
            if local(tag) == "Relationship":
                target = posixpath.normpath(posixpath.join("/", folder, attributes["Target"].replace("\\", "/")))
                name = target if self._archive.has(target) else unquote(target)
                found[attributes["Id"]] = _Relationship(attributes["Type"].rpartition("/")[2], name.lstrip("/"))

        if self._archive.has(listing):
            self._archive.parse(listing, take)
        return found

    def _parts(self, part: str, sort: str) -> list[str]:
        """Return the parts of one sort that a part refers to, if they exist."""
        parts = [each.part for each in self._relationships(part).values() if each.sort == sort]
        return list(filter(self._archive.has, dict.fromkeys(parts)))

    @lazy
    def _shared_strings(self) -> list[str]:
        strings: list[str] = []
        text = RichText()

        def end(tag: str) -> None:
            if local(tag) == "si":
                strings.append(text.take())
                enforce_cells(len(strings))
            else:
                text.end(local(tag))

        for part in self._parts(self._main, "sharedStrings")[:1]:
            self._archive.parse(part, lambda tag, _: text.start(local(tag)), end, text.add)
        return strings

    @lazy
    def _formats(self) -> list[NumberFormat]:
        """The number format of each style of cell."""
        codes: dict[str, str] = {}
        used: list[str] = []
        within = ""

        def take(tag: str, attributes: Attributes) -> None:
            nonlocal within
            name = local(tag)
            if name in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
                within = name
            elif (within, name) == ("numFmts", "numFmt"):
                codes[attributes["numFmtId"]] = unescaped(attributes.get("formatCode", ""))
            elif (within, name) == ("cellXfs", "xf"):
                used.append(str(int(attributes.get("numFmtId", "0"))))

        for part in self._parts(self._main, "styles")[:1]:
            self._archive.parse(part, take)
        formats = {key: NumberFormat(codes.get(key) or built_in(int(key)), self._from_1904) for key in set(used)}
        return [formats[key] for key in used] or [NumberFormat("General")]

    def read(self, name: str) -> Worksheet:
        part = self._sheets[name]
        reader = SheetReader(self._shared_strings, self._formats, self._calculates_on_load)
        self._archive.parse(part, reader.start, reader.end, reader.add_text)
        worksheet = reader.finished()

        def take_totals(tag: str, attributes: Attributes) -> None:
            if local(tag) == "table" and (totals := int(attributes.get("totalsRowCount", "0"))) > 0:
                worksheet.totals.add(area(attributes["ref"]).rows[-totals])

        for table in self._parts(part, "table"):
            self._archive.parse(table, take_totals)
        return worksheet

    def has_cells(self, name: str) -> bool:
        found = False

        def take(tag: str, _: Attributes) -> None:
            nonlocal found
            if local(tag) in ("v", "is"):
                found = True
                raise Enough

        self._archive.parse(self._sheets[name], take)
        return found
