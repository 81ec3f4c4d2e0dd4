"""The paper's error rates: NED for plaintext, and NEDoA for a run of cluster IDs."""

from collections.abc import Hashable, Sequence

import numpy as np
from rapidfuzz.distance import Levenshtein
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

from .compiled import compiled_allocating
from .language.alphabet import Alphabet

_LETTERS = "abcdefghijklmnopqrstuvwxyz"
_SKIPS = (0.05, 0.2, 0.5)  # chances of a lost or an extra glyph; EM can stick, so it starts from each
_MOST_EXACT_CELLS = 2500


def plain_letters(text: str, language: str) -> str:
    """a to z alone; Latin tells neither u from v nor i from j."""
    folds = {"v": "u", "j": "i"} if language == "la" else {}
    letters = "".join(letter for letter in _LETTERS if letter not in folds)
    return Alphabet(code=language, name=language, letters=letters, folds=folds).fold(text).replace(" ", "")


def ned(found: str, gold: str, language: str) -> float:
    """Edit distance between the letters of two texts, over the length of the gold one."""
    gold = plain_letters(gold, language)
    return Levenshtein.distance(plain_letters(found, language), gold) / len(gold)


def _numbers(items: Sequence[Hashable]) -> np.ndarray:
    number = {item: place for place, item in enumerate(dict.fromkeys(items))}
    return np.array([number[item] for item in items])


def aligned(found: Sequence[Hashable], gold: Sequence[Hashable]) -> np.ndarray:
    """For each item found, its place in the gold run along a cheapest edit, or -1."""
    places = np.full(len(found), -1)
    for op in Levenshtein.opcodes(found, gold):
        if op.tag in ("equal", "replace"):
            places[op.src_start : op.src_end] = np.arange(op.dest_start, op.dest_end)
    return places


@compiled_allocating
def _edit_paths(found: np.ndarray, gold: np.ndarray, odds: np.ndarray, band: int, skip: float) -> np.ndarray:
    """The weight, scaled by row, of all edits that turn each start of `found` into each start of `gold`."""
    paths = np.zeros((len(found) + 1, len(gold) + 1))
    paths[0] = skip ** np.arange(len(gold) + 1)
    for i in range(1, len(found) + 1):
        middle = i * len(gold) // len(found)
        paths[i, 0] = skip * paths[i - 1, 0]
        for j in range(max(1, middle - band), min(len(gold), middle + band) + 1):
            paths[i, j] = (
                paths[i - 1, j - 1] * odds[found[i - 1], gold[j - 1]]
                + skip * (paths[i - 1, j] + paths[i, j - 1])
                + 1e-150
            )
        paths[i] /= paths[i].sum()
    return paths


def _mapped(found: np.ndarray, truth: np.ndarray, skip: float) -> list[int]:
    """The clusters as gold symbols, under the many-to-one mapping that EM over edit paths finds."""
    symbols = truth.max() + 1
    counts, band = np.ones((found.max() + 1, symbols)), 40 + abs(len(found) - len(truth))
    shares = np.bincount(truth) / len(truth)
    for _ in range(60):
        odds = counts / counts.sum(axis=1, keepdims=True) / shares
        before = _edit_paths(found, truth, odds, band, skip)
        after = _edit_paths(found[::-1].copy(), truth[::-1].copy(), odds, band, skip)[::-1, ::-1]
        matches = before[:-1, :-1] * odds[found][:, truth] * after[1:, 1:]
        matches /= (matches.sum(axis=1) + skip * np.sum(before[:-1] * after[1:], axis=1) + 1e-300)[:, None]
        counts = np.tile(0.3 * shares, (len(counts), 1))
        np.add.at(counts, found, matches @ np.eye(symbols)[truth])
    mapping = counts.argmax(axis=1)
    for _ in range(5):
        places = aligned(mapping[found].tolist(), truth.tolist())
        votes = 0.5 * np.eye(symbols)[mapping]
        np.add.at(votes, (found[places >= 0], truth[places[places >= 0]]), 1)
        mapping = votes.argmax(axis=1)
    return list(mapping[found].tolist())


def nedoa(clusters: Sequence[Hashable], gold: Sequence[Hashable]) -> float:
    """An upper bound, by EM."""
    if not len(clusters):
        return 1.0
    found, truth = _numbers(clusters), _numbers(gold)
    skips = _SKIPS if len(found) < 2000 else _SKIPS[1:2]  # a long text leaves EM in no doubt
    return min(Levenshtein.distance(_mapped(found, truth, skip), truth.tolist()) for skip in skips) / len(truth)


def nedoa_exact(clusters: Sequence[Hashable], gold: Sequence[Hashable]) -> float:
    """By integer programming: a path through the edit grid, whose free steps the mapping must allow."""
    if len(clusters) * len(gold) > _MOST_EXACT_CELLS:
        raise ValueError("The exact NEDoA is for about 50 symbols at most. Use nedoa.")
    if not len(clusters):
        return 1.0
    found, truth = _numbers(clusters), _numbers(gold)
    grid = np.arange((len(found) + 1) * (len(truth) + 1)).reshape(len(found) + 1, -1)
    # Matches first; then substitutions, deletions and insertions, which cost 1.
    steps = [(grid[:-1, :-1], grid[1:, 1:])] * 2 + [(grid[:-1], grid[1:]), (grid[:, :-1], grid[:, 1:])]
    tails, heads = (np.concatenate([step[end].ravel() for step in steps]) for end in (0, 1))
    arcs, matches = np.arange(len(tails)), np.arange(len(found) * len(truth))
    maps = len(arcs) + np.arange((found.max() + 1) * (truth.max() + 1)).reshape(found.max() + 1, -1)

    def difference(rows: int, plus: tuple[np.ndarray, np.ndarray], minus: tuple[np.ndarray, np.ndarray]) -> coo_array:
        signs = np.repeat([1, -1], [len(plus[0]), len(minus[0])])
        return coo_array((signs, np.hstack([plus, minus])), (rows, maps.max() + 1))

    supply, none = np.r_[1, np.zeros(grid.size - 2), -1], (arcs[:0], arcs[:0])
    constraints = [
        LinearConstraint(difference(grid.size, (tails, arcs), (heads, arcs)), supply, supply),
        LinearConstraint(difference(len(matches), (matches, matches), (matches, maps[found][:, truth].ravel())), ub=0),
        LinearConstraint(difference(len(maps), (np.indices(maps.shape)[0].ravel(), maps.ravel()), none), 1, 1),
    ]
    costs = np.r_[arcs >= len(matches), np.zeros(maps.size)]
    whole = np.arange(len(costs)) >= len(arcs)
    return round(milp(costs, constraints=constraints, integrality=whole, bounds=Bounds(0, 1)).fun) / len(truth)
