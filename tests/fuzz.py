"""Damages sample files at random. `python tests/fuzz.py SECONDS [SAMPLE...]` fuzzes each reader for that long."""

import random
import re
import sys
import tempfile
import time
import traceback
import warnings
from pathlib import Path

from samples import SAMPLES, read

import qpref_asp as q

PIECES = [
    *(bytes([byte]) for byte in b'\0\n\r\t\x1b\xff\xc3 "\\(){}[]<>=!:,.;|#%-&_'),
    *(
        word.encode()
        for word in ["null", "true", "1e999", "9" * 5000, "-1", "0..3", "[]", "{}", '""', "\\ud800", "\\n", "X"]
    ),
    *(
        word.encode()
        for word in ["“", "≻", "\ufeff", "²", "not ", "case ", "goto ", "otherwise", "subtree {\n", "%*", "@f(1)"]
    ),
]


def mutated(data, rng):
    for _ in range(rng.choice([1, 1, 1, 2, 4])):
        # A line is sought only where one starts, as XML on a single line would take quadratic time.
        unit = rng.choice([rb".", rb"\w+|.", rb'"[^"]*"|<[^>]*>|\w+|.', rb"^[^\n]*\n|."])
        parts = re.findall(unit, data, re.DOTALL | re.MULTILINE) or [b""]
        here, there = rng.randrange(len(parts)), rng.randrange(len(parts))
        piece = rng.choice(PIECES)
        parts[here] = rng.choice([b"", piece, piece + parts[here], parts[there], parts[there] + parts[here]])
        data = b"".join(parts[: here if rng.random() < 0.02 else None])
    return data


def main(seconds, names):
    warnings.simplefilter("ignore", q.InputWarning)
    faults = set()
    for name in names or SAMPLES:
        rng, runs, deadline = random.Random(), 0, time.monotonic() + seconds
        with tempfile.TemporaryDirectory() as scratch:
            while time.monotonic() < deadline:
                (path := Path(scratch, name)).write_bytes(data := mutated(SAMPLES[name].encode(), rng))
                runs += 1
                try:
                    read(name, path)
                except q.InputError:
                    continue
                except Exception as error:
                    if (fault := str(traceback.extract_tb(error.__traceback__)[-1])) not in faults:
                        faults.add(fault)
                        print(name, fault, repr(error)[:200], data[:2000], sep="\n", flush=True)
        print(f"{name}: {runs:,} runs", flush=True)
    return len(faults)


if __name__ == "__main__":
    sys.exit(main(float(sys.argv[1]), sys.argv[2:]))
