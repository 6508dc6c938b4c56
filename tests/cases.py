"""Random instances as JSON data, with their constraints also as Python functions. They owe nothing to `generate`."""

import contextlib
import json
import re
import tempfile
from fractions import Fraction
from operator import ge, gt, le, lt
from pathlib import Path

import brute
from hypothesis import strategies as st

import qpref_asp

KINDS = ["cp-net", "cpr-net", "lp-tree"]
AWKWARD = [
    "007", "7", "-1", "-0", "not", "and", "in", "true", "4294967297", "2147483647", "-2147483648", "Red", "red",
    "back\\slash", 'say "hi"', "a). b(", "%*", "#1", "日本語", "é", "हिंदी", " x ", "a,b", "a=b", "case", "t",
    "variable", "constraint", "allow", "if", "goto", "horizon", "set(0)", "default", "_", "_a'", "1.5", "“q”", "\u2028",
    "≻", "<b>&amp;", "\\N", "]", "cp-net", "½", "importance", "format", "subtree", "or", "false", "forbid",
    "[bold]", "otherwise",
]  # fmt: skip
NUMBERS = ["-2", "0.1", "0.8", "0.80", "3", "10", "(empty)"]
randoms = st.randoms(use_true_random=True)
kinds = st.sampled_from(KINDS)
all_kinds = st.sampled_from([*KINDS, "cp-theory"])


class Case:
    def __init__(
        self,
        rng,
        kind,
        *,
        size=4,
        values=3,
        constraints=3,
        auxiliary=False,
        rules=False,
        awkward=False,
        loops=False,
        ties=False,
        numbers=False,
    ):
        """`loops` gives a net or a theory cycles and contradictions; `numbers` brings sums, and numerals as values."""
        self.rng, self.kind, self.awkward, self.loops, self.numbers = rng, kind, awkward, loops, numbers
        names = self._names("x", rng.randint(1, size) if rng.random() < 0.2 else size)
        sizes = [1, *range(2, values + 1), *range(2, values + 1), values, values]
        self.variables = {x: self._names("v", rng.choice(sizes)) for x in names}
        if numbers:
            self.variables = {x: rng.sample(NUMBERS, len(values)) for x, values in self.variables.items()}
        self.blocks = {x: self._blocks(values, ties) for x, values in self.variables.items()}
        self.prices = {x: {v: rng.choice([-1, 2, 0.1, 14.5]) for v in self._some(self.variables[x])} for x in names[:3]}
        self.data = {"format": 1, "kind": kind, "variables": self.variables}
        self.data |= self._tree() if kind == "lp-tree" else self._net()
        self.data |= {"attributes": {"price": self.prices}} if numbers else {}
        self.domains, self.checks, self.files = dict(self.variables), {}, {}
        self.data["constraints"] = self._constraints(rng.randint(0, constraints), "")
        if auxiliary:
            self._constraint_file()
        if rules:
            self._rules()
        self.preferences = brute.Preferences(self.data)

    def load(self, catalogues=None):
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            for name, text in {"instance.json": json.dumps(self.data), **self.files, **(catalogues or {})}.items():
                Path(name).write_text(text, encoding="utf-8")
            return qpref_asp.load("instance.json", list(self.files))

    def feasible(self, assumed=None, names=None):
        checks = [self.checks[name] for name in (self.checks if names is None else names)]
        domains = self.domains | {x: [value] for x, value in (assumed or {}).items()}
        whole = [each for each in brute.assignments(domains) if all(check(each) for check in checks)]
        return list({brute.key(o): o for o in ({x: each[x] for x in self.variables} for each in whole)}.values())

    def best(self, assumed=None):
        return self.preferences.best(self.feasible(assumed))

    def assignment(self, most=2, domains=None):
        domains = domains or self.domains
        chosen = self.rng.sample(list(domains), self.rng.randint(0, min(most, len(domains))))
        return {x: self.rng.choice(domains[x]) for x in chosen}

    def pair(self):
        """Half of the time a pair that few cheap tests can tell apart."""
        better, worse = (self.rng.choice(self.preferences.outcomes) for _ in range(2))
        if self.rng.random() < 0.6 and (
            above := sorted(self.preferences.distances(worse).items(), key=lambda e: e[::-1])
        ):
            better = dict(self.rng.choice(above[len(above) // 2 :])[0])
            better |= self.assignment(1, self.variables)
        return better, worse

    def _names(self, prefix, size):
        return self.rng.sample(AWKWARD, size) if self.awkward else [f"{prefix}{i}" for i in range(size)]

    def _shuffled(self, items):
        return self.rng.sample(list(items), len(items))

    def _some(self, items):
        return self.rng.sample(items, self.rng.randint(1, len(items)))

    def _blocks(self, values, ties):
        """Values that may be tied, and that no condition tells apart."""
        values = self._shuffled(values)
        merged = values[:2] if ties and self.rng.random() < 0.6 else []
        merged += [v for v in ("0.8", "0.80") if v not in merged] if {"0.8", "0.80"} <= set(values) else []
        return [*filter(None, [merged]), *([value] for value in values if value not in merged)]

    def _test(self, parent):
        return [value for block in self._some(self.blocks[parent]) for value in block]

    def _order(self, variable):
        rng, order = self.rng, []
        if self.numbers and rng.random() < 0.4:
            return rng.choice(["lowest", "highest", "lowest", "highest", {"nearest": rng.choice([0.4, 1, 5])}])
        for block in self._shuffled(self.blocks[variable]):
            order += [block] if len(block) > 1 and rng.random() < 0.7 else self._shuffled(block)
        if rng.random() < 0.2:
            order[rng.randrange(len(order))] = None
        return order

    def _table(self, variable, earlier):
        """Rows over groups of parents' values. An order may come in overlapping pieces, or be partial if it can."""
        rng, groups, statements = self.rng, {}, []
        for parent in rng.sample(earlier, min(len(earlier), rng.choice([0, 1, 1, 2, 2]))):
            blocks = self._shuffled(self.blocks[parent])
            blocks = [blocks[0] + blocks[1], *blocks[2:]] if len(blocks) > 2 and rng.random() < 0.3 else blocks
            groups[parent] = [block if len(block) > 1 else block[0] for block in blocks]
        for when in brute.assignments(groups):
            pieces = [order := self._order(variable)]
            if isinstance(order, list) and None not in order:
                pieces = [order[:2], order[1:]] if len(order) > 2 and rng.random() < 0.2 else pieces
                if self.kind in ("cp-net", "cp-theory") and rng.random() < 0.15:
                    pieces = [sorted(self._some(order), key=order.index) for _ in range(rng.randint(0, 2))]
            statements += [{"when": when, "order": piece} for piece in pieces]
        return statements

    def _net(self):
        sequence = self._shuffled(self.variables)
        parents = {x: [y for y in sequence if y != x] if self.loops else sequence[:i] for i, x in enumerate(sequence)}
        tables = [{"variable": x, **s} for x in sequence for s in self._table(x, parents[x])]
        cut = self.rng.randrange(len(sequence))
        importance = {"importance": [sequence[: cut + 1], sequence[cut:]]} if self.kind == "cpr-net" else {}
        if self.kind == "cp-theory":
            importance = {"importance": self._theory(sequence, tables)}
        return {"preferences": self._shuffled(tables)} | importance

    def _theory(self, sequence, statements):
        """Adds `regardless` and, with loops, statements that may contradict the others. Returns chains."""
        rng, chains = self.rng, []
        testable = [x for x in sequence if x in self.blocks]
        for _ in range(rng.randint(0, 1) * self.loops):
            x, parent = rng.choice(sequence), rng.choice(testable)
            statements.append({"variable": x, "order": self._order(x), "when": {parent: self._test(parent)}})
        for s in (s for s in statements if rng.random() < 0.15):
            others = [y for y in sequence[0 if self.loops else sequence.index(s["variable"]) :] if y != s["variable"]]
            s["regardless"] = self._some(others) if others else []
        for _ in range(rng.randint(0, 2)):
            order = self._some(sequence) if self.loops else sorted(self._some(sequence), key=sequence.index)
            if rng.random() < 0.4:
                chains.append(order)
                continue
            values = self._test(parent := rng.choice(testable) if self.loops else testable[0])
            chains.append({"order": order, "when": {parent: values}})
            if rest := [value for value in self.variables[parent] if value not in values]:
                chains += [{"order": order[::-1], "when": {parent: rest}}] * rng.randint(0, 1)
        return chains

    def _tree(self):
        nodes, by_rest = [], {}

        def grow(rest):
            if frozenset(rest) in by_rest and self.rng.random() < 0.5:
                return by_rest[frozenset(rest)]
            variable, *below = self._shuffled(rest)
            label = self.rng.choice([f"n{len(nodes)}", variable])
            label = f"n{len(nodes)}" if any(node["id"] == label for node in nodes) else label
            table = self._table(variable, [x for x in self.variables if x not in rest])
            nodes.append(node := {"id": label, "variable": variable, "preferences": table})
            if below and variable in self.blocks and self.rng.random() < 0.5:
                node["children"] = {
                    v: child for block in self.blocks[variable] for child in [grow(below)] for v in block
                }
            elif below:
                node["child"] = grow(below)
            by_rest[frozenset(rest)] = label
            return label

        grow(list(self.variables))
        return {"nodes": nodes}

    def _constraints(self, number, file):
        constraints = []
        for position in range(1, number + 1):
            constraint, check = (
                self._table_constraint()
                if self.rng.random() < (0.2 if self.numbers else 0.6)
                else self._formula_constraint()
            )
            if self.rng.random() < 0.5:
                constraint["name"] = self._names("", 1)[0] + f"c{len(self.checks)}"
            self.checks[constraint.get("name", f"{file}#{position}")] = check
            constraints.append(constraint)
        return constraints

    def _table_constraint(self):
        scope = self.rng.sample(list(self.domains), min(len(self.domains), self.rng.choice([1, 2, 2, 2, 3])))
        allowed = self.rng.random() < 0.5
        everything = [list(each.values()) for each in brute.assignments({x: self.domains[x] for x in scope})]
        rows = [row for row in everything if (self.rng.random() < 0.75) == allowed]
        data = {"scope": scope, "allowed" if allowed else "forbidden": rows}
        return data, lambda outcome: ([outcome[x] for x in scope] in rows) == allowed

    def _formula_constraint(self):
        text, check = self._formula(2)
        return {"formula": text}, check

    def _formula(self, depth):
        rng = self.rng
        if self.numbers and rng.random() < 0.6 / (1 + depth):
            return self._comparison()
        operator = rng.choice(
            ["and", "or", "or", "->", "->", "<->", "not"] * depth + ["=", "!=", "in"] * 2 + ["true", "false"]
        )
        if operator in ("true", "false"):
            return operator, lambda _: operator == "true"
        if operator in ("=", "!=", "in"):
            x = rng.choice(list(self.domains))
            values = self._some(self.domains[x]) if operator == "in" else [rng.choice(self.domains[x])]
            spelled = ", ".join(map(json.dumps, values))
            text = f"{json.dumps(x)} {operator} {f'{{{spelled}}}' if operator == 'in' else spelled}"
            return text, lambda outcome: (outcome[x] in values) != (operator == "!=")
        (one, first), (other, second) = self._formula(depth - 1), self._formula(depth - 1)
        if operator == "not":
            return f"not ({one})", lambda outcome: not first(outcome)
        meaning = {"and": min, "or": max, "->": lambda a, b: a <= b, "<->": lambda a, b: a == b}[operator]
        return f"({one}) {operator} ({other})", lambda outcome: meaning(first(outcome), second(outcome))

    def _comparison(self):
        (left, first), (right, second) = self._sum(), self._sum()
        sign, relation = self.rng.choice([("<", lt), ("<=", le), (">", gt), (">=", ge)])
        return f"{left} {sign} {right}", lambda o: None not in (first(o), second(o)) and relation(first(o), second(o))

    def _sum(self):
        names = self.rng.choices([*self.variables, "sum(price)", "0.3", "7"], k=self.rng.randint(1, 3))
        factors = [self.rng.choice(["1", "1", "-1", "2", "0.1"]) for _ in names]

        def amount(name, outcome):
            if name == "sum(price)":
                return sum(Fraction(str(own.get(outcome[x], 0))) for x, own in self.prices.items())
            return Fraction(outcome.get(name, name))

        def total(outcome):
            empty = any(outcome.get(name) == "(empty)" for name in names)
            return None if empty else sum(Fraction(k) * amount(x, outcome) for k, x in zip(factors, names, strict=True))

        text = " + ".join(f"{k} * {x}" for k, x in zip(factors, names, strict=True))
        return text.replace("+ -1 *", "-").replace(" 1 * ", " "), total

    def _constraint_file(self):
        declared = {f"aux{i}": ["a", "b", "c"][: self.rng.randint(2, 3)] for i in range(self.rng.randint(1, 2))}
        self.domains |= declared
        if self.rng.random() < 0.3:
            x = self.rng.choice(list(self.variables))
            declared[x] = [*self._some(self.variables[x]), "99"]
            self.checks[f"domain of {x}"] = lambda outcome: outcome[x] in declared[x]
        constraints = self._constraints(self.rng.randint(1, 3), "more.json")
        self.files["more.json"] = json.dumps({"variables": declared, "constraints": constraints})

    def _rules(self):
        """A weighted budget, in predicates whose names the encodings use too, and a helper choice."""
        weights = {(x, v): self.rng.randint(0, 3) for x, values in self.domains.items() for v in values}
        limit, (x, v) = self.rng.randint(1, 2 * len(self.domains)), self.rng.choice(list(weights))
        facts = " ".join(f"domain({term(name)},{term(value)},{weight})." for (name, value), weight in weights.items())
        self.files["rules.lp"] = f"""{facts}
            #const limit = {limit}. #show holds/1.
            holds(W) :- W = #sum {{ C,X : value(X,V), domain(X,V,C) }}.
            {{ waived(1) }} :- value({term(x)},{term(v)}).
            :- holds(W), W > limit, not waived(1).
            :- holds(W), W > limit + 2.
        """

        def check(outcome):
            return sum(weights[pair] for pair in outcome.items()) <= limit + 2 * (outcome[x] == v)

        self.checks["rules.lp"] = check


def term(name):
    plain = re.fullmatch(r"_*[a-z][\w']*", name, re.ASCII) and name != "not"
    number = re.fullmatch(r"0|-?[1-9][0-9]*", name) and -(2**31) <= int(name) < 2**31
    return name if plain or number else json.dumps(name, ensure_ascii=False)
