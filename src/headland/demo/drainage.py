"""A tree of drainage over neighbouring fields, and its division into connected parts.

A tree is an array `parent`: the field each field drains to, or -1 at the outlet.
"""

import heapq

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra


def grow_tree(pairs: np.ndarray, lengths: np.ndarray, count: int, outlet: int) -> np.ndarray:
    """Routes to the outlet along `pairs` of neighbours, gathered into branching valleys."""
    first, second = pairs.T
    weights = lengths
    for _ in range(5):
        graph = coo_array((weights, (first, second)), shape=(count, count)).tocsr()
        _, parent = dijkstra(graph, directed=False, indices=outlet, return_predecessors=True)
        parent[outlet] = -1
        # A route is cheaper the more it already carries, so streams capture their neighbours.
        drained = accumulate(parent, np.ones(count))
        carried = np.where(parent[first] == second, drained[first], 1.0)
        carried = np.where(parent[second] == first, drained[second], carried)
        weights = lengths / np.sqrt(carried)
    return parent


def upstream_first(parent: np.ndarray) -> list[int]:
    """Every node, each before the one it drains to."""
    children: list[list[int]] = [[] for _ in parent]
    order: list[int] = []
    for node, below in enumerate(parent):
        (order if below < 0 else children[below]).append(node)
    for node in order:
        order.extend(children[node])
    return order[::-1]


def accumulate(parent: np.ndarray, amounts: np.ndarray) -> np.ndarray:
    """Each node's amount plus that of everything upstream."""
    totals = amounts.astype(float)
    for node in upstream_first(parent):
        if parent[node] >= 0:
            totals[parent[node]] += totals[node]
    return totals


def divide(parent: np.ndarray, parts: int) -> list[list[int]]:
    """Connected groups of nodes of like size. Each lists its own outlet last."""
    heap = [(-len(parent), upstream_first(parent))]
    while len(heap) < parts:
        _, nodes = heapq.heappop(heap)
        sizes = dict.fromkeys(nodes, 1)
        for node in nodes[:-1]:
            sizes[parent[node]] += sizes[node]
        cut = min(nodes[:-1], key=lambda node: abs(2 * sizes[node] - len(nodes)))
        above = {cut}
        for node in reversed(nodes):
            if parent[node] in above:
                above.add(node)
        for side in (True, False):
            part = [node for node in nodes if (node in above) == side]
            heapq.heappush(heap, (-len(part), part))
    rank = {node: place for place, node in enumerate(upstream_first(parent))}
    return sorted((nodes for _, nodes in heap), key=lambda nodes: rank[nodes[-1]])
