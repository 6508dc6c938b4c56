"""Time and memory on made-up spreadsheets, and a race for their Pareto-optimal rows against polars with moocore."""

import argparse
import csv
import datetime
import json
import random
import sys

import measuring
from measuring import QPREF, SCRATCH

PEER = """
import sys, moocore, polars
costs = polars.read_csv(sys.argv[1]).drop("id").to_numpy()
print(moocore.is_nondominated(costs, keep_weakly=True).nonzero()[0].tolist())
"""
RACES = [(1_000, 4, False), (10_000, 8, True), (100_000, 3, False), (100_000, 5, True), (1_000_000, 4, False)]
"""The rows and the columns of a table of numbers, and whether a row that is good in one tends to be bad in others."""

WISHES = {
    "a ranking": "cpr-net\nrent: lowest\nsize: highest\nway: lowest\nimportance size > rent > way",
    "a Pareto set": "rent: lowest\nsize: highest\nway: lowest\nconstraint rent + 2 * size <= €2,500",
    "conditions and importance": """
        variable car: yes, no
        car: no > yes
        rent: lowest
        size: highest
        free: lowest
        way: lowest if rent <= 1000
        way: highest otherwise
        parking: yes > no if car = yes
        parking: no > yes otherwise
        importance parking > way if car = yes
        importance way > parking if car = no
        constraint free <= 2027-12-01
    """,
}


def write_numbers(rows: int, columns: int, opposed: bool, rng: random.Random) -> list[str]:
    """Write numbers.csv, and return the names of its columns of numbers."""
    names = [f"c{place}" for place in range(columns)]
    with (SCRATCH / "numbers.csv").open("w", encoding="utf-8") as file:
        print("id", *names, sep=",", file=file)
        for row in range(rows):
            cells = [1_000 * rng.random() for _ in names]
            if opposed:
                total = rng.gauss(500, 50) * columns
                cells = [cell * total / sum(cells) for cell in cells]
            print(row, *(f"{cell:.2f}" for cell in cells), sep=",", file=file)
    return names


def write_flats(rows: int, rng: random.Random) -> None:
    """Write flats.csv, with money, mixed units and dates as people type them."""
    with (SCRATCH / "flats.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["name", "parking", "rent", "size", "way", "free"])
        for row in range(rows):
            size, metres = rng.randint(20, 200), rng.randrange(50, 30_000, 50)
            rent = 300 + size * rng.uniform(7, 16) - metres / 200
            way = f"{metres} m" if metres < 1_000 else f"{metres / 1_000} km"
            free = datetime.date(2027, 1, 1) + datetime.timedelta(rng.randrange(400))
            writer.writerow([f"flat {row}", rng.choice(["yes", "no"]), f"€{rent:,.2f}", size, way, f"{free:%d/%m/%Y}"])


def solve(wishes: str, table: str, n: int) -> tuple[measuring.Run, list[dict[str, str]]]:
    """Return a run of `qpref solve`, and the rows that it found."""
    (SCRATCH / "wishes.qpref").write_text(wishes, encoding="utf-8")
    run = measuring.timed([*QPREF, "solve", "wishes.qpref", "--constraints", table, "-n", n, "--json"], 300)
    assert run.code == 0, wishes
    return run, [row for rows in json.loads(run.output)["rows"] for row in rows]


def race(seed: int) -> None:
    """Print how qpref compares with the data-frame script on each table of numbers, and on all of them."""
    heats = []
    table = measuring.Table("Table", "Optimal rows", "qpref", "Times as fast")
    for rows, columns, opposed in RACES:
        names = write_numbers(rows, columns, opposed, random.Random(seed))
        ours, found = solve("\n".join(f"{name}: lowest" for name in names), "numbers.csv", 0)
        peer = measuring.timed([sys.executable, "-c", PEER, "numbers.csv"], 300)
        measuring.stop_if_failed(peer, "the data-frame script")
        assert sorted(int(row["id"]) for row in found) == json.loads(peer.output), "the answers differ"
        heat = measuring.Heat(ours, peer)
        heats.append(heat)
        shape = f"{rows:,} × {columns}, opposed" if opposed else f"{rows:,} × {columns}"
        table.row(shape, f"{len(found):,}", ours.cost, measuring.rounded(heat.ratio))
    measuring.print_summary({"tables of numbers": heats}, "polars and moocore")


def typed_tables(seed: int) -> None:
    """Print what each wish list takes on ever larger tables of flats."""
    table = measuring.Table("Rows", *WISHES)
    for rows in (10_000, 100_000, 1_000_000):
        write_flats(rows, random.Random(seed))
        costs = []
        for label, wishes in WISHES.items():
            run, _ = solve(wishes, "flats.csv", 10 if label == "a ranking" else 0)
            costs.append(run.cost)
        table.row(f"{rows:,}", *costs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    race(arguments.seed)
    typed_tables(arguments.seed)


if __name__ == "__main__":
    main()
