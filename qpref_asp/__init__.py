"""Qualitative preferences under hard constraints.

The names listed here and in `qpref_asp.experiments` are the public API. All other modules may change.
"""

from qpref_asp.api.exports import draw, encode, to_dot, to_networkx
from qpref_asp.api.instances import dumps, formula, json_schema, load, load_query, loads, save
from qpref_asp.api.questions import (
    check,
    compare,
    compatible,
    dominates,
    explain,
    forward_sweep,
    may_dominate,
    options,
    reduce,
    solve,
    subsumes,
)
from qpref_asp.errors import InputError, InputWarning, QprefError, TimeLimitError
from qpref_asp.model.answers import (
    Arc,
    Comparison,
    Cycle,
    Dominance,
    Explanation,
    Flip,
    Loss,
    Report,
    Stuck,
    Subsumption,
)
from qpref_asp.model.constraints import FormulaConstraint, RulesConstraint, TableConstraint
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.cp_net import CPNet
from qpref_asp.model.kinds.cp_theory import CPTheory
from qpref_asp.model.kinds.cpr_net import CPRNet
from qpref_asp.model.kinds.lp_tree import LPTree
from qpref_asp.model.nodes import Node
from qpref_asp.model.options import Options, Statistics
from qpref_asp.model.statements import Importance, Statement
from qpref_asp.reasoning.choose.chooser import Chooser
from qpref_asp.reasoning.choose.elicitation import Elicitation
from qpref_asp.reasoning.reasoner import Reasoner

__version__ = "1.1.0"

__all__ = [
    "Arc",
    "CPNet",
    "CPRNet",
    "CPTheory",
    "Chooser",
    "Comparison",
    "Cycle",
    "Dominance",
    "Elicitation",
    "Explanation",
    "Flip",
    "FormulaConstraint",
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
    "solve",
    "subsumes",
    "to_dot",
    "to_networkx",
]  # fmt: skip
