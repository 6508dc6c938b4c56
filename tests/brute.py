"""The definitions, as plainly as they can be put. Nothing here uses qpref."""

import graphlib
import itertools


def listed(test):
    return test if isinstance(test, list) else [test]


def assignments(domains):
    return [dict(zip(domains, values, strict=True)) for values in itertools.product(*domains.values())]


def key(outcome):
    return tuple(sorted(outcome.items()))


def pairs(statements, outcome):
    """The pairs (better, worse) that the statements give for this outcome, closed transitively."""
    applying = [s for s in statements if all(outcome[p] in listed(test) for p, test in s.get("when", {}).items())]
    closed = {pair for s in applying for pair in itertools.combinations(s["order"], 2)}
    while more := {(a, d) for a, b in closed for c, d in closed if b == c} - closed:
        closed |= more
    return closed


class Preferences:
    def __init__(self, data):
        self.data, self.kind, self.variables = data, data["kind"], data["variables"]
        self.outcomes = assignments(self.variables)
        self.statements = {x: [s for s in data.get("preferences", []) if s["variable"] == x] for x in self.variables}
        self.parents = {x: {p for s in group for p in s.get("when", {})} for x, group in self.statements.items()}
        self.stated = {pair for chain in data.get("importance", []) for pair in itertools.combinations(chain, 2)}
        self.stated |= {(parent, x) for x in self.variables for parent in self.parents[x]}
        before = {x: [a for a, b in sorted(self.stated) if b == x] for x in self.variables}
        self.sequence = list(graphlib.TopologicalSorter(before).static_order())
        self._improvements = {}

    def path(self, outcome):
        """Each variable by importance, with the pairs that order its values."""
        if self.kind != "lp-tree":
            return [(x, pairs(self.statements[x], outcome)) for x in self.sequence]
        nodes, node, path = {n["id"]: n for n in self.data["nodes"]}, self.data["nodes"][0], []
        while node:
            path.append((node["variable"], pairs(node["preferences"], outcome)))
            node = nodes.get(node["children"][outcome[node["variable"]]] if "children" in node else node.get("child"))
        return path

    def rank(self, outcome):
        return [sum(worse == outcome[x] for _, worse in order) for x, order in self.path(outcome)]

    def improvements(self, outcome):
        if key(outcome) not in self._improvements:
            flips = [(x, high) for x, order in self.path(outcome) for high, low in order if low == outcome[x]]
            self._improvements[key(outcome)] = [outcome | {x: value} for x, value in flips]
        return self._improvements[key(outcome)]

    def distances(self, outcome):
        """The fewest flips to each outcome that dominates this one."""
        found, level, distance = {}, [outcome], 0
        while level:
            distance += 1
            fresh = {key(o): o for each in level for o in self.improvements(each) if key(o) not in found}
            found |= dict.fromkeys(fresh, distance)
            level = list(fresh.values())
        return found

    def dominates(self, better, worse):
        if self.kind == "cp-net":
            return key(better) in self.distances(worse)
        return self.rank(better) < self.rank(worse)

    def replays(self, flips, better, worse):
        outcome = worse
        for flip in flips:
            if (following := outcome | {flip.variable: flip.value}) not in self.improvements(outcome):
                return False
            outcome = following
        return bool(flips) and outcome == better

    def best(self, feasible):
        """The outcomes best first, or for a CP-net the Pareto set."""
        if self.kind != "cp-net":
            return sorted(feasible, key=self.rank)
        keys = set(map(key, feasible))
        return [outcome for outcome in feasible if keys.isdisjoint(self.distances(outcome))]

    def only(self, part):
        """The net on some of its variables, which must hold their parents."""
        assert all(self.parents[x] <= set(part) for x in part)
        variables = {x: self.variables[x] for x in part}
        return Preferences(self.data | {"variables": variables})


def same_answer(kind, found, expected):
    return sorted(map(key, found)) == sorted(map(key, expected)) if kind == "cp-net" else found == expected
