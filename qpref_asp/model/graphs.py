"""The graph algorithms that reading an instance needs. Importing networkx for them would double the start-up.

A graph maps each node to the nodes that its edges lead to.
"""

import heapq
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)

_FINISHED = float("inf")
"""The low link of a node whose component is complete. It never lowers that of another node."""


def reachable(starts: Iterable[Node], edges: Mapping[Node, Iterable[Node]]) -> set[Node]:
    """Return the starts and all nodes that edges lead to from them."""
    seen = set(starts)
    stack = list(seen)
    while stack:
        node = stack.pop()
        for successor in edges.get(node, ()):
            if successor not in seen:
                seen.add(successor)
                stack.append(successor)
    return seen


def strong_components(edges: Mapping[Node, Iterable[Node]]) -> Iterator[list[Node]]:
    """Yield the strongly connected components, each after all that its edges lead to.

    This is Tarjan's algorithm, without recursion as paths can be long. Nodes are numbered as they are first visited.
    A node's *low link* is the least number that it is known to reach among the nodes that are in no component yet.
    """
    low_link: dict[Node, float] = {}
    unfinished: list[Node] = []
    # For each node of the search path: its number, its position in `unfinished`, and the successors still to try.
    path: list[tuple[Node, int, int, Iterator[Node]]] = []

    def visit(node: Node) -> None:
        number = len(low_link)
        low_link[node] = number
        path.append((node, number, len(unfinished), iter(edges.get(node, ()))))
        unfinished.append(node)

    for root in edges:
        if root not in low_link:
            visit(root)
        while path:
            node, number, position, successors = path[-1]
            for successor in successors:
                if successor not in low_link:
                    visit(successor)
                    break
                low_link[node] = min(low_link[node], low_link[successor])
            else:
                path.pop()
                if low_link[node] < number:
                    # The node leads back to an earlier one, and so does the node that it was reached from.
                    predecessor = path[-1][0]
                    low_link[predecessor] = min(low_link[predecessor], low_link[node])
                    continue
                component = unfinished[position:]
                del unfinished[position:]
                for member in component:
                    low_link[member] = _FINISHED
                yield component


def nearly_topological(nodes: Sequence[Node], before: Mapping[Node, Collection[Node]]) -> tuple[list[Node], bool]:
    """Return the topological order that is nearest to the given one, and whether there is one.

    `before` gives the nodes that should come before each. If it has cycles, the order breaks few edges: whenever no
    node is ready, the one that waits for the fewest others goes next.
    """
    index_of = {node: index for index, node in enumerate(nodes)}
    successors: list[list[int]] = [[] for _ in nodes]
    waiting_for = [0] * len(nodes)
    for index, node in enumerate(nodes):
        for earlier in before[node]:
            if earlier in index_of:
                successors[index_of[earlier]].append(index)
                waiting_for[index] += 1

    # Both are heaps. `blocked` has pairs (nodes waited for, index), and is filled only once a cycle is met.
    ready = [index for index, count in enumerate(waiting_for) if count == 0]
    blocked: list[tuple[int, int]] = []
    acyclic = True
    placed = [False] * len(nodes)
    order: list[Node] = []
    while len(order) < len(nodes):
        if ready:
            index = heapq.heappop(ready)
        else:
            if acyclic:
                acyclic = False
                blocked = sorted((count, index) for index, count in enumerate(waiting_for) if count > 0)
            _, index = heapq.heappop(blocked)
        if placed[index]:  # `blocked` keeps a node's outdated entries
            continue
        placed[index] = True
        order.append(nodes[index])
        for later in successors[index]:
            if placed[later]:
                continue
            waiting_for[later] -= 1
            if waiting_for[later] == 0:
                heapq.heappush(ready, later)
            elif not acyclic:
                heapq.heappush(blocked, (waiting_for[later], later))
    return order, acyclic
