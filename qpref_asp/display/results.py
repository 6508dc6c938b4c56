"""Gives the JSON that no answer has: what stands for one that is unknown, and a task's result in a word."""

import json

from qpref_asp.model.answers import Json

_FINDINGS = ["kind", "feasible", "total_order", "incomparable", "arcs", "non_ordered_pairs", "open_pairs", "warnings"]
"""The keys of the JSON of `check` that come before "consistent" and "complete"."""
_YES_OR_NO = {True: "yes", False: "no", None: "unknown"}


def dumps(data: object) -> str:
    """Return the data as one line of JSON, with names as they were typed."""
    return json.dumps(data, ensure_ascii=False)


def unknown(question: str) -> Json:
    """Return what a command or a task of this name prints if time runs out before anything is proved."""
    match question:
        case "solve":
            return {"outcomes": [], "status": "timeout"}
        case "solve --per":
            return {"status": "timeout", "groups": []}
        case "dominates":
            return {"dominates": None, "flips": []}
        case "compare":
            return {"relation": None}
        case "explain":
            return {"verdict": None}
        case "check":
            return {**dict.fromkeys(_FINDINGS), "consistent": None, "complete": False}
    return {question: None}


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
