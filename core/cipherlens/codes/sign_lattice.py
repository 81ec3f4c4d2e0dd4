"""Signs in doubt, such as glyphs that may be cut or read in several ways, and the codes that they may spell."""

from dataclasses import dataclass

import numpy as np

_REACH = 11.0  # nats by which a sign, or a code's signs together, may trail the best reading of the signs alone


@dataclass(frozen=True, eq=False)
class SignLattice:
    """Each edge is one reading of one stretch. Every path runs from node 0 to the last."""

    starts: np.ndarray
    ends: np.ndarray
    kinds: np.ndarray  # -1 where the stretch is no sign at all
    costs: np.ndarray  # nats

    def cheapest(self) -> tuple[np.ndarray, np.ndarray]:
        """(nodes,) the cost of the best path from the first node to each, and from each to the last."""
        ahead, behind = [np.inf] * (self.ends.max() + 1), [np.inf] * (self.ends.max() + 1)
        ahead[0] = behind[-1] = 0.0
        edges = sorted(zip(self.starts.tolist(), self.ends.tolist(), self.costs.tolist(), strict=True))
        for start, end, cost in edges:
            ahead[end] = min(ahead[end], ahead[start] + cost)
        for start, end, cost in reversed(edges):
            behind[start] = min(behind[start], behind[end] + cost)
        return np.array(ahead), np.array(behind)

    def best_path(self) -> np.ndarray:
        ahead, path = self.cheapest()[0], []
        last = np.full(len(ahead), -1)
        taken = np.flatnonzero(np.isfinite(ahead[self.ends]) & (ahead[self.starts] + self.costs <= ahead[self.ends]))
        last[self.ends[taken]], node = taken, len(ahead) - 1
        while node:
            path.append(last[node])
            node = self.starts[last[node]]
        return np.array(path[::-1])

    def spelling(self, codes: list[tuple[int, ...]]) -> list[np.ndarray]:
        """For each code, given as its kinds, (ways, length) the runs of edges that spell it and are within reach."""
        ahead, behind = self.cheapest()
        limit = ahead[-1] + _REACH
        near = np.flatnonzero(ahead[self.starts] + self.costs + behind[self.ends] < limit)
        near = near[np.argsort(self.starts[near], kind="stable")]
        by_kind = {kind: near[self.kinds[near] == kind] for kind in {kind for code in codes for kind in code}}
        found: dict[tuple[int, ...], np.ndarray] = {(kind,): edges[:, None] for kind, edges in by_kind.items()}

        def runs(code: tuple[int, ...]) -> np.ndarray:
            if code not in found:
                stems, following = runs(code[:-1]), by_kind[code[-1]]
                low, high = (
                    np.searchsorted(self.starts[following], self.ends[stems[:, -1]], side) for side in ("left", "right")
                )
                each = high - low
                chosen = following[np.repeat(low - np.cumsum(each) + each, each) + np.arange(each.sum())]
                longer = np.column_stack([np.repeat(stems, each, axis=0), chosen])
                total = ahead[self.starts[longer[:, 0]]] + self.costs[longer].sum(axis=1) + behind[self.ends[chosen]]
                found[code] = longer[total < limit]
            return found[code]

        return [runs(code) for code in codes]
