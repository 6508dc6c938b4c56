"""Answers on what is better than what."""

from typing import Any, Literal

from qpref_asp.model.answers.base import Answer, Json, shown_flips, shown_outcome
from qpref_asp.model.flips import Flip
from qpref_asp.model.names import Outcome
from qpref_asp.model.questions import Question
from qpref_asp.model.shown import BriefTuple


class Stuck(Answer, frozen=True):
    """Where flips get to instead of the goal.

    They reach `count` combinations of a core's values, and `nearest` has the few that differ least from the goal.

    >>> import qpref_asp as q
    >>> chain = q.load("instances/chain.qpref")
    >>> no = q.dominates(chain, {"A": "a1", "B": "b2", "C": "c1"}, {"A": "a2", "B": "b2", "C": "c2"})
    >>> no.stuck.count, no.stuck.nearest[0]
    (4, ('a1', 'b1', 'c1'))
    """

    count: int
    nearest: tuple[tuple[str, ...], ...]

    def to_dict(self) -> Json:
        """Return it as `qpref dominates --json` has it under "stuck"."""
        return {"count": self.count, "nearest": [list(values) for values in self.nearest]}


class Dominance(Answer, frozen=True):
    """Whether one outcome dominates another, with the evidence. It is true when `holds` is.

    `reason` says which field has the evidence:

    - "equal", "tied": none is needed; the outcomes are the same, or differ only in tied values.
    - "flips": `flips` leads from the worse outcome to the better; `shortest` if no sequence is shorter, as proved.
    - "importance": `variable` is the most important one on which the outcomes differ.
    - "ordering": the outcomes agree on the ancestors of `variable`, and the change in its value is no improvement.
    - "unreachable": no flips lead there even on `part` alone, a set of variables that holds all that affect them; nor
      on the smaller `core`, even if all other variables take whatever value helps. `stuck` says where flips get to.
    - "encodings": your own encodings say so, for reasons that qpref can't know.

    >>> import qpref_asp as q
    >>> chain = q.load("instances/chain.qpref")
    >>> q.dominates(chain, {"A": "a1", "B": "b1", "C": "c1"}, {"A": "a1", "B": "b1", "C": "c2"}).to_dict()
    {'dominates': True, 'flips': [{'variable': 'C', 'value': 'c1'}], 'reason': 'flips'}
    """

    holds: bool
    reason: Literal["equal", "tied", "flips", "importance", "ordering", "unreachable", "encodings"]
    flips: tuple[Flip, ...] = ()
    shortest: bool = False
    variable: str | None = None
    part: tuple[str, ...] = ()
    core: tuple[str, ...] = ()
    stuck: Stuck | None = None

    def __bool__(self) -> bool:
        return self.holds

    def _parts_about(self, question: Question) -> dict[str, Any]:
        return {"flips": shown_flips(self.flips, question), "part": BriefTuple(self.part)}

    def to_dict(self) -> Json:
        """Return the answer as `qpref dominates --json` prints it."""
        data: Json = {"dominates": self.holds, "flips": [flip.to_dict() for flip in self.flips], "reason": self.reason}
        evidence = {
            "shortest": self.shortest,
            "variable": self.variable,
            "part": list(self.part),
            "core": list(self.core),
            "stuck": self.stuck.to_dict() if self.stuck else None,
        }
        return data | {key: value for key, value in evidence.items() if value}


class Comparison(Answer, frozen=True):
    """How the first outcome relates to the second.

    `forward` is whether the first dominates the second. `backward` is the reverse, or None if that wasn't needed.

    >>> import qpref_asp as q
    >>> wine = q.load("instances/wine.qpref")
    >>> q.compare(wine, {"main": "fish", "wine": "white"}, {"main": "meat", "wine": "red"}).to_dict()
    {'relation': 'worse', 'variable': 'main'}
    """

    relation: Literal["better", "worse", "equal", "equivalent", "incomparable"]
    forward: Dominance
    backward: Dominance | None = None

    def _parts_about(self, question: Question) -> dict[str, Any]:
        parts = {"forward": self.forward.about(question)}
        if self.backward is not None:
            parts["backward"] = self.backward.about(question.reversed())
        return parts

    def to_dict(self) -> Json:
        """Return the answer as `qpref compare --json` prints it."""
        data: Json = {"relation": self.relation}
        if self.relation in ("better", "worse"):
            decisive = (self.backward or self.forward).to_dict()
            return data | {key: decisive[key] for key in ("flips", "shortest", "variable") if decisive.get(key)}
        if self.relation != "equal":
            data["forward"] = self.forward.to_dict()
        if self.backward is not None:
            data["backward"] = self.backward.to_dict()
        return data


class Cycle(Answer, frozen=True):
    """Improving flips that lead from the `start` back to it, and so show that preferences are inconsistent.

    >>> import qpref_asp as q
    >>> circle = q.CPTheory({"a": ["x", "y"]}, [q.Statement("a", ["x", "y"]), q.Statement("a", ["y", "x"])])
    >>> len(q.Reasoner(circle).cycle().flips)
    2
    """

    start: Outcome
    flips: tuple[Flip, ...]

    def _parts_about(self, question: Question) -> dict[str, Any]:
        round_trip = question.replace(first=dict(self.start), second=dict(self.start))
        return {"start": shown_outcome(self.start, question), "flips": shown_flips(self.flips, round_trip)}

    def to_dict(self) -> Json:
        """Return it as `qpref check --json` has it under "cycle"."""
        return {"from": dict(self.start), "flips": [flip.to_dict() for flip in self.flips]}


class Subsumption(Answer, frozen=True):
    """Whether every dominance of another instance holds too. If not, `better` dominates `worse` only in the other.

    >>> import qpref_asp as q
    >>> q.subsumes(q.load("instances/chain-cpr.qpref"), q.load("instances/chain.qpref")).to_dict()
    {'subsumes': True}
    """

    holds: bool
    better: Outcome | None = None
    worse: Outcome | None = None

    def __bool__(self) -> bool:
        return self.holds

    def _parts_about(self, question: Question) -> dict[str, Any]:
        if self.better is None or self.worse is None:
            return {}
        return {"better": shown_outcome(self.better, question), "worse": shown_outcome(self.worse, question)}

    def to_dict(self) -> Json:
        """Return the answer as `qpref subsumes --json` prints it."""
        if self.better is None or self.worse is None:
            return {"subsumes": self.holds}
        return {"subsumes": self.holds, "better": dict(self.better), "worse": dict(self.worse)}
