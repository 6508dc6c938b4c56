"""Start-up: `qpref solve` on small instances, beside a Python that only imports clingo and typer.

Each figure is the least of many runs. Run it on an installed wheel to see what users get.
"""

import argparse
import subprocess
import sys
import time
from pathlib import Path

INSTANCES = Path(__file__).resolve().parent.parent / "instances"
FLOOR = [sys.executable, "-c", "import clingo, typer"]
SOLVE = [sys.executable, "-P", "-c", "from qpref_asp.cli import main; main()", "solve"]
"""What the `qpref` script does. Under -P a checkout in the current folder doesn't hide the installed package."""
USUAL_FILES = [INSTANCES / name for name in ("wine.qpref", "figure-1.qpref", "phone.qpref", "flats.qpref")]


def milliseconds(command: list[str]) -> float:
    """Return how long a whole process takes."""
    started = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return 1000 * (time.perf_counter() - started)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, default=USUAL_FILES, help="instances; by default four examples")
    parser.add_argument("--runs", type=int, default=20, help="how often each command runs")
    arguments = parser.parse_args()

    print("| Command | qpref | The floor | Times the floor |\n|---|---|---|---|")
    for file in arguments.files:
        for options in [], ["--json"]:
            command = [*SOLVE, str(file), *options]
            # The two take turns, so that a busy spell of the machine slows both.
            pairs = [(milliseconds(command), milliseconds(FLOOR)) for _ in range(arguments.runs)]
            ours, floor = map(min, zip(*pairs, strict=True))
            label = " ".join(["solve", file.name, *options])
            print(f"| `{label}` | {ours:.0f} ms | {floor:.0f} ms | {ours / floor:.2f} |", flush=True)


if __name__ == "__main__":
    main()
