"""The likeliest text along a lattice whose edges are codes, each with one of its meanings."""

from typing import NamedTuple

import numpy as np

from ...compiled import compiled_allocating
from ...language.ngrams import STEPS_PER_NAT
from .spelling import Language, write

_WIDTH = 48  # contexts kept at a node
_REACH = 11.0  # nats behind the best at which a context is dropped
_SLOTS = 4096


class Edges(NamedTuple):
    """Sorted by their ends."""

    starts: np.ndarray
    ends: np.ndarray
    units: np.ndarray
    costs: np.ndarray  # nats, besides the language's


@compiled_allocating
def _search(language: Language, edges: Edges, came_by: np.ndarray, came_from: np.ndarray) -> float:
    """Fill the back pointers (nodes, _WIDTH), the best first. Returns the log of the sum over all paths, over the
    weight of the best."""
    nodes = len(came_by)
    contexts, held = np.zeros((nodes, _WIDTH), np.int64), np.zeros(nodes, np.int64)
    costs, sums = np.zeros((nodes, _WIDTH)), np.zeros((nodes, _WIDTH))  # sums are relative to the best path there
    new_context, new_edge = np.zeros(_SLOTS, np.int64), np.zeros(_SLOTS, np.int64)
    new_rank, ranking = np.zeros(_SLOTS, np.int64), np.zeros(_WIDTH + 1, np.int64)
    new_cost, new_sum = np.zeros(_SLOTS), np.zeros(_SLOTS)
    slots, edge, held[0] = np.zeros(_SLOTS, np.int64), 0, 1
    for node in range(1, nodes):
        found, best = 0, np.inf
        while edge < len(edges.ends) and edges.ends[edge] == node:
            start = edges.starts[edge]
            for rank in range(held[start]):
                cost = costs[start, rank] + edges.costs[edge]
                if cost > best + _REACH or found == _SLOTS:
                    break
                context, steps = write(language, contexts[start, rank], edges.units[edge])
                cost += steps / STEPS_PER_NAT
                if cost > best + _REACH:
                    continue
                best, at = min(best, cost), slots[context % _SLOTS]
                if at >= found or new_context[at] != context:
                    at, found = found, found + 1
                    slots[context % _SLOTS], new_context[at], new_cost[at] = at, context, np.inf
                    new_sum[at] = sums[start, rank] - cost
                else:
                    new_sum[at] = np.logaddexp(new_sum[at], sums[start, rank] - cost)
                if cost < new_cost[at]:
                    new_cost[at], new_edge[at], new_rank[at] = cost, edge, rank
            edge += 1
        kept = 0
        for at in range(found):  # an insertion sort, since few are within reach
            if new_cost[at] <= best + _REACH:
                rank = kept
                while rank and new_cost[ranking[rank - 1]] > new_cost[at]:
                    ranking[rank], rank = ranking[rank - 1], rank - 1
                ranking[rank], kept = at, min(kept + 1, _WIDTH)
        held[node] = kept
        for rank in range(kept):
            at = ranking[rank]
            contexts[node, rank], costs[node, rank] = new_context[at], new_cost[at]
            sums[node, rank] = new_sum[at] + new_cost[at]
            came_by[node, rank], came_from[node, rank] = new_edge[at], new_rank[at]
    return float(sums[-1, 0])


def best_path(language: Language, edges: Edges) -> tuple[np.ndarray, float]:
    """The edges, given in any order, of the best path from node 0 to the last, and the nats that the others add."""
    order = np.lexsort((edges.costs, edges.ends))
    edges = Edges(*(np.ascontiguousarray(part[order]) for part in edges))
    came_by, came_from = np.zeros((2, edges.ends[-1] + 1, _WIDTH), np.int32)
    others = _search(language, edges, came_by, came_from)
    path, node, rank = [], len(came_by) - 1, 0
    while node:
        path.append(came_by[node, rank])
        node, rank = edges.starts[path[-1]], came_from[node, rank]
    return order[path[::-1]], others
