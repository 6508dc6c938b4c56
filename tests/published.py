"""Algorithm 3 exactly as the paper gives it. Run as a program, it answers `qpref crosscheck`."""

import functools
import json
import sys

import brute


def published_dominates(data, better, worse):
    preferences = brute.Preferences(data)

    @functools.cache
    def dt(first, second):
        """A sub-net's fixed values are those on which the two outcomes agree."""
        o1, o2 = dict(first), dict(second)
        if not (differing := [x for x in preferences.sequence if o1[x] != o2[x]]):
            return False
        x = differing[0]
        order = brute.pairs(preferences.statements[x], o1)
        if (o1[x], o2[x]) not in order or len(differing) == 1:
            return (o1[x], o2[x]) in order
        between = [v for v in preferences.variables[x] if (o1[x], v) in order and (v, o2[x]) in order]
        if any(call(o1 | {x: v}, o2 | {x: v}) for v in [o1[x], o2[x], *between]):
            return True
        lower = preferences.sequence[preferences.sequence.index(x) + 1 :]
        others = brute.assignments({y: preferences.variables[y] for y in lower})
        return any(call(o2 | o3, o2) and call(o1, o1 | o3) for o3 in others)

    def call(o1, o2):
        return dt(brute.key(o1), brute.key(o2))

    return call(better, worse)


def answer(task):
    preferences = brute.Preferences(data := task["instance"])
    if task["task"] == "dominates" and data["kind"] == "cp-net":
        return {"dominates": published_dominates(data, task["better"], task["worse"])}
    if task["task"] == "dominates":
        return {"dominates": preferences.dominates(task["better"], task["worse"])}
    tables = data.get("constraints", [])
    outcomes = [o for o in preferences.outcomes if task.get("assume", {}).items() <= o.items()]
    feasible = [o for o in outcomes if all([o[x] for x in t["scope"]] not in t["forbidden"] for t in tables)]
    return {"outcomes": preferences.best(feasible)[: task["n"] or None]}


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(answer(json.loads(line))), flush=True)
