"""One self-contained program that plain clingo can run."""

import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from clingo import ast

from qpref_asp.asp import facts, library, syntax
from qpref_asp.asp.library import Setup
from qpref_asp.asp.settings import for_totals
from qpref_asp.asp.syntax import Type
from qpref_asp.asp.total_facts import total_facts
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import Net, flip_net
from qpref_asp.model.names import Assignment


def best_program(instance: Instance, setup: Setup) -> str:
    """Return a program whose optimal model is the best feasible outcome, or a member of the Pareto set."""
    names = library.for_best(instance)
    data = [*facts.feasibility_facts(instance, setup), *facts.preference_facts(instance)]
    if instance.totals:
        totals = total_facts(instance, setup)
        names.append("totals.lp")  # a user's copy of an encoding may be older than it
        data += [*totals.lines, *totals.aims()]
    return _assembled(_best_header(instance), setup.library.texts(names), data)


def _best_header(instance: Instance) -> list[str]:
    """Return the comments that say what the optimal model means, and how to find it."""
    net = flip_net(instance)
    if net and not net.acyclic:
        outcome = "a feasible outcome, from which `solve` would climb (with cycles, no one program can do that),"
    elif instance.by_flips:
        outcome = "one member of the Pareto set"
    else:
        outcome = "the best feasible outcome"
    lines = [f"% The optimal model shows {outcome} as value/2."]
    if instance.outcome_totals:
        lines.append(
            "% A derived variable has no value/2. It is the sum of what adds/3 says, which totals.lp minimises."
        )
    options = for_totals(instance.outcome_totals.values())
    lines.append(f"% Run: python -m clingo {' '.join(options)} FILE")
    return lines


def dominance_program(
    instance: Instance, better: Assignment, worse: Assignment, horizon: int | None, setup: Setup, pruning: list[str]
) -> str:
    """Return a program that has a model if `better` dominates `worse`. With flips, it has `horizon` sweeps for that."""
    encodings = setup.library.texts([*instance.dominance_encodings, *pruning])
    data = [*facts.order_facts(instance, setup.library), *facts.query_facts(better, worse)]
    net = flip_net(instance)
    if net is None:
        return _assembled(["% Satisfiable exactly if the goal dominates the start."], encodings, data)
    one_shot = {path: _for_all_steps(text, path) for path, text in encodings.items()}
    return _assembled(_flips_header(net, horizon), one_shot, data)


def _flips_header(net: Net, horizon: int | None) -> list[str]:
    """Return the comments on a program about flips, and the rules that stand for what the solver would assume."""
    constant = "horizon"
    while _is_name_in(net, constant):  # a constant would also replace a user's name that is spelled the same
        constant += "_"
    if not horizon:
        steps_through_domains = sum(len(values) - 1 for values in net.variables.values())
        horizon = max(1, steps_through_domains)
    lines = ["% A model shows improving flips from the start to the goal, as flip(Variable,Value,Sweep)."]
    if net.has_leaps:
        lines.append("% A flip's other changes show as with(Variable,Other,Value,Sweep).")
    lines += [
        '% Having none is a "no" only if there is also none once `reached` below is changed to `moving`.',
        f"% Run: python -m clingo -c {constant}=N FILE",
        "",
        f"#const {constant} = {horizon}.",
        f"step(1..{constant}).",
        ":- start(X,_), not active(X).",
        f":- not reached({constant}).",
    ]
    if net.has_ties:
        lines.append(f":- not gained({constant}).")
    return lines


def _is_name_in(instance: Instance, word: str) -> bool:
    """Tell whether a variable or a value has that name."""
    return word in instance.variables or any(word in values for values in instance.variables.values())


def _assembled(header: list[str], encodings: Mapping[str, str], data: Iterable[str]) -> str:
    """Return the header, the encodings and the facts as one text, each part under a title."""
    sections = ["\n".join(header)]
    for path, text in encodings.items():
        without_gaps = re.sub(r"\n\s*\n", "\n\n", text).strip()
        sections.append(f"%%% {Path(path).name}\n\n{without_gaps}")
    lines = [line for line in data if line]
    sections.append("%%% the instance\n\n" + "\n".join(lines))
    return "\n\n".join(sections) + "\n"


class _Edit(NamedTuple):
    """A replacement for a stretch of one line. It is an insertion if the stretch is empty."""

    begin: ast.Position
    end: ast.Position
    replacement: str


def _for_all_steps(text: str, file: str) -> str:
    """Return the encoding with the variable `Step` for the parameter of its `step(t)` part, so that no part is left.

    The text is edited in place, to keep its comments.
    """
    edits: set[_Edit] = set()
    parameter = None
    for statement in syntax.parse_text(text, file):
        if statement.ast_type == Type.Program:
            parameter = syntax.parameter_of(statement)
            edits.add(_Edit(statement.location.begin, statement.location.end, ""))
        elif parameter and "body" in statement.child_keys:
            edits.update(_parameter_edits(statement, parameter))
            edits.add(_step_condition(statement))
    lines = [line.encode() for line in text.split("\n")]  # clingo's columns count bytes
    for begin, end, replacement in sorted(edits, reverse=True):  # from the end, so that the others keep their places
        line = lines[begin.line - 1]
        lines[begin.line - 1] = line[: begin.column - 1] + replacement.encode() + line[end.column - 1 :]
    return b"\n".join(lines).decode()


def _parameter_edits(statement: ast.AST, parameter: str) -> Iterator[_Edit]:
    """Yield the edits that put `Step` wherever the statement has the parameter."""
    for node in syntax.descendants(statement):
        if node.ast_type == Type.SymbolicTerm and str(node.symbol) == parameter:
            yield _Edit(node.location.begin, node.location.end, "Step")


def _step_condition(statement: ast.AST) -> _Edit:
    """Return the edit that adds `step(Step)` to the statement's body."""
    if statement.body:
        last = statement.body[-1]
        # After a condition, a comma would make it part of that.
        separator = "; " if last.ast_type == Type.ConditionalLiteral else ", "
        return _Edit(last.location.end, last.location.end, f"{separator}step(Step)")
    end = statement.location.end
    if statement.ast_type != Type.Minimize:  # an element of #minimize has no dot
        end = end._replace(column=end.column - 1)
    separator = " :- " if statement.ast_type == Type.Rule else " : "
    return _Edit(end, end, f"{separator}step(Step)")
