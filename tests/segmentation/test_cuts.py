from itertools import combinations, pairwise

import numpy as np
import pytest

from cipherlens.segmentation.curves import CURVES, cheapest_curves, sideways
from cipherlens.segmentation.cuts import _along_strokes, _place_pixels, best_cuts, shortfalls
from cipherlens.segmentation.strips import Strip


def every_cutting(scores):
    count, most = scores.shape
    for inner in (cuts for number in range(count) for cuts in combinations(range(1, count), number)):
        cuts = [0, *inner, count]
        if np.diff(cuts).max() <= most:
            yield cuts, sum(scores[start, end - start - 1] for start, end in pairwise(cuts))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("glyphs", [3, 5.5])
def test_viterbi_and_shortfalls_agree_with_brute_force(seed, glyphs):
    scores = np.random.default_rng(seed).normal(0, 2, (7, 3))
    cuttings = list(every_cutting(scores))

    def with_count(cutting):
        return cutting[1] - 0.5 * (len(cutting[0]) - 1 - glyphs) ** 2

    assert best_cuts(scores, glyphs) == max(cuttings, key=with_count)[0]
    holding = max(score for cuts, score in cuttings if (2, 4) in pairwise(cuts))
    assert shortfalls(scores)[2, 1] == pytest.approx(max(score for _, score in cuttings) - holding)


def parted_by(curve):
    """Two blocks of ink with a thin channel between them, along a curve through x = 20."""
    below, x = (axis.ravel() for axis in np.mgrid[-22:23, :41])
    side = x - 20 - np.array([sideways(CURVES[curve], float(y)) for y in below])
    ink = np.abs(side) > 0.6
    x, below, right = x[ink].astype(np.int32), below[ink].astype(np.float32), side[ink] > 0
    return Strip(
        x, below.astype(np.int32), below, x.astype(np.float32), right.astype(np.int32), 0, np.zeros(41, np.float32)
    )


@pytest.mark.parametrize("shape", [(0, 0), (0, -0.3), (0.4, 0)])
def test_vertical_slanted_and_cubic_cuts(shape):
    curve = CURVES.tolist().index(list(shape))
    strip = parted_by(curve)
    curves, crossed = cheapest_curves(strip)
    assert (curves[20], crossed[20]) == (curve, 0)
    sides = np.full(len(strip.x), -1)
    _place_pixels(strip.x, strip.below, strip.centre, np.array([20]), CURVES[[curve]], np.zeros(1), sides)
    assert sides.tolist() == strip.blot.tolist()


@pytest.mark.parametrize(("missing", "owner"), [(0, 0), (2, 0), (3, 0), (8, 1)])
def test_the_tip_of_a_broken_stroke_stays_with_its_glyph_but_a_mark_further_off_does_not(missing, owner):
    """A stroke leans from x = 5 over an upright one at x = 28, and loses some pixels on the way."""
    leaning = [(5 + step, -step) for step in range(30) if not 14 <= step < 14 + missing]
    x, below = np.array(leaning + [(28, y) for y in range(-8, 9)]).T
    strip = Strip(x, below + 40, below.astype(np.float32), x, 0 * x, 5, np.zeros(30))
    atoms = _along_strokes(strip, (x > 20).astype(int))
    assert atoms[len(leaning) - 1] == owner
    assert atoms[len(leaning) :].tolist() == [1] * 17


@pytest.mark.parametrize(
    "mark", [[(x, -14) for x in range(8, 18)], [(x, 14) for x in range(8, 18)]], ids=["accent", "underline"]
)
def test_a_mark_beside_a_neighbours_ascender_or_foot_stays_with_its_own_glyph(mark):
    body, neighbour = [(12, y) for y in range(-8, 9)], [(20, y) for y in range(-24, 13)]
    x, below = np.array(mark + body + neighbour).T
    strip = Strip(x, below + 40, below.astype(np.float32), x, 0 * x, 8, np.zeros(13))
    assert _along_strokes(strip, (x > 18).astype(int)).tolist() == [0] * len(mark + body) + [1] * len(neighbour)
