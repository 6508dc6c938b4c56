"""One self-contained program that plain clingo can run."""

import re
from collections.abc import Iterable
from pathlib import Path

from clingo import ast

from qpref_asp.asp import facts, library
from qpref_asp.asp.library import Setup
from qpref_asp.asp.messages import Messages
from qpref_asp.asp.settings import for_totals
from qpref_asp.asp.total_facts import total_facts
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import flip_net
from qpref_asp.model.names import Assignment


def best_program(instance: Instance, setup: Setup) -> str:
    outcome = "one member of the Pareto set" if instance.by_flips else "the best feasible outcome"
    if (net := flip_net(instance)) and not net.acyclic:
        outcome = "a feasible outcome, from which `solve` would climb (with cycles, no one program can do that),"
    options = for_totals(instance.outcome_totals.values())
    head = [f"% The optimal model shows {outcome} as value/2.", f"% Run: python -m clingo {' '.join(options)} FILE"]
    if instance.outcome_totals:
        head.insert(
            1, "% A derived variable has no value/2. It is the sum of what adds/3 says, which totals.lp minimises."
        )
    names = library.for_best(instance)
    data = [*facts.feasibility_facts(instance, setup), *facts.preference_facts(instance)]
    if instance.totals:
        totals = total_facts(instance, setup)
        names.append("totals.lp")  # a user's copy of an encoding may be older than it
        data += [*totals.lines, *totals.aims()]
    return _assembled(head, setup.library.texts(names), data)


def dominance_program(
    instance: Instance, better: Assignment, worse: Assignment, horizon: int | None, setup: Setup, pruning: list[str]
) -> str:
    rules = setup.library.texts([*instance.dominance_encodings, *pruning])
    data = [*facts.order_facts(instance, setup.library), *facts.query_facts(better, worse)]
    net = flip_net(instance)
    if net is None:
        return _assembled(["% Satisfiable exactly if the goal dominates the start."], rules, data)
    # A constant would also replace a user's name that is spelled the same.
    constant = "horizon"
    while any(constant == x or constant in values for x, values in instance.variables.items()):
        constant += "_"
    head = [
        "% A model shows improving flips from the start to the goal, as flip(Variable,Value,Sweep).",
        *["% A flip's other changes show as with(Variable,Other,Value,Sweep)."] * net.has_leaps,
        '% Having none is a "no" only if there is also none once `reached` below is changed to `moving`.',
        f"% Run: python -m clingo -c {constant}=N FILE",
        "",
        f"#const {constant} = {horizon or sum(len(values) - 1 for values in instance.variables.values()) or 1}.",
        f"step(1..{constant}).",
        ":- start(X,_), not active(X).",
        f":- not reached({constant}).",
        *[f":- not gained({constant})."] * instance.has_ties,
    ]
    return _assembled(head, {path: _for_all_steps(text, path) for path, text in rules.items()}, data)


def _assembled(head: list[str], rules: dict[str, str], data: Iterable[str]) -> str:
    sections = {Path(path).name: re.sub(r"\n\s*\n", "\n\n", text).strip() for path, text in rules.items()}
    sections["the instance"] = "\n".join(filter(None, data))
    return "\n\n".join(["\n".join(head), *(f"%%% {title}\n\n{text}" for title, text in sections.items())]) + "\n"


def _for_all_steps(text: str, file: str) -> str:
    """The encoding with its `step(t)` part over a variable. The text is edited in place, to keep its comments."""
    statements: list[ast.AST] = []
    messages = Messages()
    with messages.blaming(file):
        ast.parse_string(text, statements.append, logger=messages)
    edits: list[tuple[ast.Position, ast.Position, str]] = []
    parameter = None
    for statement in statements:
        begin, end = statement.location
        if statement.ast_type == ast.ASTType.Program:
            parameter = statement.parameters[0].name if statement.parameters else None
            edits.append((begin, end, ""))
        elif parameter and "body" in statement.keys():  # noqa: SIM118
            finder = _Finder(parameter)
            finder.visit(statement)
            edits += [(*location, "Step") for location in finder.locations]
            if statement.body:
                last = statement.body[-1]
                joint = "; " if last.ast_type == ast.ASTType.ConditionalLiteral else ", "
                edits.append((last.location.end, last.location.end, f"{joint}step(Step)"))
            else:
                dot = end._replace(column=end.column - (statement.ast_type != ast.ASTType.Minimize))
                edits.append(
                    (dot, dot, " :- step(Step)" if statement.ast_type == ast.ASTType.Rule else " : step(Step)")
                )
    lines = [line.encode() for line in text.split("\n")]
    for begin, end, replacement in sorted(set(edits), reverse=True):
        line = lines[begin.line - 1]
        lines[begin.line - 1] = line[: begin.column - 1] + replacement.encode() + line[end.column - 1 :]
    return b"\n".join(lines).decode()


class _Finder(ast.Transformer):
    """Finds where a constant is used."""

    def __init__(self, constant: str) -> None:
        self.constant = constant
        self.locations: list[ast.Location] = []

    def visit_SymbolicTerm(self, node: ast.AST) -> ast.AST:
        if str(node.symbol) == self.constant:
            self.locations.append(node.location)
        return node
