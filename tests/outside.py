"""Reads CNF and PDDL as strictly as their specifications allow, and gives them to outside solvers."""

import importlib.util
import json
import platform
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

# The conditions are those of the `test` extra. Anywhere else a missing solver is a failure.
needs_sat_solver = pytest.mark.skipif(
    platform.machine() == "ARM64", reason="python-sat has no wheel for Windows on ARM"
)
needs_planner = pytest.mark.skipif(
    platform.machine() not in ("x86_64", "AMD64") and sys.platform != "darwin",
    reason="up-fast-downward has wheels only for x86-64 and macOS",
)

WORD = r'"(?:[^"\\]|\\.)*"|[^ "]+'
PDDL_NAME = re.compile(r"[a-z][a-z0-9_-]*")
UNSOLVABLE = (10, 11)
"""The exit codes with which Fast Downward's translator and search say that there is no plan."""


class Formula:
    """DIMACS. `meanings` has the variable and the value of each Boolean that a comment names."""

    def __init__(self, text):
        lines = text.splitlines()
        comments = [line for line in lines if line.startswith("c ")]
        header, *body = lines[len(comments) :]
        booleans, promised = map(int, re.fullmatch(r"p cnf (\d+) (\d+)", header).groups())
        assert all(re.fullmatch(r"(-?[1-9]\d* )+0", line) for line in body)
        self.clauses = [[int(word) for word in line.split()[:-1]] for line in body]
        assert len(self.clauses) == promised
        assert {abs(literal) for clause in self.clauses for literal in clause} == set(range(1, booleans + 1))
        self.meanings = {}
        for line in comments:
            if line[2].isdigit():
                number, *names = re.fullmatch(rf"c (\d+) ({WORD}) = ({WORD})", line).groups()
                self.meanings[int(number)] = tuple(json.loads(name) if name[0] == '"' else name for name in names)

    def models(self):
        """Yield every model as the values that it gives, by CaDiCaL."""
        from pysat.solvers import Cadical153

        with Cadical153(bootstrap_with=self.clauses) as solver:
            for model in solver.enum_models():
                values = [self.meanings[literal] for literal in model if literal in self.meanings]
                assert len(dict(values)) == len(values)
                yield dict(values)

    def is_satisfiable(self):
        return next(self.models(), None) is not None


def parsed(text):
    """The nested lists of a PDDL file."""
    assert text.isascii()
    stack = [[]]
    for token in re.findall(r"[()]|[^\s()]+", re.sub(r";.*", "", text)):
        if token == "(":
            stack.append([])
        elif token == ")":
            finished = stack.pop()
            stack[-1].append(tuple(finished))
        else:
            assert PDDL_NAME.fullmatch(token.lstrip(":?")), token
            stack[-1].append(token)
    ((whole,),) = stack
    return whole


class Task:
    """A STRIPS task whose actions have no parameters. Whatever it uses must be declared, and only once."""

    def __init__(self, domain, problem):
        _, (_, name), requirements, (_, *constants), (_, *predicates), *actions = parsed(domain)
        _, _, (_, wanted), (_, *start), (_, (_, *goal)) = parsed(problem)
        assert (requirements, wanted) == ((":requirements", ":strips"), name)
        self.start, self.goal, self.actions = frozenset(start), frozenset(goal), {}
        for _, action, _, parameters, _, (_, *needs), _, (_, *effects) in actions:
            assert not parameters
            deleted = {effect[1] for effect in effects if effect[0] == "not"}
            self.actions[action] = (set(needs), deleted, {effect for effect in effects if effect[0] != "not"})
        arities = {predicate: len(parameters) for predicate, *parameters in predicates}
        assert (len(self.actions), len(arities), len(set(constants))) == (len(actions), len(predicates), len(constants))
        used = self.start.union(self.goal, *(atoms for action in self.actions.values() for atoms in action))
        for predicate, *arguments in used:
            assert arities[predicate] == len(arguments)
            assert set(arguments) <= set(constants)

    def has_plan(self):
        """Search breadth first."""
        states, seen = [self.start], {self.start}
        for state in states:
            if self.goal <= state:
                return True
            following = {(state - deleted) | added for needs, deleted, added in self.actions.values() if needs <= state}
            states += following - seen
            seen |= following
        return False


def downward_plan(domain, problem):
    """The actions of a plan by Fast Downward, or None if it proves that there is none."""
    package = Path(importlib.util.find_spec("up_fast_downward").origin).parent
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "domain.pddl").write_text(domain, encoding="ascii")
        Path(scratch, "problem.pddl").write_text(problem, encoding="ascii")
        command = [sys.executable, package / "downward" / "fast-downward.py", "domain.pddl", "problem.pddl"]
        command += ["--search", "eager_greedy([ff()])"]
        run = subprocess.run(command, cwd=scratch, capture_output=True, text=True, timeout=120)
        if run.returncode in UNSOLVABLE:
            return None
        assert run.returncode == 0, run.stdout + run.stderr
        return re.findall(r"^\((\S+) ?\)", Path(scratch, "sas_plan").read_text(encoding="ascii"), re.MULTILINE)
