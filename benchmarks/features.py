"""Wish lists over feature models: qpref beside a script on the SAT solver CaDiCaL. Both read the model's own file.

Without arguments it generates models in UVL. Given UVL or DIMACS files get seeded wishes. Real ones are under
feature_models/uvl/ and feature_models/dimacs/ in https://github.com/SoftVarE-Group/feature-model-benchmark, the
collection of Sundermann and others.
"""

import json
import random
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

import measuring
from measuring import Heat, Task

import qpref_asp

SIZES = [500, 2_000, 6_000, 20_000]
WISHES = 12
GROUPS = ["mandatory", "optional", "optional", "optional", "or", "alternative", "alternative", "[2..3]"]
WANTED = ["true", "false"]
UNWANTED = ["false", "true"]

Orders = dict[str, list[str]]
"""The order of each feature's values, the most important feature first."""


def model(size: int, rng: random.Random) -> str:
    """Return a random tree in UVL, with a cross-tree constraint for every five features. A hidden product meets all."""
    groups: list[list[tuple[str, range]]] = [[] for _ in range(size)]
    product = {0}
    made = 1
    while made < size:
        parent = rng.randrange(made)
        children = range(made, min(size, made + rng.randint(2, 8)))
        made = children.stop
        keyword = rng.choice(GROUPS) if len(children) > 1 else "optional"
        groups[parent].append((keyword, children))
        if parent in product:
            chosen = {"mandatory": len(children), "[2..3]": 2}.get(keyword, 1)
            product.update(rng.sample(children, chosen))

    def tree(feature: int, indent: str) -> Iterator[str]:
        """Yield the lines of a feature and of all below it."""
        yield f"{indent}F{feature}"
        for keyword, children in groups[feature]:
            yield f"{indent}\t{keyword}"
            for child in children:
                yield from tree(child, indent + "\t\t")

    rules: list[str] = []
    while len(rules) < size // 5:
        a, b, c = rng.sample(range(size), 3)
        if a not in product or b in product or c not in product:
            rules.append(f"\tF{a} => F{b} | !F{c}")
    return "\n".join(["features", *tree(0, "\t"), "constraints", *rules, ""])


def seeded_models(sizes: Iterable[int], seed: int) -> Iterator[Path]:
    """Yield the file of a generated model of each size."""
    for size in sizes:
        path = measuring.SCRATCH / "generated.uvl"
        path.write_text(model(size, random.Random(f"{seed} {size}")))
        yield path


def wish_list(file: Path, orders: Orders, *, ranked: bool) -> Task:
    """Return the task of meeting some wishes under a model. If they are `ranked`, earlier ones matter more."""
    variables = dict.fromkeys(orders, WANTED)
    statements = [qpref_asp.Statement(feature, order) for feature, order in orders.items()]
    if ranked:
        net = qpref_asp.CPRNet(variables, statements, importance=[list(orders)])
    else:
        net = qpref_asp.CPNet(variables, statements)
    return {"instance": measuring.saved(net, "wishes"), "constraints": [file.resolve()]}


def race(file: Path, orders: Orders, limit: float) -> Heat:
    """Have both find the best product under ranked wishes. Stop if their answers differ."""
    task = wish_list(file, orders, ranked=True)
    ours, outcomes = measuring.solve(task, 1, limit)
    peer = measuring.timed([*measuring.script("cadical_peer.py"), file.resolve(), task["instance"]], limit)
    measuring.stop_if_failed(peer, f"{file}: the CaDiCaL script")
    if outcomes is not None and peer.code is not None:
        best = outcomes[0] if outcomes else None
        if json.loads(peer.output) != best:
            sys.exit(f"{file}: the answers differ")
    return Heat(ours, peer)


def main() -> None:
    """Race each model with a few wishes and with all features ranked, and time the Pareto set of the few."""
    parser = measuring.parser(__doc__, "feature models in UVL or DIMACS")
    parser.add_argument("--sizes", type=int, nargs="+", default=SIZES, help="numbers of features to generate")
    parser.add_argument("--limit", type=float, default=30, help="seconds for each run")
    arguments = parser.parse_args()

    families: dict[str, list[Heat]] = defaultdict(list)
    table = measuring.Table("Model", "Features", "Question", "qpref", "CaDiCaL", "Times as fast")
    for file in arguments.tasks or seeded_models(arguments.sizes, arguments.seed):
        features = list(qpref_asp.load(file).domains)
        random.Random(arguments.seed).shuffle(features)
        wishes = dict.fromkeys(features[:WISHES], WANTED)
        the_rest = dict.fromkeys(features[WISHES:], UNWANTED)
        label = (file.stem, f"{len(features):,}")
        for question, orders in {"a few wishes": wishes, "all features ranked": wishes | the_rest}.items():
            heat = race(file, orders, arguments.limit)
            families[question].append(heat)
            table.row(*label, question, heat.ours.cost, heat.peer.time, measuring.rounded(heat.ratio))
            label = ("", "")
        run, members = measuring.solve(wish_list(file, wishes, ranked=False), 0, arguments.limit)
        question = "a Pareto set" if members is None else f"a Pareto set of {len(members)}"
        table.row(*label, question, run.cost, "", "")
    measuring.print_summary(families, "CaDiCaL")


if __name__ == "__main__":
    main()
