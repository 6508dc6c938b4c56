"""What the reasoner answers with: finished values, which hold no solver and can be pickled."""

from qpref_asp.model.answers.base import Answer, Json, ShownFlips, ShownOutcome
from qpref_asp.model.answers.dominance import Comparison, Cycle, Dominance, Stuck, Subsumption
from qpref_asp.model.answers.explanation import Explanation, Loss
from qpref_asp.model.answers.report import Arc, Report
from qpref_asp.model.answers.solution import Bounds, Group, Groups, Member, PossibleValues, Solution
from qpref_asp.model.flips import Flip

__all__ = [
    "Answer",
    "Arc",
    "Bounds",
    "Comparison",
    "Cycle",
    "Dominance",
    "Explanation",
    "Flip",
    "Group",
    "Groups",
    "Json",
    "Loss",
    "Member",
    "PossibleValues",
    "Report",
    "ShownFlips",
    "ShownOutcome",
    "Solution",
    "Stuck",
    "Subsumption",
]
