"""Seeded constraint problems as XCSP 2.1 files, like product catalogues and the solver competitions' instances."""

import itertools
import random
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import measuring

import qpref_asp

PRODUCT_LINES = 6
TRAIT_VARIANTS = [1, 2, 3, 5]
"""How many variants there are of each trait that a catalogue's versions have."""


class Table(NamedTuple):
    """The rows that some variables may take if `allowed`, or else may not. Variables and values are numbers from 0."""

    scope: Sequence[int]
    rows: tuple[tuple[int, ...], ...]
    allowed: bool


class Problem(NamedTuple):
    """The number of values of each variable, and the tables over them."""

    sizes: Sequence[int]
    tables: Sequence[Table]


def catalogue(options: int, versions: int, wide_tables: int, rng: random.Random, gaps: float = 0) -> Problem:
    """Return a range of products, shaped like a car maker's. Variable 0 is the version, and the others are options.

    A binary table for each option says which values each version offers. That depends on the version's product line
    and on one of its traits, such as its engine. A wide table allows, for each line, all combinations of a few values
    of up to 12 options. With `gaps`, that share of the rows is left out at random, which spoils the regularity.
    """
    sizes = [versions, *rng.choices([2, 2, 2, 2, 3, 3, 4, 6, 12], k=options)]
    option_variables = range(1, options + 1)
    lines = [version * PRODUCT_LINES // versions for version in range(versions)]
    traits = [rng.choices(range(variants), k=versions) for variants in TRAIT_VARIANTS]
    # No table rules out the base product of a line, so every version has a product.
    base_products = [[rng.randrange(size) for size in sizes] for _ in range(PRODUCT_LINES)]

    def offer(option: int, line: int, draws: int) -> list[int]:
        """Return the option's value in a line's base product, and then some random others."""
        drawn = rng.choices(range(sizes[option]), k=draws)
        return list(dict.fromkeys([base_products[line][option], *drawn]))

    def combinations(offers: Iterable[Sequence[int]]) -> list[tuple[int, ...]]:
        """Return the combinations of the offers but for the gaps. That of their first values is never a gap."""
        first, *others = itertools.product(*offers)
        return [first, *(row for row in others if rng.random() >= gaps)]

    tables = []
    for option in option_variables:
        trait = rng.choice(traits)
        groups = list(zip(lines, trait, strict=True))
        offers = {group: offer(option, group[0], draws=rng.choice([0, 0, 0, 1, 4])) for group in sorted(set(groups))}
        rows = [row for version, group in enumerate(groups) for row in combinations([[version], offers[group]])]
        tables.append(Table((0, option), tuple(sorted(rows)), allowed=True))
    for _ in range(wide_tables):
        scope = rng.sample(option_variables, rng.choice([3, 3, 3, 3, 4, 4, 5, 6, 8, 10, 12]))
        distinct_rows = set()
        for line in range(PRODUCT_LINES):
            distinct_rows.update(combinations([offer(option, line, draws=2) for option in scope]))
        tables.append(Table(scope, tuple(sorted(distinct_rows)), allowed=True))
    return Problem(sizes, tables)


def colouring(vertices: int, edges: int, colours: int, rng: random.Random) -> Problem:
    """Return the colouring of a random graph. No edge joins vertices that are equal modulo `colours`, so one exists."""
    pairs = [(a, b) for a, b in itertools.combinations(range(vertices), 2) if (a - b) % colours]
    return Problem([colours] * vertices, _different(rng.sample(pairs, edges), colours))


def queens(size: int) -> Problem:
    """Return the placing of a queen in each row of a board, so that none attacks another."""
    tables = []
    for upper, lower in itertools.combinations(range(size), 2):
        columns = itertools.product(range(size), repeat=2)
        attacks = tuple((a, b) for a, b in columns if abs(a - b) in (0, lower - upper))
        tables.append(Table((upper, lower), attacks, allowed=False))
    return Problem([size] * size, tables)


def latin_square(size: int) -> Problem:
    """Return the filling of a square, so that no row or column has a value twice."""
    pairs = []
    for a, b in itertools.combinations(range(size * size), 2):
        if a // size == b // size or a % size == b % size:
            pairs.append((a, b))
    return Problem([size] * (size * size), _different(pairs, size))


def knights(side: int, length: int) -> Problem:
    """Return the search for a closed tour of a knight over so many squares. None has an odd length."""
    squares = side * side
    moves = []
    for a, b in itertools.product(range(squares), repeat=2):
        if abs(a // side - b // side) * abs(a % side - b % side) == 2:
            moves.append((a, b))
    steps = [Table((place, (place + 1) % length), tuple(moves), allowed=True) for place in range(length)]
    pairs = list(itertools.combinations(range(length), 2))
    return Problem([squares] * length, steps + _different(pairs, squares))


def _different(pairs: Sequence[tuple[int, int]], size: int) -> list[Table]:
    """Return the tables which say that the variables of each pair differ."""
    equal = tuple((value, value) for value in range(size))
    return [Table(pair, equal, allowed=False) for pair in pairs]


def saved(problem: Problem, name: str) -> Path:
    """Write the problem as XCSP, and return the path. Tables with the same rows share a relation."""
    domains = [f'<domain name="D{size}">0..{size - 1}</domain>' for size in sorted(set(problem.sizes))]
    variables = [f'<variable name="v{number}" domain="D{size}"/>' for number, size in enumerate(problem.sizes)]
    relations = []
    constraints = []
    relation_names = {}
    for number, (scope, rows, allowed) in enumerate(problem.tables):
        if (rows, allowed) not in relation_names:
            relation_names[rows, allowed] = f"R{number}"
            semantics = "supports" if allowed else "conflicts"
            tuples = "|".join(" ".join(map(str, row)) for row in rows)
            relations.append(f'<relation name="R{number}" semantics="{semantics}">{tuples}</relation>')
        names = " ".join(f"v{variable}" for variable in scope)
        constraints.append(
            f'<constraint name="C{number}" scope="{names}" reference="{relation_names[rows, allowed]}"/>'
        )

    sections = {"domains": domains, "variables": variables, "relations": relations, "constraints": constraints}
    lines = ["<instance>"]
    for tag, elements in sections.items():
        lines += [f"<{tag}>", *elements, f"</{tag}>"]
    lines.append("</instance>")
    path = measuring.SCRATCH / f"{name}.xml"
    path.write_text("\n".join(lines))
    return path


def with_preferences(constraints: Path, seed: int) -> measuring.Task:
    """Return the task of solving a random CPR-net over all variables of a file of constraints.

    The variables matter in a random order. Each has two random orders, and the variable before it says which holds.
    """
    rng = random.Random(seed)
    domains = qpref_asp.load(constraints).domains

    def shuffled(items: Sequence[str]) -> list[str]:
        """Return the items in a random order."""
        return rng.sample(list(items), len(items))

    sequence = shuffled(list(domains))
    statements = [qpref_asp.Statement(sequence[0], shuffled(domains[sequence[0]]))]
    for parent, variable in itertools.pairwise(sequence):
        values = shuffled(domains[parent])
        for half in (values[::2], values[1::2]):
            if half:
                statements.append(qpref_asp.Statement(variable, shuffled(domains[variable]), when={parent: half}))
    net = qpref_asp.CPRNet(domains, statements, importance=[sequence])
    path = measuring.saved(net, f"preferences-{constraints.stem}")
    return {"id": constraints.stem, "instance": path, "constraints": [str(constraints.resolve())]}
