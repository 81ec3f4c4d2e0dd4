"""From a page's glyphs to about ten digits, each of which may be drawn in several shapes."""

from dataclasses import dataclass
from functools import partial
from itertools import combinations
from typing import Literal

import numpy as np

from ..features.clustering import WardTree, means_of, renumbered, ward_tree
from ..features.gaussians import squared_distances
from ..features.symbol_model import Examples, Fits, fit_symbols
from ..features.transcriber import Evidence
from ..numerics import gammaln

DIGITS = 10


class _Tuning:
    """All by hand, watching five pages of digits and ten of letters. Each is relative to the page's own variation."""

    fewest_shapes: int = 16  # with fewer, two digits that look alike may share one
    most_shapes: int = 20
    glyphs_per_shape: int = 16  # at least, on average
    mixed: float = 1.7  # times the usual spread, from which a shape is junk
    apart_nats: float = 2.0  # unless this is its lead over every other shape,
    apart_share: float = 0.75  # for so many of its glyphs
    rare: float = 0.008  # share of the glyphs, below which a shape is junk
    look_nats: float = 14.0  # for two shapes being one digit, if they look the same; none at the usual distance
    same_nats: float = 7.0  # with less in all, two shapes stay apart: a reading can join them, but not part them
    most_digits: int = 14
    # The first splits of the glyphs explain so many times more than those from the fifteenth on. Digits gave 8 to 15.
    maybe_few: float = 5.0
    surely_few: float = 7.5
    # A clean alphabet reaches that too. But 13 clusters leave it 2.5 times as spread as 40 do, and digits under 1.5.
    most_spread: float = 1.9
    noise: float = 0.02  # share of all variation that counts as spread in any case, or print would have none


_TUNING = _Tuning()


@dataclass(frozen=True, eq=False)
class DigitPage:
    path: np.ndarray  # (glyphs,) edges of the lattice, in order
    shapes: np.ndarray  # (glyphs,)
    digit_of: np.ndarray  # (shapes,)

    @property
    def digits(self) -> np.ndarray:
        return np.asarray(self.digit_of[self.shapes])

    def fits(self, evidence: Evidence) -> Fits:
        return fit_symbols(evidence.vectors, self.path, self.shapes, len(self.digit_of), Examples())


def are_digits(tree: WardTree) -> Literal["no", "maybe", "surely"]:
    """Whether a page has about ten shapes and their variants, and no alphabet of them."""
    costs = tree.merges.costs[::-1]
    if len(costs) < 100:
        return "no"
    few = costs[1:9].mean() / max(costs[14:23].mean(), 1e-9)
    coarse, fine = costs[12:].mean(), costs[39:].mean() + _TUNING.noise * costs.mean()
    if few > _TUNING.surely_few and coarse < _TUNING.most_spread * fine:
        return "surely"
    return "maybe" if few > _TUNING.maybe_few else "no"


def _stands_apart(fits: Fits, shapes: np.ndarray) -> np.ndarray:
    """(shapes,) whether nearly all of its glyphs are clearly liker one another than any other shape."""
    is_own = shapes[:, None] == np.arange(fits.scores.shape[1])
    leads = fits.scores[is_own] - np.where(is_own, -np.inf, fits.scores).max(axis=1)
    return np.asarray(np.bincount(shapes, leads > _TUNING.apart_nats) > _TUNING.apart_share * np.bincount(shapes))


def shapes_of(vectors: np.ndarray) -> np.ndarray:
    """(glyphs,) compact shapes, from `vectors` (glyphs, dimensions). Blots and bad cuts are shared out among them."""
    glyphs = len(vectors)
    wanted = np.clip(glyphs // _TUNING.glyphs_per_shape, _TUNING.fewest_shapes, _TUNING.most_shapes)
    shapes = ward_tree(vectors).cut(int(wanted))
    for _ in range(3 if glyphs > 4 * _TUNING.most_shapes else 0):
        fits = fit_symbols(vectors, np.arange(glyphs), shapes, shapes.max() + 1, Examples())
        counts, means = np.bincount(shapes), means_of(fits.vectors, shapes, shapes.max() + 1)
        spreads = np.bincount(shapes, ((fits.vectors - means[shapes]) ** 2).sum(axis=1)) / np.maximum(counts - 1, 1)
        junk = (spreads > _TUNING.mixed * np.median(spreads[shapes])) & ~_stands_apart(fits, shapes)
        junk |= counts < max(3, _TUNING.rare * glyphs)
        junk[np.argsort(spreads / np.log1p(counts))[: DIGITS + 1]] = False
        shapes = renumbered(np.where(junk, -np.inf, fits.scores + np.log(counts)).argmax(axis=1))
    return shapes


def _context_evidence(pairs: np.ndarray, prior: np.ndarray) -> float:
    """log P of the neighbours `pairs` (..., digits), with a Dirichlet `prior` (digits,) on each row's chances."""
    rows = gammaln(prior.sum()) - gammaln(pairs.sum(axis=-1) + prior.sum())
    return float((gammaln(pairs + prior) - gammaln(prior)).sum() + rows.sum())


def digits_of_shapes(vectors: np.ndarray, shapes: np.ndarray) -> np.ndarray:
    """(shapes,) Two shapes of one digit may look nothing alike, but they have the same neighbours. That says little
    where all digits have the same neighbours, so the prior's strength is fitted."""
    digit_of = np.arange(shapes.max() + 1)
    means = means_of(vectors, shapes, len(digit_of))
    distances = squared_distances(means, means)
    likeness = _TUNING.look_nats * np.clip(1 - distances / np.median(distances), 0, 1)
    while (count := digit_of.max() + 1) > DIGITS:
        digits, pairs = digit_of[shapes], np.zeros((count, count))
        np.add.at(pairs, (digits[:-1], digits[1:]), 1)
        contexts, usual = np.stack([pairs, pairs.T], axis=1), np.bincount(digits) / len(digits)
        prior = max((usual * 2.0**power for power in range(2, 12)), key=partial(_context_evidence, contexts))
        alone = [_context_evidence(context, prior) for context in contexts]
        gains = {
            (one, other): _context_evidence(contexts[one] + contexts[other], prior)
            - alone[one]
            - alone[other]
            + likeness[np.ix_(digit_of == one, digit_of == other)].max()
            for one, other in combinations(range(count), 2)
        }
        one, other = max(gains, key=gains.__getitem__)
        if gains[one, other] < _TUNING.same_nats and count <= _TUNING.most_digits:
            break
        digit_of = renumbered(np.where(digit_of == other, one, digit_of))
    return digit_of


def digit_scores(page: DigitPage, fits: Fits, digits: int) -> tuple[np.ndarray, np.ndarray]:
    """(edges, digits) how well each glyph of the lattice fits each digit, and by which of its shapes."""
    counts = np.bincount(page.shapes, minlength=len(page.digit_of)) + 0.1
    weighed = fits.scores + np.log(counts / np.bincount(page.digit_of, counts)[page.digit_of])
    scores, shapes = np.full((len(weighed), digits), -99.0), np.zeros((len(weighed), digits), np.int64)
    for digit in np.unique(page.digit_of):
        own = np.flatnonzero(page.digit_of == digit)
        scores[:, digit], shapes[:, digit] = weighed[:, own].max(axis=1), own[weighed[:, own].argmax(axis=1)]
    return scores, shapes
