"""Runs a command within a time limit, and writes its seconds, megabytes and exit code to a file as JSON.

    python stopwatch.py FILE SECONDS COMMAND...

It is a process of its own because a child's peak memory counts from its parent's, and a benchmark's may be large.
"""

import json
import os
import subprocess
import sys
import threading
import time


def wait_for(process: subprocess.Popen[bytes]) -> float:
    """Wait until the process ends, and return its peak memory in megabytes. Windows doesn't tell, so there it is 0."""
    if sys.platform == "win32":
        process.wait()
        return 0.0
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    units_per_megabyte = 2**20 if sys.platform == "darwin" else 2**10
    return usage.ru_maxrss / units_per_megabyte


def main(report: str, limit: float, command: list[str]) -> None:
    """Run the command, and write the report. At the time limit the exit code is null."""
    started = time.perf_counter()
    process = subprocess.Popen(command)
    timer = threading.Timer(limit, process.kill)
    timer.start()
    try:
        megabytes = wait_for(process)
        seconds = time.perf_counter() - started
    finally:
        timer.cancel()
    code = process.returncode if seconds < limit else None
    with open(report, "w") as file:  # noqa: PTH123 (pathlib takes longer to load than many runs of the planner)
        json.dump({"seconds": min(seconds, limit), "megabytes": megabytes, "code": code}, file)


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]), sys.argv[3:])
