"""How many marks lie near each place."""

import numpy as np

from ..compiled import compiled

_NEAR = 6.0  # glyph sizes


@compiled
def _count(places: np.ndarray, marks: np.ndarray, firsts: np.ndarray, counts: np.ndarray) -> None:
    for place in range(len(places)):
        x, y, mark = places[place, 0], places[place, 1], firsts[place]
        while mark < len(marks) and marks[mark, 1] <= y + _NEAR:
            counts[place] += (marks[mark, 0] - x) ** 2 + (marks[mark, 1] - y) ** 2 <= _NEAR**2
            mark += 1


def company_of(places: np.ndarray, marks: np.ndarray) -> np.ndarray:
    """(places,). Both are (n, 2): x and y in glyph sizes."""
    marks, counts = marks[np.argsort(marks[:, 1])], np.zeros(len(places), np.int64)
    _count(np.ascontiguousarray(places), marks, np.searchsorted(marks[:, 1], places[:, 1] - _NEAR), counts)
    return counts
