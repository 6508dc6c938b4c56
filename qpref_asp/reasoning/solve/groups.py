"""`solve --per`: the best outcomes under each value of one variable."""

from qpref_asp.errors import TimeLimitError
from qpref_asp.model.answers.solution import Group, Groups, Member
from qpref_asp.model.questions import Question
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.options.possible import possible_values
from qpref_asp.reasoning.solve.outcomes import outcomes_of
from qpref_asp.watch import Clock


def groups(engines: Engines, question: Question, per: str, clock: Clock, *, ranked: bool, complete: bool) -> Groups:
    """Return the answer under each feasible value of the variable, as far as the time limit lets it be proved."""
    found: dict[str, list[Member]] = {}
    stopped = False
    try:
        values = clock.run(lambda: possible_values(engines, question.given, [per]))[per]
        for value in values:
            within = question.replace(given={**question.given, per: (value,)})
            for member in outcomes_of(engines, within, clock, ranked=ranked).members(complete=complete):
                found.setdefault(value, []).append(member)
    except TimeLimitError:
        stopped = True
    answer = Groups(per, tuple(Group(value, tuple(members)) for value, members in found.items()), stopped, complete)
    return answer.about(question)
