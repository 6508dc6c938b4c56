"""Random tables of typed columns give the same answer in every format and locale: that of their true sizes."""

import csv
import datetime
import io
import json
import operator
import warnings
from fractions import Fraction
from typing import NamedTuple

import pandas
import polars
import pyarrow
import pytest
import writers
from cases import randoms
from hypothesis import given
from spreadsheets import best, load
from writers import Cell

import qpref_asp as q


class Locale(NamedTuple):
    separator: str
    point: str
    thousands: str
    money: str
    date: str
    time: str
    encoding: str

    def number(self, amount, decimals):
        return f"{float(amount):,.{decimals}f}".translate({ord(","): self.thousands, ord("."): self.point})


LOCALES = {
    "en-US": Locale(",", ".", ",", "${}", "%m/%d/%Y", "%I:%M %p", "utf-8"),
    "en-GB": Locale("\t", ".", ",", "£{}", "%d %b %Y", "%H:%M", "utf-16"),
    "de-DE": Locale(";", ",", ".", "{} €", "%d.%m.%Y", "%H:%M", "cp1252"),
    "fr-FR": Locale(";", ",", "\u202f", "{}\xa0€", "%d/%m/%Y", "%Hh%M", "utf-8-sig"),
    "de-CH": Locale(";", ".", "’", "CHF {}", "%d.%m.%y", "%H:%M:%S", "utf-8"),
    "ja-JP": Locale(",", ".", ",", "¥{}", "%Y/%m/%d", "%H:%M", "utf-8"),
}

# Each gives a size's cell. Its first size is the first row's, which shows the column's style beyond doubt.


def money(cents, locale):
    code = '"' + locale.money.format('"#,##0.00"') + '"'
    return Cell(cents / 100, code.replace('""', ""), locale.money.format(locale.number(Fraction(cents, 100), 2)))


def share(permille, locale):
    return Cell(permille / 1000, "0.0%", locale.number(Fraction(permille, 10), 1) + "%")


def storage(gigabytes, locale):
    if gigabytes < 1000:
        return Cell(gigabytes, '0" GB"', f"{gigabytes} GB")
    return Cell(gigabytes / 1000, '0.0" TB"', locale.number(Fraction(gigabytes, 1000), 1) + " TB")


def distance(metres, locale):
    shown = f"{metres} m" if metres < 1000 else locale.number(Fraction(metres, 1000), 1) + " km"
    return Cell(metres, '[<1000]0" m";0.0," km"', shown)


def balance(amount, locale):
    shown = locale.number(abs(amount), 2)
    return Cell(amount, "#,##0.00;(#,##0.00)", f"({shown})" if amount < 0 else shown)


def date(days, locale):
    day = datetime.date(2027, 1, 1) + datetime.timedelta(days)
    return Cell(day, "dd/mm/yyyy", day.strftime(locale.date))


def time(minutes, locale):
    moment = datetime.time(*divmod(minutes, 60))
    return Cell(moment, "h:mm AM/PM", moment.strftime(locale.time))


def duration(minutes, _):
    hours, rest = divmod(minutes, 60)
    return Cell(datetime.timedelta(minutes=minutes), "[h]:mm", f"{hours}h {rest}m" if hours else f"{rest}m")


def version(number, _):
    text = f"{number // 144}.{number // 12 % 12}.{number % 12}"
    return Cell(text, "@", text)


SIZES = {
    money: [123_456, 5, 99_900, 100_000, 250_000_000],
    share: [125, 0, 5, 1_000],
    storage: [1_500, 64, 512, 1_000, 2_000],
    distance: [1_200, 50, 850, 1_000, 12_000],
    balance: [1_100, -1_100, -5, 0, 7],
    date: [27, -1, 0, 1, 31, 32, 400],
    time: [13 * 60, 5, 9 * 60, 12 * 60, 12 * 60 + 30],
    duration: [155, 55, 120, 605, 30 * 60],
    version: [144 + 12 * 10, 144 + 12 * 9, 144 + 12 * 9 + 11, 10 * 144],
}
RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def shown(rows):
    return [[writers.as_cell(entry).shown for entry in row] for row in rows]


def records(rows):
    header, *others = shown(rows)
    return [{name: text or None for name, text in zip(header, row, strict=True)} for row in others]


def as_csv(rows, locale):
    text = io.StringIO()
    csv.writer(text, delimiter=locale.separator).writerows(shown(rows))
    return text.getvalue().encode(locale.encoding)


FORMATS = {
    "t.csv": as_csv,
    "t.json": lambda rows, _: json.dumps(records(rows), indent=1),
    "t.jsonl": lambda rows, _: "\n".join(map(json.dumps, records(rows))),
    "xlsxwriter.xlsx": lambda rows, _: writers.by_xlsxwriter(rows),
    "1904.xlsx": lambda rows, _: writers.by_xlsxwriter(rows, date_1904=True),
    "texts.xlsx": lambda rows, _: writers.by_openpyxl(shown(rows)),
    "strict.xlsx": lambda rows, _: writers.as_strict(writers.by_openpyxl(rows, iso_dates=True)),
    "t.xls": lambda rows, _: writers.by_xlwt(rows),
    "t.ods": lambda rows, _: writers.as_ods(rows),
}


@pytest.mark.parametrize("name", [*FORMATS, "frames"])
@given(randoms)
def test_every_format_and_locale_gives_the_answer_of_the_sizes(tmp_path_factory, name, rng):
    locale = LOCALES[rng.choice(list(LOCALES))]
    types = rng.sample(list(SIZES), rng.randint(1, 4))
    sizes = [[SIZES[each][0] for each in types]]
    sizes += [[rng.choice([*SIZES[each], None]) for each in types] for _ in range(rng.randint(1, 7))]
    rows = [["name", *(each.__name__ for each in types)]]
    for number, own in enumerate(sizes):
        cells = [None if size is None else each(size, locale) for each, size in zip(types, own, strict=True)]
        rows.append([f"r{number}", *cells])

    signs = [rng.choice([1, -1]) for _ in types]
    lines = [f"{each.__name__}: {'lowest' if sign > 0 else 'highest'}" for each, sign in zip(types, signs, strict=True)]
    bound, relation = rng.choice(SIZES[types[0]]), rng.choice(list(RELATIONS))
    literal = types[0](bound, LOCALES["en-GB"]._replace(money=locale.money, thousands="")).shown
    lines.append(f"constraint {types[0].__name__} {relation} {json.dumps(literal)}")

    costs = {
        f"r{number}": [float("inf") if size is None else sign * size for sign, size in zip(signs, own, strict=True)]
        for number, own in enumerate(sizes)
        if own[0] is not None and RELATIONS[relation](own[0], bound)
    }
    beaten = {
        x for x in costs for other in costs.values() if other != costs[x] and all(map(operator.le, other, costs[x]))
    }
    with warnings.catch_warnings():
        warnings.simplefilter("error", q.InputWarning)
        warnings.filterwarnings("ignore", ".*(looks like a total or a footnote|may be a list of numbers)")
        if name == "frames":
            frame = rng.choice([list, pandas.DataFrame, polars.DataFrame, pyarrow.Table.from_pylist])(records(rows))
            instance = q.loads("\n".join(lines), constraints=[frame])
        else:
            instance = load(FORMATS[name](rows, locale), "\n".join(lines), str(tmp_path_factory.getbasetemp() / name))
    assert best(instance) == sorted(costs.keys() - beaten)
