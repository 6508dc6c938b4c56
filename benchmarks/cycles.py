"""Times every question on cyclic nets and theories of a few hundred outcomes, where only the encodings may decide.

Usage: python benchmarks/cycles.py [--seeds N]
"""

import argparse
import itertools
import math
import random
import tempfile
import time
import warnings
from pathlib import Path

import qpref_asp as q
from qpref_asp.experiments import ModelRB, generate

ENCODINGS = Path(__file__).parent.parent / "encodings"
TIME_LIMIT = 60
SHAPES = [(6, 2), (8, 2), (4, 3), (5, 3), (4, 4), (3, 6)]
"""Numbers of variables and of values."""


def random_instances(seeds):
    for seed, kind, (variables, domain) in itertools.product(range(seeds), ["cp-net", "cp-theory"], SHAPES):
        instance = generate(kind, variables, seed, domain=domain, cyclic=0.7, constraints=ModelRB(r=0.3, forced=True))
        if instance.cyclic_components:
            yield f"{kind} {variables}x{domain} seed {seed}", instance


def one_long_path(variables=8):
    """A consistent net whose only flips follow a Gray code through all outcomes."""
    names = [f"x{place}" for place in range(variables)]
    codes = [number ^ number >> 1 for number in range(2**variables)]
    outcomes = [{x: str(code >> place & 1) for place, x in enumerate(names)} for code in codes]
    statements = []
    for worse, better in itertools.pairwise(outcomes):
        (x,) = (x for x in names if worse[x] != better[x])
        statements.append(q.Statement(x, [better[x], worse[x]], {y: worse[y] for y in names if y != x}))
    return q.CPNet(dict.fromkeys(names, ("0", "1")), statements)


def one_dense_chain(variables=5):
    """A theory in which one flip leads to about half of all outcomes, and whose last variable goes round."""
    names, values = [f"x{place}" for place in range(variables)], ["1", "2", "3"]
    statements = [*(q.Statement(x, values) for x in names), q.Statement(names[-1], ["3", "1"])]
    return q.CPTheory(dict.fromkeys(names, values), statements, [names])


def questions(instance, can_subsume):
    rng = random.Random(0)
    outcomes = [{x: rng.choice(values) for x, values in instance.variables.items()} for _ in range(8)]
    pairs = list(zip(outcomes[::2], outcomes[1::2], strict=True))
    yield from (("compare", lambda r, pair=pair: r.compare(*pair, time_limit=TIME_LIMIT)) for pair in pairs)
    yield "shortest", lambda r: r.compare(*pairs[0], shortest=True, time_limit=TIME_LIMIT)
    yield "solve", lambda r: list(r.solve(time_limit=TIME_LIMIT))
    yield "ranked", lambda r: list(r.solve(ranked=True, time_limit=TIME_LIMIT))
    yield "explain", lambda r: r.explain(r.completion({}), time_limit=TIME_LIMIT)
    yield "check", lambda r: r.check(time_limit=TIME_LIMIT)
    if can_subsume:
        yield "subsumes", lambda r: r.subsumes(instance, time_limit=TIME_LIMIT)


def measure(way, options, instances, can_subsume):
    """Print the slowest run of each question. Each run has a reasoner of its own, as a command would."""
    slowest = {}
    for label, instance in instances:
        for question, ask in questions(instance, can_subsume):
            started = time.perf_counter()
            try:
                ask(q.Reasoner(instance, options))
                seconds = time.perf_counter() - started
            except q.TimeLimitError:
                seconds = math.inf
            slowest[question] = max(slowest.get(question, (0, "")), (seconds, label))
    for question, (seconds, label) in slowest.items():
        print(f"{way:15} {question:9} {seconds:6.2f} s  {label}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=2)
    instances = list(random_instances(parser.parse_args().seeds))
    instances += [("one long path", one_long_path()), ("one dense chain", one_dense_chain())]
    print(f"{len(instances)} instances; the slowest run of each question:")
    measure("--no-shortcuts", q.Options(shortcuts=False), instances, can_subsume=True)
    warnings.simplefilter("ignore", q.InputWarning)
    with tempfile.TemporaryDirectory() as folder:
        flips = (ENCODINGS / "flips.lp").read_text(encoding="utf-8")
        Path(folder, "flips.lp").write_text(flips + "upward(x1,1,2,t).\n", encoding="utf-8")
        measure("changed flips", q.Options(encodings=folder), instances, can_subsume=False)


if __name__ == "__main__":
    main()
