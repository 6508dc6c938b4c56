"""Time and memory of each command on a loosely constrained instance, and on one ten times as large."""

import math

import measuring
from measuring import QPREF, Run

KINDS = {"cpr-net": "CPR-net", "lp-tree": "LP-tree", "cp-net": "CP-net"}
LIMIT = 600
COMMANDS = {
    "`solve`": "solve given.json --json",
    "`check`": "check given.json",
    "`convert`, JSON to JSON": "convert given.json -o copy.json",
    "JSON to text": "convert given.json -o copy.qpref",
    "JSON to `.lp`": "convert given.json -o copy.lp",
    "text to JSON": "convert copy.qpref -o back.json",
    "`.lp` to JSON": "convert copy.lp -o back.json",
}
"""Some read what earlier ones wrote."""


def measure(kind: str, size: int, seed: int) -> dict[str, Run]:
    """Return a run of each command on a new instance. It has two constraints for each variable, whatever its size."""
    preferences = f"--variables {size} --seed {seed} --domain 4 --in-degree 1 --branching 0"
    constraints = f"--r {2 / math.log(size)} --tightness 0.19 --forced"
    commands = {"`generate`": f"generate {kind} {preferences} {constraints} -o given.json", **COMMANDS}
    runs = {}
    for label, command in commands.items():
        runs[label] = measuring.timed([*QPREF, *command.split()], LIMIT)
        measuring.stop_if_failed(runs[label], f"qpref {command}")
    return runs


def main() -> None:
    """Print a row for each command, and a column for each kind."""
    parser = measuring.parser(__doc__, files=None)
    parser.add_argument("--variables", type=int, default=500, help="of the smaller instance")
    arguments = parser.parse_args()
    size = arguments.variables
    small = {kind: measure(kind, size, arguments.seed) for kind in KINDS}
    large = {kind: measure(kind, 10 * size, arguments.seed) for kind in KINDS}
    table = measuring.Table(f"{size:,}, then {10 * size:,} variables", *KINDS.values())
    for label in small["cpr-net"]:
        cells = [f"{small[kind][label].time}, then {large[kind][label].cost}" for kind in KINDS]
        table.row(label, *cells)


if __name__ == "__main__":
    main()
