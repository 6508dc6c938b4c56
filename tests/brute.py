"""The definitions, as plainly as they can be put. Nothing here uses qpref."""

import graphlib
import itertools
from fractions import Fraction


def listed(test):
    return test if isinstance(test, list) else [test]


def assignments(domains):
    return [dict(zip(domains, values, strict=True)) for values in itertools.product(*domains.values())]


def key(outcome):
    return tuple(sorted(outcome.items()))


def _badness(number, aim):
    if isinstance(aim, dict):
        return abs(number - Fraction(str(aim["nearest"])))
    return number if aim == "lowest" else -number


def tiers(statement, domain):
    order = statement["order"]
    if isinstance(order, str | dict):
        badness = {v: _badness(Fraction(v), order) for v in domain if v != "(empty)"}
        order = [*([v for v in badness if badness[v] == each] for each in sorted(set(badness.values()))), None]
    named = [value for entry in order if entry is not None for value in listed(entry)]
    return [[v for v in domain if v not in named] if entry is None else listed(entry) for entry in order]


def holds(when, outcome):
    return all(outcome[parent] in listed(test) for parent, test in when.items() if parent in outcome)


def steps(statement, domain):
    """Each (new value, old value, whether that is more than a tie)."""
    places = {value: place for place, tier in enumerate(tiers(statement, domain)) for value in tier}
    return {(a, b, places[a] < places[b]) for a, b in itertools.permutations(places, 2) if places[a] <= places[b]}


def joined(statements, outcome, domain=()):
    """The steps of the statements that apply, closed transitively.

    One that tests its own variable starts only there.
    """
    closed = set()
    for s in statements:
        x = s.get("variable")
        closed |= {step for step in steps(s, domain) if holds(s.get("when", {}), outcome | {x: step[1]})}
    while more := {(a, d, one or other) for a, b, one in closed for c, d, other in closed if b == c} - closed:
        closed |= more
    return {step for step in closed if step[0] != step[1]}


def pairs(statements, outcome, domain=()):
    """The pairs (better, worse) that the statements give for this outcome."""
    return {(a, b) for a, b, strict in joined(statements, outcome, domain) if strict}


class Preferences:
    def __init__(self, data):
        self.data, self.kind, self.variables = data, data["kind"], data["variables"]
        self.outcomes = assignments(self.variables)
        self.statements = {x: [s for s in data.get("preferences", []) if s["variable"] == x] for x in self.variables}
        self.parents = {x: {p for s in group for p in s.get("when", {})} for x, group in self.statements.items()}
        self.partial = self.kind in ("cp-net", "cp-theory")
        self.chains = [c if isinstance(c, dict) else {"order": c} for c in data.get("importance", [])]
        self.stated = {pair for chain in self.chains for pair in itertools.combinations(chain["order"], 2)}
        self.stated |= {(parent, x) for x in self.variables for parent in self.parents[x]}
        before = {x: [a for a, b in sorted(self.stated) if b == x] for x in self.variables}
        try:
            self.sequence = list(graphlib.TopologicalSorter(before).static_order())
        except graphlib.CycleError:
            self.sequence = list(self.variables)
        self._flips, self._reach = {}, {}

    def leaps(self, x):
        """Each statement on x with the conditions that it needs and the variables that it is regardless of."""
        for s in self.statements[x] if self.partial else ():
            yield s, [s.get("when", {})], s.get("regardless", [])
            for chain in (chain for chain in self.chains if x in chain["order"]):
                yield s, [s.get("when", {}), chain.get("when", {})], chain["order"][chain["order"].index(x) + 1 :]

    def path(self, outcome):
        """Each variable by importance, with the pairs that order its values."""
        if self.kind != "lp-tree":
            return [(x, pairs(self.statements[x], outcome, self.variables[x])) for x in self.sequence]
        nodes, node, path = {n["id"]: n for n in self.data["nodes"]}, self.data["nodes"][0], []
        while node:
            path.append((node["variable"], pairs(node["preferences"], outcome, self.variables[node["variable"]])))
            node = nodes.get(node["children"][outcome[node["variable"]]] if "children" in node else node.get("child"))
        return path

    def rank(self, outcome):
        return [sum(worse == outcome[x] for _, worse in order) for x, order in self.path(outcome)]

    def flips(self, outcome):
        """Where one flip leads, and whether it is more than a tie."""
        if key(outcome) not in self._flips:
            found = self._flips[key(outcome)] = []
            for x, domain in self.variables.items():
                own = joined(self.statements[x], outcome, domain)
                found += [(outcome | {x: new}, strict) for new, old, strict in sorted(own) if old == outcome[x]]
                for s, conditions, free in self.leaps(x):
                    if free and all(holds(when, outcome) for when in conditions):
                        higher = [new for new, old, strict in sorted(steps(s, domain)) if strict and old == outcome[x]]
                        found += [
                            (outcome | o, True) for o in assignments({x: higher} | {y: self.variables[y] for y in free})
                        ]
        return self._flips[key(outcome)]

    def improvements(self, outcome):
        return [after for after, _ in self.flips(outcome)]

    def distances(self, outcome):
        """The fewest flips, not all of them ties, to each outcome that such flips lead to."""
        if key(outcome) not in self._reach:
            seen, level, distance = {}, [(outcome, False)], 0
            while level:
                distance += 1
                after = [(o, gained or strict) for each, gained in level for o, strict in self.flips(each)]
                fresh = {(key(o), gained): (o, gained) for o, gained in after if (key(o), gained) not in seen}
                seen |= dict.fromkeys(fresh, distance)
                level = list(fresh.values())
            self._reach[key(outcome)] = {k: d for (k, gained), d in seen.items() if gained}
        return self._reach[key(outcome)]

    def dominates(self, better, worse):
        if self.partial:
            return better != worse and key(better) in self.distances(worse)
        return self.rank(better) < self.rank(worse)

    def tied(self, one, other):
        if not self.partial:
            return self.rank(one) == self.rank(other)
        return all(
            v == other[x] or (v, other[x], False) in joined(self.statements[x], one, self.variables[x])
            for x, v in one.items()
        )

    def relation(self, first, second):
        verdicts = self.dominates(first, second), self.dominates(second, first)
        if first == second or all(verdicts) or self.tied(first, second):
            return "equal" if first == second else "equivalent"
        return {(True, False): "better", (False, True): "worse"}.get(verdicts, "incomparable")

    def consistent(self):
        return not self.partial or not any(key(o) in self.distances(o) for o in self.outcomes)

    def replays(self, flips, better, worse):
        outcome, gained = worse, False
        for flip in flips:
            following = outcome | {flip.variable: flip.value, **dict(flip.others)}
            if not (ways := [strict for after, strict in self.flips(outcome) if after == following]):
                return False
            outcome, gained = following, gained or any(ways)
        return gained and outcome == better

    def best(self, feasible):
        """The outcomes best first, or for a partial order the optimal ones."""
        if not self.partial:
            return sorted(feasible, key=self.rank)
        return [o for o in feasible if not any(self.dominates(f, o) and not self.dominates(o, f) for f in feasible)]

    def refuted_on(self, core, better, worse):
        """Do flips fail on these variables, even if all others take whatever value helps, at any time?"""
        seen = [{x: worse[x] for x in core}]
        for now in seen:
            for x, domain in self.variables.items():
                for s, conditions, free in self.leaps(x):
                    if all(holds(when, now) for when in conditions):
                        for new, _, strict in (
                            [e for e in steps(s, domain) if e[1] == now[x]]
                            if x in core
                            else [(0, 0, len(tiers(s, domain)) > 1)]
                        ):
                            changes = {y: self.variables[y] for y in free if strict and y in core} | (
                                {x: [new]} if x in core else {}
                            )
                            seen += [now | o for o in assignments(changes) if now | o not in seen]
        return {x: better[x] for x in core} not in seen

    def same(self, found, expected):
        """The same outcomes, and in a total order the same ranking."""
        in_order = self.partial or list(map(self.rank, found)) == list(map(self.rank, expected))
        return in_order and sorted(map(key, found)) == sorted(map(key, expected))


def same_answer(kind, found, expected):
    return (
        sorted(map(key, found)) == sorted(map(key, expected)) if kind in ("cp-net", "cp-theory") else found == expected
    )
