"""Time and memory of each command on a loosely constrained instance, and on one ten times as large."""

import argparse
import math

import measuring
from measuring import QPREF, SCRATCH

FORMATS = ["json", "qpref", "lp"]


def measure(kind: str, size: int, seed: int) -> dict[str, measuring.Run]:
    """Two constraints for each variable, whatever the size."""
    shape = ["--variables", size, "--seed", seed, "--domain", 4, "--in-degree", 1]
    shape += ["--branching", 0, "--r", 2 / math.log(size), "--tightness", 0.19, "--forced"]
    commands: dict[str, list[object]] = {"generate": ["generate", kind, *shape, "-o", SCRATCH / "given.json"]}
    commands |= {f"json to {end}": ["convert", "given.json", "-o", f"copy.{end}"] for end in FORMATS}
    commands |= {f"{end} to json": ["convert", f"copy.{end}", "-o", "back.json"] for end in FORMATS[1:]}
    commands |= {"solve": ["solve", "given.json", "--json"], "check": ["check", "given.json"]}
    runs = {}
    for label, command in commands.items():
        runs[label] = min(measuring.timed([*QPREF, *command], 600) for _ in range(3 if label == "solve" else 1))
        assert runs[label].code == 0, label
    return runs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--variables", type=int, default=500)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    for kind in ["cpr-net", "lp-tree", "cp-net"]:
        small, large = (measure(kind, factor * arguments.variables, arguments.seed) for factor in (1, 10))
        for label in small:
            figures = "  ".join(f"{run.seconds:6.2f} s {run.megabytes:4.0f} MB" for run in (small[label], large[label]))
            print(f"{kind:8} {label:14} {figures}  {large[label].seconds / small[label].seconds:5.1f}x", flush=True)


if __name__ == "__main__":
    main()
