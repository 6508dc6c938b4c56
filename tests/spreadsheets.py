"""Loads small tables, and reads off what became of them."""

import warnings
from pathlib import Path

import qpref_asp as q


def load(data, text="rent: lowest", name="t.csv"):
    """The instance of a file and some preferences. It must be called in a scratch folder."""
    Path(name).write_bytes(data.encode() if isinstance(data, str) else data)
    return q.loads(text, "qpref", constraints=name)


def column(cells, text="x: lowest"):
    """The instance of one column x, beside the names r0, r1 and so on."""
    return q.loads(text, "qpref", constraints=[{"name": f"r{place}", "x": cell} for place, cell in enumerate(cells)])


def values(instance):
    (sheet,) = instance.constraints
    return [dict(zip(sheet.scope, row, strict=True)) for row in sheet.rows]


def texts(instance):
    return q.Reasoner(instance).rows({})


def best(instance, key="name", **options):
    """The names of the rows of each outcome that `solve` gives."""
    answer = q.Reasoner(instance, q.Options(**options)).solve().to_dict()
    return sorted(row[key] for rows in answer["rows"] for row in rows)


def with_warnings(work):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = work()
    return result, [str(each.message) for each in caught]
