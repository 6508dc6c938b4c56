"""Qualitative preferences under hard constraints.

The names listed here and in `qpref_asp.experiments` are the public API. All other modules may change.
"""

# ruff: noqa: F405

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from qpref_asp.api.public import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        """Load the API when it is first used. A command imports this package too, and needs only a part of it."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from qpref_asp.api import public

        globals()[name] = getattr(public, name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__version__ = "1.1.0"

__all__ = [
    "Arc",
    "CPNet",
    "CPRNet",
    "CPTheory",
    "Catalogue",
    "Chooser",
    "Comparison",
    "Cycle",
    "Dominance",
    "Elicitation",
    "Explanation",
    "Flip",
    "FormulaConstraint",
    "Groups",
    "Importance",
    "InputError",
    "InputWarning",
    "Instance",
    "LPTree",
    "Loss",
    "Node",
    "Options",
    "QprefError",
    "Reasoner",
    "Report",
    "RulesConstraint",
    "Statement",
    "Statistics",
    "Stuck",
    "Subsumption",
    "TableConstraint",
    "TimeLimitError",
    "check",
    "compare",
    "compatible",
    "dominates",
    "draw",
    "dumps",
    "encode",
    "explain",
    "formula",
    "forward_sweep",
    "json_schema",
    "load",
    "load_query",
    "loads",
    "may_dominate",
    "options",
    "reduce",
    "save",
    "select",
    "solve",
    "subsumes",
    "to_cnf",
    "to_dot",
    "to_networkx",
    "to_pddl",
    "total",
]  # fmt: skip
