"""Reads a study's TOML file, and checks all that can be checked before anything runs."""

from pathlib import Path
from typing import Any

from qpref_asp import limits, source
from qpref_asp.errors import InputError, inside
from qpref_asp.experiments.studies import keys
from qpref_asp.experiments.studies.contenders import read_contender
from qpref_asp.experiments.studies.instances import SETTINGS, TaskCollector
from qpref_asp.experiments.studies.study import Contender, Study
from qpref_asp.formats import toml_syntax

DEFAULT_TIME_LIMIT = 60

_KEYS = ("time_limit", "instances", "contenders")
_ELSEWHERE = {
    **dict.fromkeys(SETTINGS, "put it below a line [[instances]]"),
    "jobs": "give --jobs on the command line",
    "scheduler": "give --scheduler on the command line",
    "plot": "give --plot on the command line",
}


def read_study(path: source.FilePath, time_limit: float | None = None) -> Study:
    """Return the study in a file. A `time_limit` stands in for the one at the top of the file."""
    file = source.read(path)
    folder = Path(file.name).parent
    data = toml_syntax.parse(file)
    with toml_syntax.locating(file):
        keys.check_keys(data, _KEYS, _ELSEWHERE)
        own_limit = keys.time_limit_in(data, DEFAULT_TIME_LIMIT)
        contenders = _contenders(data, folder, time_limit or own_limit)
        collector = TaskCollector(folder, most=limits.STUDY_RUNS // len(contenders))
        for index, table in enumerate(_instance_tables(data)):
            with inside("instances", index):
                collector.add(table)
    return Study(collector.tasks, contenders, collector.columns(), collector.axes())


def _contenders(data: dict[str, Any], folder: Path, time_limit: float) -> list[Contender]:
    tables = data.get("contenders")
    if not tables or not isinstance(tables, dict):
        cause = "a study needs a line [contenders], and below it at least one such as shipped = {}"
        raise InputError(cause, ("contenders",))
    with inside("contenders"):
        return [read_contender(name, table, folder, time_limit) for name, table in tables.items()]


def _instance_tables(data: dict[str, Any]) -> list[dict[str, Any]]:
    tables = data.get("instances")
    if isinstance(tables, dict):  # [instances] in single brackets can only mean one table
        return [tables]
    if not tables or not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        cause = 'a study needs a line [[instances]], and below it a "kind" to generate or a file of "tasks"'
        raise InputError(cause, ("instances",))
    return tables
