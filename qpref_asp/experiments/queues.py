"""Waits on a queue without going deaf to Ctrl-C."""

import math
import queue
import time
from contextlib import suppress
from typing import TypeVar

from qpref_asp.watch import POLL_SECONDS

T = TypeVar("T")


def next_from(items: queue.SimpleQueue[T] | queue.Queue[T], seconds: float = math.inf) -> T:
    """Wait for an item in a way that Ctrl-C can end on every system. Raises queue.Empty if none comes in time."""
    deadline = time.monotonic() + seconds
    while deadline - time.monotonic() > POLL_SECONDS:
        with suppress(queue.Empty):
            return items.get(timeout=POLL_SECONDS)
    return items.get(timeout=max(0, deadline - time.monotonic()))
