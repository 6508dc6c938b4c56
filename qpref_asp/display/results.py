"""Gives a task's result as a line of JSON, or in a word."""

import json

from qpref_asp.model.answers.base import Json

_YES_OR_NO = {True: "yes", False: "no", None: "unknown"}


def dumps(data: object) -> str:
    """Return the data as one line of JSON, with names as they were typed."""
    return json.dumps(data, ensure_ascii=False)


def answer_word(result: Json) -> str:
    """Return a task's answer in a word."""
    for key in ("dominates", "consistent", "subsumes"):
        if key in result:
            return _YES_OR_NO[result[key]]
    if "options" not in result:
        return str(result.get("status", "error"))
    options = result["options"]
    if options is None:
        return "unknown"
    return "feasible" if any(options.values()) else "infeasible"
