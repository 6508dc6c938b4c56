"""CaDiCaL on a feature model and a wish list that features.py has written. Prints the best outcome, or null.

    python cadical_peer.py MODEL WISHES.json

It reads DIMACS, and the Boolean level of UVL without imports. It doesn't import qpref, so it checks our readers too.
"""

import itertools
import json
import re
import sys
from collections.abc import Iterable
from pathlib import Path

from pysat.solvers import Cadical195

Clause = list[int]
FEATURE = re.compile(r'"[^"]*"|[^\s{]+')
TOKEN = re.compile(r'"[^"]*"|<=>|=>|[\w.]+|\S')
MOST_PAIRWISE = 30
"""Up to so many alternatives exclude each other in pairs. More get a sequential counter."""


class Cnf:
    """Clauses over numbered variables. `features` has the numbers of those with names."""

    def __init__(self) -> None:
        self.features: dict[str, int] = {}
        self.clauses: list[Clause] = []
        self.variables = 0

    def new_variable(self) -> int:
        """Return a variable that no clause has yet."""
        self.variables += 1
        return self.variables

    def literal(self, clause: Clause) -> int:
        """Return a literal that is equivalent to the clause, by Tseitin's encoding."""
        if len(clause) == 1:
            return clause[0]
        gate = self.new_variable()
        self.clauses.append([-gate, *clause])
        self.clauses += [[gate, -literal] for literal in clause]
        return gate

    def conjunction(self, clauses: list[Clause]) -> Clause:
        """Return one clause that is equivalent to all of these."""
        if len(clauses) == 1:
            return clauses[0]
        some_is_false = self.literal([-self.literal(clause) for clause in clauses])
        return [-some_is_false]

    def add_group(self, parent: int, keyword: str, children: list[int]) -> None:
        """Add that the children need their parent, and that it needs as many of them as the keyword says."""
        self.clauses += [[-child, parent] for child in children]
        if keyword == "mandatory":
            self.clauses += [[-parent, child] for child in children]
        elif keyword in ("or", "alternative"):
            self.clauses.append([-parent, *children])
            if keyword == "alternative":
                self._add_at_most(1, children, parent)
        elif keyword != "optional":
            bounds = keyword.strip("[]").split("..")
            absent = [-child for child in children]
            self._add_at_most(len(children) - int(bounds[0]), absent, parent)
            if bounds[-1] != "*":
                self._add_at_most(int(bounds[-1]), children, parent)

    def _add_at_most(self, most: int, literals: list[int], condition: int) -> None:
        """Add that at most so many of the literals hold if the condition does."""
        if most < 0:
            clauses: Iterable[Iterable[int]] = [[]]
        elif len(literals) <= (MOST_PAIRWISE if most == 1 else 8):
            clauses = itertools.combinations([-literal for literal in literals], most + 1)
        else:
            from pysat.card import CardEnc

            counter = CardEnc.atmost(literals, most, top_id=self.variables)
            self.variables = max(self.variables, counter.nv)
            clauses = counter.clauses
        self.clauses += [[-condition, *clause] for clause in clauses]


class Formula:
    """Parses one cross-tree constraint of UVL by recursive descent. Each method returns its part as a clause."""

    def __init__(self, line: str, cnf: Cnf) -> None:
        self._tokens = ["", *reversed(TOKEN.findall(line))]  # the next one is last
        self._cnf = cnf

    def _take(self, token: str) -> bool:
        """Move past the next token if it is this one, and tell whether it was."""
        if self._tokens[-1] != token:
            return False
        self._tokens.pop()
        return True

    def equivalence(self) -> Clause:
        """Parse `A <=> B`, or anything that binds more tightly."""
        clause = self._implication()
        while self._take("<=>"):
            left = self._cnf.literal(clause)
            right = self._cnf.literal(self._implication())
            clause = self._cnf.conjunction([[-left, right], [left, -right]])
        return clause

    def _implication(self) -> Clause:
        """Parse `A => B`."""
        clause = self._disjunction()
        while self._take("=>"):
            clause = [-self._cnf.literal(clause), *self._disjunction()]
        return clause

    def _disjunction(self) -> Clause:
        """Parse `A | B`."""
        clause = self._conjunction()
        while self._take("|"):
            clause += self._conjunction()
        return clause

    def _conjunction(self) -> Clause:
        """Parse `A & B`."""
        clauses = [self._operand()]
        while self._take("&"):
            clauses.append(self._operand())
        return self._cnf.conjunction(clauses)

    def _operand(self) -> Clause:
        """Parse a feature, a negation, or a formula in brackets."""
        token = self._tokens.pop()
        if token == "!":
            return [-self._cnf.literal(self._operand())]
        if token == "(":
            clause = self.equivalence()
            self._take(")")
            return clause
        return [self._cnf.features[token.strip('"')]]


def read_uvl(text: str) -> Cnf:
    """Return the clauses of a model in UVL."""
    sections: dict[str, list[str]] = {}
    lines: list[str] = []
    for line in text.splitlines():
        if not line.strip() or line.lstrip().startswith("//"):
            continue
        if line[0].isspace():
            lines.append(line)
        else:
            lines = sections.setdefault(line.strip(), [])
    cnf = Cnf()
    add_tree(sections["features"], cnf)
    for line in sections.get("constraints", []):
        clause = Formula(line, cnf).equivalence()
        cnf.clauses.append(clause)
    return cnf


def add_tree(lines: list[str], cnf: Cnf) -> None:
    """Add the features and their groups. With each indentation, the lines change between features and groups."""
    groups: list[tuple[int, str, list[int]]] = []
    indents: list[int] = []  # of the lines on the path from the root
    last_feature: dict[int, int] = {}  # by depth
    last_children: dict[int, list[int]] = {}
    for line in lines:
        content = line.lstrip()
        indent = len(line) - len(content)
        while indents and indents[-1] >= indent:
            indents.pop()
        depth = len(indents)
        indents.append(indent)
        if depth % 2:
            last_children[depth] = []
            groups.append((last_feature[depth - 1], content.rstrip(), last_children[depth]))
            continue
        feature = cnf.new_variable()
        cnf.features[FEATURE.match(content)[0].strip('"')] = feature
        last_feature[depth] = feature
        if depth == 0:
            cnf.clauses.append([feature])
        else:
            last_children[depth - 1].append(feature)
    for parent, keyword, children in groups:
        cnf.add_group(parent, keyword, children)


def read_dimacs(text: str) -> Cnf:
    """Return the clauses of a DIMACS file that has one on each line. A variable without a name goes by its number."""
    cnf = Cnf()
    for line in text.splitlines():
        if line.startswith("c"):
            words = line.split(maxsplit=2)
            if len(words) == 3 and words[1].isdigit():
                cnf.features[words[2].strip()] = int(words[1])
        elif line.startswith("p"):
            cnf.variables = int(line.split()[2])
        elif line.strip():
            cnf.clauses.append(list(map(int, line.split()[:-1])))
    unnamed = set(range(1, cnf.variables + 1)).difference(cnf.features.values())
    cnf.features |= {str(number): number for number in unnamed}
    return cnf


def granted(cnf: Cnf, wishes: list[int]) -> set[int] | None:
    """Return the literals of the best model: each wish in turn if it can still be had, and else its opposite."""
    solver = Cadical195(bootstrap_with=cnf.clauses)
    solver.add_clause([cnf.variables, -cnf.variables])  # so that a model has every variable
    solver.set_phases(wishes)
    if not solver.solve():
        return None
    model = solver.get_model()
    for wish in wishes:
        if model[abs(wish) - 1] != wish and solver.solve([wish]):
            model = solver.get_model()
        solver.add_clause([model[abs(wish) - 1]])
    return set(model)


def main(model_file: Path, wish_file: Path) -> None:
    """Print the value of each wished-for feature in the best outcome."""
    read = read_uvl if model_file.suffix == ".uvl" else read_dimacs
    cnf = read(model_file.read_text(encoding="utf-8"))
    wishes = {}
    for statement in json.loads(wish_file.read_text(encoding="utf-8"))["preferences"]:  # most important first
        feature = cnf.features[statement["variable"]]
        wishes[statement["variable"]] = feature if statement["order"][0] == "true" else -feature
    model = granted(cnf, list(wishes.values()))
    if model is None:
        print("null")
    else:
        print(json.dumps({name: "true" if cnf.features[name] in model else "false" for name in wishes}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
