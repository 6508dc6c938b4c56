"""Reads and writes instances."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import msgspec

from qpref_asp import source
from qpref_asp.errors import InputError, in_file
from qpref_asp.formats import files
from qpref_asp.formats.catalogues import Opened
from qpref_asp.formats.table import Format, format_named, output_format
from qpref_asp.model.addends import Definition
from qpref_asp.model.constraints import FormulaConstraint
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Outcome
from qpref_asp.model.provenance import Reference
from qpref_asp.source import FilePath


class Catalogue(msgspec.Struct, frozen=True):
    """A spreadsheet's path or a table, with what a `use` line may add: a `sheet`, and a `name` for `as`.

    >>> import qpref_asp as q
    >>> flats = q.Catalogue("instances/flats.csv", name="flat")
    >>> list(q.solve(q.loads("flat.rent: lowest", constraints=flats)))
    [{'flat.rent': '760'}]
    """

    table: Any
    sheet: str | None = None
    name: str | None = None


Catalogues = Iterable[Any] | FilePath | Catalogue
"""Constraint files, lists of rows as dicts, and data frames: several, or one alone."""


def load(path: FilePath, constraints: Catalogues = (), *, constants: Mapping[str, str | int] | None = None) -> Instance:
    """Read an instance in any format, with the constraints of other files or rows. `constants` are for ASP files.

    >>> import qpref_asp as q
    >>> wine = q.load("instances/wine.qpref")
    >>> wine.kind, wine.variables["wine"]
    ('cpr-net', ('red', 'white'))
    """
    defined = {name: str(value) for name, value in (constants or {}).items()}
    listed = _listed(constraints)
    if sum(isinstance(each, str) and each == "-" for each in [path, *listed]) > 1:
        raise InputError("only one file can come from standard input")
    return files.read_instance(source.read(path), defined, opened(listed))


def loads(text: str | Mapping[str, Any], format: Format | None = None, *, constraints: Catalogues = ()) -> Instance:
    """Read an instance from text, whose format is recognised if not given, or from parsed JSON.

    >>> import qpref_asp as q
    >>> q.loads("variable tea: green, black \\n tea: black > green").kind
    'cp-theory'
    """
    given = source.Source("<text>", text.encode(errors="surrogatepass")) if isinstance(text, str) else text
    return files.read_instance(given, {}, opened(_listed(constraints)), format and format_named(format))


def _listed(constraints: Catalogues) -> list[Any]:
    """Return a list of catalogues. A path, a data frame or a list of rows is one catalogue."""
    if isinstance(constraints, str | os.PathLike | Catalogue):
        return [constraints]
    if not isinstance(constraints, list | tuple):
        from qpref_asp.formats.sheets.frames import is_table

        if is_table(constraints):
            return [constraints]
    listed = list(constraints)
    return [listed] if listed and isinstance(listed[0], Mapping) else listed


def opened(listed: Sequence[Any]) -> Iterator[Opened]:
    """Yield each catalogue with the name that messages call it by."""
    for number, each in enumerate(listed, 1):
        catalogue = each if isinstance(each, Catalogue) else Catalogue(each)
        table = catalogue.table
        if isinstance(table, str | os.PathLike):
            yield Opened(Reference(os.fspath(table), catalogue.sheet, catalogue.name), source.read(table))
        else:
            label = f"rows {number}" if len(listed) > 1 else "rows"
            yield Opened(Reference(label, catalogue.sheet, catalogue.name), table)


def load_query(path: FilePath) -> tuple[Instance, Outcome, Outcome]:
    """Read a dominance query of CRISNER or GenCPnet, and return its net, the better outcome and the worse.

    >>> import qpref_asp as q
    >>> from pathlib import Path
    >>> q.save(q.loads("variable tea: green, black \\n tea: black > green"), "tea.xml")
    >>> side = '''<OUTCOME><LABEL>{}</LABEL><ASSIGNMENT>
    ...   <PREFERENCE-VARIABLE>tea</PREFERENCE-VARIABLE><VALUATION>{}</VALUATION>
    ... </ASSIGNMENT></OUTCOME>'''
    >>> _ = Path("query.xml").write_text(f'''<PREFERENCE-QUERY>
    ...   <PREFERENCE-SPECIFICATION-FILENAME>tea.xml</PREFERENCE-SPECIFICATION-FILENAME>
    ...   <QUERY-TYPE>DOMINANCE</QUERY-TYPE>{side.format("BETTER", "black")}{side.format("WORSE", "green")}
    ... </PREFERENCE-QUERY>''')
    >>> q.dominates(*q.load_query("query.xml")).holds
    True
    """
    from qpref_asp.formats.crisner.queries import read_query

    query = read_query(source.read(path))
    instance = load(query.net)
    better, worse = query.outcomes(instance)
    return instance, better, worse


def dumps(instance: Instance, format: Format = "qpref") -> str:
    """Return the instance as text. If the format would lose something, InputError says what.

    >>> import qpref_asp as q
    >>> print(q.dumps(q.load("instances/wine.qpref"), "lp"))
    kind(cpr_net).
    ...domain(wine,red)...
    """
    return files.written(instance, format_named(format))


def save(instance: Instance, path: FilePath) -> None:
    """Write the instance, whole or not at all, in the format that the extension names.

    >>> import qpref_asp as q
    >>> wine = q.load("instances/wine.qpref")
    >>> q.save(wine, "wine.json")
    >>> q.load("wine.json").kind
    'cpr-net'
    """
    from qpref_asp.formats.output import write_whole

    with in_file(os.fspath(path)):
        write_whole(path, files.written(instance, output_format(path), Path(path).parent))


def json_schema() -> dict[str, Any]:
    """Return the JSON Schema of an instance.

    >>> import qpref_asp as q
    >>> q.json_schema()["$schema"]
    'https://json-schema.org/draft/2020-12/schema'
    """
    from qpref_asp.formats.json.shapes import schema

    return schema()


def total(text: str) -> Definition:
    """Return the sum that a `let` line has after its sign, for an instance's `derived` variables.

    >>> import qpref_asp as q
    >>> crew = {"cooks": ["1", "2"], "waiters": ["2", "3"]}
    >>> wish = q.Statement("wages", "lowest")
    >>> net = q.CPTheory(crew, [wish], derived={"wages": q.total("120 * cooks + 90 * waiters")})
    >>> next(q.solve(net))
    {'cooks': '1', 'waiters': '2', 'wages': '300'}
    """
    from qpref_asp.formats.text.grammar import parse_sum

    return Definition(parse_sum(text))


def formula(text: str, name: str | None = None) -> FormulaConstraint:
    """Return the constraint that a formula of the text format states. Answers refer to it by its `name`.

    >>> import qpref_asp as q
    >>> closed = q.formula("tea != black", name="sold out")
    >>> tea = q.CPNet({"tea": ["green", "black"]}, [q.Statement("tea", ["black", "green"])], constraints=[closed])
    >>> list(q.solve(tea))
    [{'tea': 'green'}]
    """
    from qpref_asp.formats.text.grammar import parse_formula

    return FormulaConstraint(parse_formula(text), name)
