"""Recursion on the heap, so that the algorithms read as the paper's listings do and still take deep nets.

A function is written as a generator. `result = yield call(...)` is a recursive call; any other yield is an output.
"""

from collections.abc import Callable, Generator, Iterator
from typing import Any

from qpref_asp.watch import checkpoint

Trace = Callable[[int, str], None]
"""Hears each step, with its depth in the search or the recursion."""


def outputs(call: Generator[Any, Any, Any]) -> Iterator[Any]:
    """All that the call and its subcalls put out, and last what it returns."""
    stack, returned = [call], None
    while stack:
        checkpoint()
        try:
            item, returned = stack[-1].send(returned), None
        except StopIteration as stop:
            stack.pop()
            returned = stop.value
            continue
        if isinstance(item, Generator):
            stack.append(item)
        else:
            yield item
    yield returned


def result(call: Generator[Any, Any, Any]) -> Any:
    return next(outputs(call))
