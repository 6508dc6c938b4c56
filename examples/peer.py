"""A small solver that `qpref crosscheck` can talk to. Copy it, and replace `solve` and `dominates` with your own.

    qpref crosscheck --command "python examples/peer.py"

It reads a task from each line of standard input, and prints one line of JSON for it:

    in:   {"id": "a", "task": "solve", "instance": {...}, "assume": {...}, "n": 1}
    out:  {"id": "a", "outcomes": [{"x1": "2", "x2": "1"}]}
    in:   {"id": "b", "task": "dominates", "instance": {...}, "better": {...}, "worse": {...}}
    out:  {"id": "b", "dominates": true}
    in:   {"id": "c", "task": "consistent", "instance": {...}}
    out:  {"id": "c", "error": "not supported: ..."}

It follows the definitions in docs/semantics.md and visits every outcome, so it suits only small instances.
An outcome is a dictionary that gives each variable a value. docs/formats.md describes instances.
"""

import graphlib
import itertools
import json
import sys

# The questions


def solve(instance, assumed, n):
    """Return the first n outcomes of the answer, or all if n is 0: the Pareto set, or the feasible ones, best first."""

    def is_feasible(outcome):
        return holds(assumed, outcome) and all(satisfies(outcome, table) for table in instance.get("constraints", []))

    feasible = filter(is_feasible, assignments(instance["variables"]))
    if instance["kind"] in ("cpr-net", "lp-tree"):
        found = sorted(feasible, key=lambda outcome: rank(instance, outcome))
    else:
        found = (outcome for outcome in feasible if is_optimal(instance, outcome, is_feasible))
    return list(itertools.islice(found, n or None))


def dominates(instance, better, worse):
    """Tell whether one outcome dominates another. Constraints play no part in that."""
    if instance["kind"] in ("cpr-net", "lp-tree"):
        return rank(instance, better) < rank(instance, worse)
    return better in dominating(instance, worse)


def assignments(domains):
    """Yield every way to give the variables a value each."""
    for values in itertools.product(*domains.values()):
        yield dict(zip(domains, values, strict=True))


def holds(condition, outcome):
    """Tell whether the outcome meets a condition, which gives some variables a value or a list of values."""
    return all(outcome[variable] in as_list(values) for variable, values in condition.items())


def as_list(values):
    return values if isinstance(values, list) else [values]


def satisfies(outcome, table):
    """Tell whether the outcome meets a constraint, which lists either its allowed or its forbidden tuples."""
    row = [outcome[variable] for variable in table["scope"]]
    return row in table["allowed"] if "allowed" in table else row not in table["forbidden"]


# CP-nets and CP-theories: improving flips say what is better


def is_optimal(instance, outcome, is_feasible):
    """Tell whether no feasible outcome is better. Where flips go round, two outcomes may dominate each other."""
    rivals = filter(is_feasible, dominating(instance, outcome))
    return all(dominates(instance, outcome, rival) for rival in rivals)


def dominating(instance, start):
    """Yield every other outcome that improving flips lead to. They may pass through infeasible ones."""
    seen = {frozenset(start.items())}
    reached = [start]
    for outcome in reached:  # it grows as we go: a breadth-first search
        for improved in flips(instance, outcome):
            key = frozenset(improved.items())
            if key not in seen:
                seen.add(key)
                reached.append(improved)
                yield improved


def flips(instance, outcome):
    """Yield the outcomes that one improving flip leads to."""
    for statement in instance.get("preferences", []):
        variable, order = statement["variable"], statement["order"]
        can_improve = outcome[variable] in order[1:]
        if not can_improve or not holds(statement.get("when", {}), outcome):
            continue
        better_values = order[: order.index(outcome[variable])]
        for others in free_variables(instance, statement, outcome):
            choices = {other: instance["variables"][other] for other in others}
            for changes in assignments(choices | {variable: better_values}):
                yield outcome | changes


def free_variables(instance, statement, outcome):
    """Yield each list of variables that may take any value during a flip by the statement. In a CP-net it is empty."""
    yield statement.get("regardless", [])
    for order, condition in chains(instance):
        if statement["variable"] in order and holds(condition, outcome):
            yield order[order.index(statement["variable"]) + 1 :]


def chains(instance):
    """Yield each chain of importance: its variables, the most important first, and its condition."""
    for chain in instance.get("importance", []):
        if isinstance(chain, list):
            yield chain, {}
        else:
            yield chain["order"], chain.get("when", {})


# CPR-nets and LP-trees: the most important variable that differs says what is better


def rank(instance, outcome):
    """Return the place of each of the outcome's values in its order, by importance. A smaller list is better."""
    path = tree_path(instance, outcome) if instance["kind"] == "lp-tree" else net_path(instance)
    places = []
    for variable, statements in path:
        orders = [each["order"] for each in statements if holds(each.get("when", {}), outcome)]
        is_total = len(orders) == 1 and len(orders[0]) == len(instance["variables"][variable])
        require(is_total, f"a row of {variable} that is not one statement on all its values")
        places.append(orders[0].index(outcome[variable]))
    return places


def tree_path(tree, outcome):
    """Yield the variable and the statements of each node on the outcome's path from the root."""
    nodes = {node["id"]: node for node in tree["nodes"]}
    node = tree["nodes"][0]
    for _ in tree["variables"]:
        yield node["variable"], node["preferences"]
        child = node["children"][outcome[node["variable"]]] if "children" in node else node.get("child")
        node = nodes.get(child)


def net_path(net):
    """Yield each variable with its statements, in the one order that arcs and importance allow."""
    statements = {variable: [] for variable in net["variables"]}
    graph = graphlib.TopologicalSorter(dict.fromkeys(net["variables"], ()))
    for statement in net["preferences"]:
        statements[statement["variable"]].append(statement)
        graph.add(statement["variable"], *statement.get("when", {}))
    for order, _ in chains(net):
        for more, less in itertools.pairwise(order):
            graph.add(less, more)
    graph.prepare()
    while graph.is_active():
        variable, *equally_important = graph.get_ready()
        require(not equally_important, "an unfinished CPR-net")
        yield variable, statements[variable]
        graph.done(variable)


# What is supported. To ignore the rest, such as ties or formulas, would give wrong answers.

TASK_KEYS = {"solve": ["assume", "n"], "dominates": ["better", "worse"]}
INSTANCE_KEYS = {
    "cp-net": ["preferences"],
    "cp-theory": ["preferences", "importance"],
    "cpr-net": ["preferences", "importance"],
    "lp-tree": ["nodes"],
}


class UnsupportedError(Exception):
    """The task has something that this program can't handle."""


def require(is_supported, what):
    if not is_supported:
        raise UnsupportedError(what)


def check_keys(entry, known):
    for key in entry:
        require(key in known, f'the key "{key}"')


def check_values(instance, condition):
    for variable, values in condition.items():
        for value in as_list(values):
            is_plain = isinstance(value, str) and value in instance["variables"][variable]
            require(is_plain, f"{json.dumps(value)} in place of a value of {variable}")


def check_statement(instance, variable, statement):
    check_keys(statement, ["variable", "order", "when", "regardless"])
    require(instance["kind"] == "cp-theory" or "regardless" not in statement, '"regardless" outside a theory')
    require(isinstance(statement["order"], list), f"the order {json.dumps(statement['order'])}")
    check_values(instance, {variable: statement["order"]})
    check_values(instance, statement.get("when", {}))


def check_instance(instance):
    require(isinstance(instance, dict), "an instance that is not inside the task")
    require(instance["kind"] in INSTANCE_KEYS, f'the kind "{instance["kind"]}"')
    check_keys(instance, ["format", "kind", "variables", "constraints", *INSTANCE_KEYS[instance["kind"]]])
    require(instance["format"] == 1, f"format {instance['format']}")
    check_values(instance, instance["variables"])
    for statement in instance.get("preferences", []):
        check_statement(instance, statement["variable"], statement)
    for node in instance.get("nodes", []):
        check_keys(node, ["id", "variable", "preferences", "child", "children"])
        for statement in node["preferences"]:
            check_statement(instance, node["variable"], statement)
    for _, condition in chains(instance):
        require(instance["kind"] == "cp-theory" or not condition, "conditional importance outside a theory")
        check_values(instance, condition)
    for table in instance.get("constraints", []):
        check_keys(table, ["name", "scope", "allowed", "forbidden"])
        for row in table.get("allowed", []) + table.get("forbidden", []):
            check_values(instance, dict(zip(table["scope"], row, strict=True)))


# The protocol


def answer(task):
    """Return the answer to a task."""
    require(task["task"] in TASK_KEYS, f'the task "{task["task"]}"')
    check_keys(task, ["id", "task", "instance", "expect", *TASK_KEYS[task["task"]]])
    instance = task["instance"]
    check_instance(instance)
    for key in ("assume", "better", "worse"):
        check_values(instance, task.get(key, {}))
    if task["task"] == "solve":
        return {"outcomes": solve(instance, task.get("assume", {}), task.get("n", 1))}
    return {"dominates": dominates(instance, task["better"], task["worse"])}


def main():
    for line in sys.stdin.buffer:  # bytes, as tasks are UTF-8 on every system
        if not line.strip():
            continue
        reply = {"id": None}
        try:
            task = json.loads(line)
            reply["id"] = task.get("id")
            reply |= answer(task)
        except UnsupportedError as error:
            reply["error"] = f"not supported: {error}"
        except (AttributeError, LookupError, TypeError, ValueError) as error:
            reply["error"] = f"malformed task: {error!r}"
        print(json.dumps(reply), flush=True)  # qpref waits for this line before it sends the next


if __name__ == "__main__":
    main()
