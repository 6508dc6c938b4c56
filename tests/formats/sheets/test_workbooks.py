"""Workbooks: number formats, sheets, merged cells, formulas, and the XML of any writer.

The files in libreoffice/ are one made-up workbook, as LibreOffice 7.4 saves it in each format.
"""

import itertools
import random
import re
import string
import warnings
from pathlib import Path

import pytest
import writers
from commands import qpref_json, write
from fuzz import mutated
from spreadsheets import best, load, texts, values, with_warnings
from writers import Cell, by_openpyxl, by_xlsxwriter, unzipped, zipped

import qpref_asp as q
from qpref_asp import limits
from qpref_asp.formats.sheets.workbooks.number_formats import NumberFormat, built_in

SAVED = Path(__file__).with_name("libreoffice")
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
PACKAGE = "http://schemas.openxmlformats.org/package/2006/relationships"
ACCOUNTING = '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)'
WIDE = itertools.islice(itertools.product(string.ascii_uppercase, repeat=3), 5000)
"""The letters of so many columns that one cell in each row and column is too many."""


@pytest.mark.parametrize(
    ("code", "number", "text"),
    [
        ("General", 0.1 + 0.2, "0.3"),
        ("0", 2.449, "2.449"),
        ("0.00E+00", 1e21, "1000000000000000000000"),
        ("# ?/?", 1.5, "1.5"),
        ("000-0000", 5551234, "5551234"),
        ("@", 7, "7"),
        ("0.0%", 0.075, "7.5%"),
        ("0_%", 40, "40"),
        ('0"%"', 40, "40%"),
        ("0\\%", 40, "40%"),
        ("0;-0%", 40, "40"),
        ("0;-0%", -0.4, "-40%"),
        ("0;[Red](0)", -5, "-5"),
        ("+0;-0;0", 5, "5"),
        (ACCOUNTING, -1200.5, "-$1200.5"),
        (ACCOUNTING, 0, "$0"),
        ('#,##0 "€";-#,##0 "€";"free"', 0, "0 €"),
        ('"Yes";;"No"', 1, "1"),
        ("[$¥-411]#,##0", 9000, "¥9000"),
        ("#,##0.00\\ [$CHF-807]", 5, "5 CHF"),
        ("[$-409]0.0", 5, "5"),
        ('General" kg"', 2.5, "2.5 kg"),
        ("0.0 kg", 2.5, "2.5 kg"),
        ('[>=1000]0.0," TB";0" GB"', 2000, "2 TB"),
        ('[>=1000]0.0," TB";0" GB"', 512, "512 GB"),
        ('[>=1000000]$0.0,,"M";[>=1000]$0,"K";$0', 520_000, "$520000"),
        ('#,##0," T€"', 1_200_000, "1200000€"),
        ('0.0,,"m"', 1_200_000, "1200000"),
        ('0.0," m"', 1_200, "1.2 m"),
        ('0.00 "CR";0.00 "DR"', -5, "-5"),
        ('[>=1000000]$0.0,,"M";[>=1000]$0,"K";$0', 52, "$52"),
        ("#,##0,", 520_000, "520000"),
        ('0";"0', 5, "5"),
        ("yyyy-mm-dd", 46419.4, "2027-02-01"),
        ("d mmm yy h:mm", 46419.5, "2027-02-01 12:00:00"),
        ("mmm-yy", 46419, "2027-02-01"),
        ("[$-F800]dddd, mmmm dd, yyyy", 46419, "2027-02-01"),
        ('[$-411]ggge"年"m"月"d"日"', 46419, "2027-02-01"),
        ("m/d/yy;@", 59, "1900-02-28"),
        ("m/d/yy", 61, "1900-03-01"),
        ("h:mm AM/PM", 0.75, "18:00:00"),
        ("hh:mm", 46419.25, "06:00:00"),
        ("mm:ss.0", 90.5 / 86400, "00:01:30.5"),
        ("[h]:mm", 1.25, "30:00:00"),
        ("[mm]:ss", -0.5, "-12:00:00"),
        (built_in(31), 46419, "2027-02-01"),
        (built_in(55), 46419, "2027-02-01"),
        (built_in(55), 0.75, "18:00:00"),
        (built_in(46), 2, "48:00:00"),
        (built_in(10), 0.5, "50%"),
    ],
)
def test_a_number_counts_as_its_format_shows_it(code, number, text):
    assert NumberFormat(code).text(number) == text


@pytest.mark.parametrize("file", sorted(SAVED.iterdir()), ids=lambda file: file.suffix)
def test_what_libreoffice_saves(folder, file):
    instance, doubts = with_warnings(lambda: q.loads("price: lowest\ntrip: lowest", constraints=file))
    kept = ["name", "maker", "price", "off", "way", "since", "opens"]
    assert [[row[x] for x in kept] for row in values(instance)] == [
        ["Dome", "North  Ridge", "1150.5", "15", "850 m", "2027-02-01", "09:00:00"],
        ["Tarp", "North  Ridge", "90", "0", "1.5 km", "2027-01-02", "18:00:00"],
        ["Tipi XL", "Plains", "-5", "7.5", "12 km", "2026-12-31", "12:00:00"],
    ]
    assert best(instance) == ["Tarp", "Tipi\nXL"]
    expected = ['only the sheet "Tents" is read', "as a title", "row 4: hidden rows", "row 6: this row is a total"]
    assert [words in doubt for words, doubt in zip(expected, doubts, strict=True)] == [True] * 4
    assert best(q.loads("price: lowest", constraints=q.Catalogue(file, sheet="pegs"))) == ["Wood"]
    with pytest.raises(q.InputError, match='there is no sheet "Peg"; did you mean "Pegs"'):
        q.loads("price: lowest", constraints=q.Catalogue(file, sheet="Peg"))


def with_sheet(rows_xml, strings="", more=""):
    """A workbook whose parts have names of their own, and whose elements have a prefix."""
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

    def related(*pairs):
        listed = "".join(f'<Relationship Id="{sort}" Type="{kind}/{sort}" Target="{to}"/>' for sort, to in pairs)
        return f'<Relationships xmlns="{PACKAGE}">{listed}</Relationships>'

    def part(root, content):
        prefixed = content.replace("<", "<x:").replace("<x:/", "</x:")
        return f'<x:{root} xmlns:x="{MAIN}" xmlns:r="{kind}">{prefixed}</x:{root}>'

    return zipped(
        {
            "_rels/.rels": related(("officeDocument", "/book/main.xml")),
            "book/main.xml": part("workbook", '<sheets><sheet name="One" r:id="worksheet"/></sheets>'),
            "book/_rels/main.xml.rels": related(("worksheet", "../my%20cells.xml"), ("sharedStrings", "Texts.xml")),
            "book\\texts.xml": part("sst", strings),
            "my cells.xml": part("worksheet", f"<sheetData>{rows_xml}</sheetData>{more}"),
        }
    )


def inline(text, reference=""):
    return f'<c {reference and f"r={reference!r}"} t="inlineStr"><is><t>{text}</t></is></c>'


def test_any_writers_xml(folder):
    strings = """<si><r><t>na</t></r><r><rPr/><t>me</t></r></si>
        <si><t>東京</t><rPh sb="0" eb="2"><t>トウキョウ</t></rPh></si>
        <si><t>a_x000D__x005F_x0041__xD83D__xDE00_</t></si>"""
    rows = f"""
        <row r="9"><c r="XFD9" s="0"/><c r="B9"><v>3</v></c><c r="A9" t="s"><v>1</v></c></row>
        <row r="2"><c t="s"><v>0</v></c>{inline("rent")}{inline("note")}</row>
        <row><c t="s"><v>2</v></c><c t="n"><v> 1.125E0 </v></c><c t="b"><v>1</v></c></row>
        <row><c t="str"><f>"x"</f><v>x</v></c><c><v>2</v></c><c t="e"><f>1/0</f><v>#DIV/0!</v></c></row>"""
    instance, doubts = with_warnings(lambda: load(with_sheet(rows, strings), name="t.xlsx"))
    assert [list(row.values()) for row in texts(instance)] == [
        ["a\r_x0041_😀", "1.125", "true"],
        ["x", "2", "#DIV/0!"],
        ["東京", "3", ""],
    ]
    assert doubts == []


@pytest.mark.filterwarnings("ignore:.*as a title")
def test_merged_cells(folder):
    def merge(sheet):
        for cells in ["A1:A2", "B1:C1", "A3:A4", "B5:C5"]:
            sheet.merge_cells(cells)

    rows = [["name", "costs"], [None, "rent", "fees"], ["A", 9, 1], [None, 8, 2], ["B", 7]]
    found = [list(row.values()) for row in texts(load(by_openpyxl(rows, merge), name="t.xlsx"))]
    assert found == [["A", "9", "1"], ["A", "8", "2"], ["B", "7", "7"]]


@pytest.mark.parametrize("writer", [by_openpyxl, by_xlsxwriter])
def test_formulas_that_were_never_calculated(folder, writer):
    with pytest.warns(q.InputWarning, match="cell B2: this formula has no stored result, like 1 other"):
        instance = load(writer([["name", "rent"], ["A", "=1+2"], ["B", "=1+1"]]), name="t.xlsx")
    assert instance.variables == {"rent": ("(empty)",)}


def test_a_formula_whose_result_is_zero(folder):
    def calculate(sheet):
        sheet.write_formula("B2", "=1-1", None, 0)
        sheet.write_formula("B3", "=1+1", None, 2)

    assert best(load(by_xlsxwriter([["name", "rent"], ["A"], ["B"]], calculate), name="t.xlsx")) == ["A"]


def test_totals_that_a_workbook_declares(folder):
    def declare(sheet):
        columns = [
            {"header": "name", "total_string": "x"},
            {"header": "rent", "total_function": "min", "total_value": 1},
        ]
        sheet.add_table("A1:B4", {"total_row": True, "columns": columns})
        sheet.write_row("A6", ["C", 5])
        sheet.write_row("A7", ["D", 6])
        sheet.write("A8", "both")
        sheet.write_formula("B8", "=SUBTOTAL(105,B6:B7)", None, 2)

    with pytest.warns(q.InputWarning, match="row 4: this row is a total .* as is row 8"):
        assert best(load(by_xlsxwriter([[], ["A", 3], ["B", 4]], declare), name="t.xlsx")) == ["A"]


@pytest.mark.filterwarnings("error")
def test_stored_numbers_are_never_in_doubt_and_keep_their_numerals(folder):
    rows = [["name", "rent", "room"], ["A", Cell(1.125, '0.000 "€"'), Cell(5, '"No. "0')]]
    rows.append(["B", Cell(950, '0 "€"'), Cell(7, '"No. "0')])
    write("t.qpref", 'use "t.xlsx"\nrent: lowest\nroom: 5 > 7')
    assert load(by_xlsxwriter(rows), "room: 5 > 7", "t.xlsx").variables == {"room": ("5", "7")}
    answer = qpref_json("explain", "t.qpref", "name=B")
    assert (answer["verdict"], answer["better"]) == ("dominated", {"rent": "1.125", "room": "5"})


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        (Cell(1.5, shown="1 1/2 in"), "1.5 in"),
        (Cell(4, shown="4/5"), "4/5"),
        (Cell(-0.6, shown="60%"), "-60%"),
        (Cell(1_234_567, shown="1,2 Mio. €"), "1234567 €"),
        (Cell(1_549, shown="1,5 km"), "1.549 km"),
        (Cell(-1_200.5, shown="($1,200.50)"), "-$1200.5"),
    ],
)
def test_opendocument_shows_the_unit(folder, cell, text):
    assert texts(load(writers.as_ods([["rent"], [cell]]), name="t.ods")) == [{"rent": text}]


@pytest.mark.filterwarnings("ignore:.*a total")
def test_other_formulas_make_a_total_only_if_the_whole_row_fits(folder):
    def calculate(sheet):
        sheet.write_formula("B4", "=AVERAGE(B2:B3)", None, 2)
        sheet.write_formula("B5", "=B2+B3+B4", None, 6)

    rows = [["name", "rent", "km"], ["A", 1, 5], ["B", 3, 6], ["C", None, 9], ["Z"]]
    assert [row["name"] for row in texts(load(by_xlsxwriter(rows, calculate), name="t.xlsx"))] == ["A", "B", "C"]


def test_repeated_rows_and_cells_of_opendocument(folder):
    def cell(text, more=""):
        return f'<table:table-cell office:value-type="string" {more}><text:p>{text}</text:p></table:table-cell>'

    def row(cells, more=""):
        return f"<table:table-row {more}>{cells}</table:table-row>"

    money = '<table:table-cell office:value-type="currency" office:currency="EUR" office:value="9"/>'
    far = '<table:table-cell table:number-columns-repeated="16000"/>'
    rows = row(cell("name") + cell("also") + cell("rent") + far)
    rows += row(far, 'table:number-rows-repeated="1000000"')
    spaced = cell('a<text:s text:c="2"/><text:span>b</text:span>', 'table:number-columns-repeated="2"')
    rows += row(spaced + money, 'table:number-rows-repeated="2"')
    assert (
        texts(load(writers.open_document(rows), name="t.ods"))
        == [{"name": "a  b", "also": "a  b", "rent": "9 EUR"}] * 2
    )
    vast = row(cell("x", 'table:number-columns-repeated="16000"'), 'table:number-rows-repeated="1000000"')
    with pytest.raises(q.InputError, match="cells in a spreadsheet"):
        load(writers.open_document(vast), name="t.ods")


def test_a_file_is_read_by_its_content(folder):
    rows = [["name", "rent"], ["A", 2], ["B", 1]]
    for name, data in {"t.xls": by_openpyxl(rows), "t.xlsx": writers.by_xlwt(rows), "t": writers.as_ods(rows)}.items():
        assert best(load(data, name=name)) == ["B"]
    assert best(load("name\trent\nA\t2\nB\t1", name="t.xls")) == ["B"]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"<html><table></table></html>", "no .xlsx, .xls or .ods workbook"),
        (zipped({"word/document.xml": ""}), "no .xlsx, .xls or .ods workbook"),
        (zipped({"content.xml": "<a/>"}), "is no spreadsheet"),
        (zipped({"content.xml": '<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>'}), "XML entities"),
        (b"PK\x03\x04 cut off", "damaged"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "damaged|password"),
        (with_sheet('<row><c t="s"><v>7</v></c></row>'), "damaged in my cells.xml"),
        (with_sheet(""), "it is empty"),
        (with_sheet(f"<row>{inline('rent')}</row>"), "no rows below the header"),
        (
            with_sheet("".join(f"<row>{inline('x', f'{a}{b}{c}{n}')}</row>" for n, (a, b, c) in enumerate(WIDE, 1))),
            "cells",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table_is_refused(folder, data, message):
    with pytest.raises(q.InputError, match=message):
        load(data, name="t.xls")


def test_a_workbook_that_unpacks_past_the_limit(folder, monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 50_000)
    with pytest.raises(q.InputError, match="once it is unpacked"):
        load(by_openpyxl([["rent"], *[[1]] * 2000]), name="t.xlsx")


@pytest.mark.parametrize("file", sorted(SAVED.iterdir()), ids=lambda file: file.suffix)
def test_damaged_workbooks_are_read_or_refused(folder, monkeypatch, file):
    monkeypatch.setattr(limits, "SHEET_CELLS", 10_000)
    rng, refused, data = random.Random(0), 0, file.read_bytes()
    warnings.simplefilter("ignore", q.InputWarning)
    for _ in range(80):
        if file.suffix == ".xls":
            place = rng.randrange(len(data))
            damaged = data[:place] + rng.randbytes(8) + data[place + 8 :]
        else:
            parts = unzipped(data)
            victim = rng.choice([name for name in parts if re.search("sheet2|Strings|book|styles|content", name)])
            damaged = zipped(parts | {victim: mutated(parts[victim], rng)})
        try:
            q.options(load(damaged, "price: lowest", f"t{file.suffix}"))
        except q.InputError:
            refused += 1
    assert 3 < refused < 78
