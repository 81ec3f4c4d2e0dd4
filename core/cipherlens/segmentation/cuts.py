"""The paper's generative model of a row, joined by the segmenter's evidence.

A row draws its number of glyphs and each glyph its width from Gaussians, and each cut the ink that it
crosses from a geometric distribution. Places worth cutting part the row into atoms; a glyph is a run of them.
"""

from dataclasses import dataclass, field
from itertools import chain

import cv2
import numpy as np

from ..compiled import compiled
from ..numerics import logit, smoothed, windows
from .curves import CURVES, cheapest_curves, sideways
from .dots import with_dots_apart
from .maps import GLYPH_PIXELS
from .peaks import peaks
from .strips import Strip, settle_blots

_MOST_ATOMS = 8
_WIDEST = 3.2 * GLYPH_PIXELS
_PAPER_WEIGHT = 0.15  # beside the segmenter's evidence, which already knows most of it
_SUREST = 0.995
_THIN_PIXELS = 7
_CORE = 0.45 * GLYPH_PIXELS  # from a row's middle: where the cuts alone say whose the ink is
_LONGEST_STROKE = 2 * GLYPH_PIXELS
_BREAK = 3  # pixels of paper that a stroke may go on after; by hand, on real ciphers at several scales
_TIP = 3  # pixels at the end of an ascender or descender
_SHORTEST_STROKE = 0.55 * GLYPH_PIXELS  # from a row's middle to such a tip
_CLEAN_CUT = 0.03  # the least probability of a cut through blank paper
_DOT_CUT = 0.25  # that of a cut between a glyph and a dot beside it
_NOBODYS_END = 50.0  # nats against a loose end's standing alone, as it must between two labels
_NUDGES = np.arange(-3, 4)


@dataclass(frozen=True)
class Atoms:
    """A row in pieces. Cut i lies before atom i, and the last cut after the last atom."""

    strip: Strip
    pixels: list[np.ndarray]  # indices into the strip
    lefts: np.ndarray  # of the ink near the row's middle
    rights: np.ndarray
    odds: np.ndarray  # log odds of each cut, by the segmenter
    crossed: np.ndarray  # pixels of ink on each cut's curve
    pinned: dict[int, tuple[int, ...]] = field(default_factory=dict)  # atoms that are one glyph, with their labels
    loose: tuple[int, ...] = ()  # atoms that end a stroke of the one before, or of the one after


@dataclass(frozen=True)
class RowModel:
    width: float
    width_spread: float
    clean_cut: float  # the geometric distribution's parameter
    paper_weight: float


def _cutting_points(strip: Strip, crossed: np.ndarray, learned: bool) -> np.ndarray:
    thin = peaks(-smoothed(crossed, 0.8), 0.7)
    if not learned:
        return thin
    odds = smoothed(logit(np.clip(strip.gap, 1e-4, 0.97)), 0.7)
    points = peaks(odds, 0.4, float(logit(0.004)))
    # The network knows that glyphs part hereabouts; the ink knows where.
    nearby = np.clip(points[:, None] + _NUDGES, 0, len(crossed) - 1)
    points = np.unique(
        nearby[np.arange(len(points)), (crossed[nearby] - odds[nearby] + np.abs(_NUDGES)).argmin(axis=1)]
    )
    # Where the ink is thinnest is worth a try too, whatever the network thinks.
    thin = thin[(crossed[thin] <= _THIN_PIXELS) & (strip.gap[thin] < 0.5)]
    room = np.abs(thin[:, None] - np.r_[0, points, len(crossed)]).min(axis=1)
    return np.union1d(points, thin[room > np.where(crossed[thin] == 0, 3, 6)])


@compiled
def _place_pixels(
    x: np.ndarray,
    below: np.ndarray,
    centre: np.ndarray,
    places: np.ndarray,
    shapes: np.ndarray,
    belief: np.ndarray,
    atoms: np.ndarray,
) -> None:
    """Fill in each pixel's atom. A likely cut follows the segmenter's idea of whose a pixel is; others, their curve.

    Each cut has a place at the row's middle, a shape as in `CURVES`, and the segmenter's belief in it.
    """
    for pixel in range(len(x)):
        atom, beyond = 0, len(places)
        while atom < beyond:  # bisect to the first cut within reach
            middle = (atom + beyond) // 2
            atom, beyond = (middle + 1, beyond) if places[middle] < x[pixel] - _WIDEST / 2 else (atom, middle)
        for cut in range(atom, len(places)):
            trust = min(max(2.5 * belief[cut] - 1.4, 0.0), 0.85)
            on_curve = x[pixel] - sideways(shapes[cut], below[pixel])
            if trust * centre[pixel] + (1 - trust) * on_curve > places[cut]:
                atom = cut + 1
            elif belief[cut] > 0.5:
                break
        atoms[pixel] = atom


def _flood(owners: np.ndarray, waiting: np.ndarray) -> None:
    """Spread the `owners` in place, over the pixels that are `waiting`."""
    left = cv2.countNonZero(waiting)
    for _ in range(_LONGEST_STROKE):
        cv2.copyTo(cv2.dilate(owners, None), waiting, owners)
        waiting &= (owners == 0).view(np.uint8)
        if left == (left := cv2.countNonZero(waiting)):
            break


def _tips(strip: Strip, owner: np.ndarray) -> np.ndarray:
    """(pixels,) like `owner`: whether each is at the top of its owner's ascender, or at the foot of its descender."""
    stroke, height = 2 * owner + (strip.below > 0), np.abs(strip.below)
    ends = np.zeros(stroke.max() + 1, height.dtype)
    np.maximum.at(ends, stroke, height)
    return np.asarray(height > np.maximum(ends[stroke] - _TIP, _SHORTEST_STROKE))


def _along_strokes(strip: Strip, atom: np.ndarray) -> np.ndarray:
    """Ink far from the row's middle goes to the atom that it is joined to, however far it leans over the next.

    What is joined to none may be the end of a stroke whose hairline is broken, and is reached across the break.
    But only from a stroke's tip: beside it may stand a neighbour's accent.
    """
    x, y, far = strip.x - strip.left, strip.y - strip.y.min(), np.abs(strip.below) > _CORE
    owners, waiting = (np.zeros((y.max() + 1, x.max() + 1), kind) for kind in (np.uint16, np.uint8))
    owners[y[~far], x[~far]], waiting[y[far], x[far]] = atom[~far] + 1, 1
    _flood(owners, waiting)
    owner = owners[y, x].astype(int)
    if not owner.all():
        owners[y, x] = owner * _tips(strip, owner)
        _flood(owners, cv2.dilate(waiting, None, iterations=_BREAK) * (owners == 0))
        owner = np.where(owner > 0, owner, owners[y, x])
    return np.where(owner > 0, owner - 1, atom)


def _cores(strip: Strip, pixels: list[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """The left and right of each atom's ink near the middle of the row, or of all its ink if none is near."""
    order, sizes = np.concatenate(pixels), [len(own) for own in pixels]
    x, near, firsts = strip.x[order], np.abs(strip.below[order]) < 0.5 * GLYPH_PIXELS, np.cumsum([0, *sizes[:-1]])
    counted = near | ~np.repeat(np.logical_or.reduceat(near, firsts), sizes)
    lefts = np.minimum.reduceat(np.where(counted, x, x.max()), firsts)
    return lefts, np.maximum.reduceat(np.where(counted, x, 0), firsts) + 1


def split_into_atoms(strip: Strip, learned: bool = True) -> Atoms:
    curves, crossed = cheapest_curves(strip)
    points = _cutting_points(strip, crossed, learned)
    belief = np.clip(windows(strip.gap, 3)[points].max(axis=1), 0.005, _SUREST) if learned else np.zeros(len(points))
    belief = np.where(learned & (crossed[points] == 0), np.maximum(belief, _CLEAN_CUT), belief)
    atom = np.empty(len(strip.x), np.int64)
    _place_pixels(strip.x, strip.below, strip.centre, points + strip.left, CURVES[curves[points]], belief, atom)
    atom = _along_strokes(strip, atom) if learned else atom
    settled = settle_blots(atom, strip.blot, 7)
    atom = np.where(np.abs(settled - atom) < 2, settled, atom)  # in joined writing, most of a blot may lie far off
    # An atom with next to no ink joins the neighbour across its weaker cut.
    sizes, kept = list(np.bincount(atom, minlength=len(points) + 1)), list(range(len(points)))
    while kept and sizes[least := int(np.argmin(sizes))] < 6:
        cut = min((c for c in (least - 1, least) if 0 <= c < len(kept)), key=lambda c: belief[kept[c]])
        sizes[cut : cut + 2] = [sizes[cut] + sizes[cut + 1]]
        del kept[cut]
    atom = np.searchsorted(kept, atom)
    pixels = np.split(np.argsort(atom, kind="stable").astype(np.int32), np.cumsum(sizes)[:-1])
    odds, crossed = logit(belief[kept]) if learned else np.zeros(len(kept)), crossed[points[kept]]
    if learned:
        parts = with_dots_apart(strip, pixels)
        pixels, parted = list(chain(*parts)), [atom for atom, own in enumerate(parts) if len(own) > 1]
        odds, crossed = np.insert(odds, parted, logit(_DOT_CUT)), np.insert(crossed, parted, 0)
    return Atoms(strip, pixels, *_cores(strip, pixels), np.pad(odds, 1), np.pad(crossed, 1))


def estimate_row_model(rows: list[Atoms], learned: bool = True) -> RowModel:
    """From the glyphs that the clearest cuts give."""
    widths, crossed = [], []
    for atoms in rows:
        clear = atoms.odds >= 0 if learned else atoms.crossed == 0
        clear[[end + int(atoms.odds[end + 1] < atoms.odds[end]) for end in atoms.loose]] = False
        cuts = np.flatnonzero(clear)
        widths += list(atoms.rights[cuts[1:] - 1] - atoms.lefts[cuts[:-1]])
        crossed += list(atoms.crossed[cuts])
    if not learned:  # the widest pieces are then glyphs that touch
        widths = [width for width in widths if width < 1.7 * GLYPH_PIXELS] or [GLYPH_PIXELS]
    low, middle, high = np.percentile(widths, (16, 50, 84))
    spread, weight = max((high - low) / 2, 0.25 * middle), _PAPER_WEIGHT if learned else 1.0
    return RowModel(middle, spread, 1 / (1.5 + np.mean(crossed)), weight)


def glyph_scores(atoms: Atoms, model: RowModel) -> np.ndarray:
    """Log score of the glyph that starts at each atom and holds 1, 2, … atoms; -inf for none."""
    count = len(atoms.pixels)
    scores = np.full((count, _MOST_ATOMS), -np.inf)
    pins = np.searchsorted(sorted(atoms.pinned), np.arange(count + 1))  # pinned atoms before each cut
    for extra in range(min(_MOST_ATOMS, count)):
        starts = np.arange(count - extra)
        widths, ends = atoms.rights[starts + extra] - atoms.lefts[starts], starts + extra + 1
        paper = -0.5 * ((widths - model.width) / model.width_spread) ** 2 + atoms.crossed[ends] * np.log1p(
            -model.clean_cut
        )
        score = atoms.odds[ends] + model.paper_weight * (paper + 0.5)
        possible = (widths < _WIDEST) & (pins[ends] == pins[starts])
        scores[starts, extra] = np.where(possible | (extra == 0), score, -np.inf)
    scores[list(atoms.loose), 0] = -_NOBODYS_END
    return scores


def best_cuts(scores: np.ndarray, glyphs: float, glyphs_spread: float = 1.0) -> list[int]:
    """Viterbi over cuts and the number of glyphs, which is Gaussian around `glyphs`."""
    count, most = scores.shape
    best = np.full((count + 1, count + 1), -np.inf)
    best[0, 0] = 0
    length = np.zeros_like(best, np.int8)
    for end in range(1, count + 1):
        extras = np.arange(min(most, end))
        ways = best[end - 1 - extras, :-1] + scores[end - 1 - extras, extras][:, None]
        best[end, 1:], length[end, 1:] = ways.max(axis=0), ways.argmax(axis=0) + 1
    prior = -0.5 * ((np.arange(count + 1) - glyphs) / glyphs_spread) ** 2
    cuts = [count]
    for number in range(int((best[count] + prior).argmax()), 0, -1):
        cuts.append(cuts[-1] - int(length[cuts[-1], number]))
    return cuts[::-1]


@compiled
def _best_around(scores: np.ndarray, ahead: np.ndarray, behind: np.ndarray) -> None:
    """Fill in the best score of the row before each cut, and after it."""
    count, most = scores.shape
    for start in range(count):
        back = count - 1 - start
        for extra in range(most):
            ahead[start + extra + 1] = max(ahead[start + extra + 1], ahead[start] + scores[start, extra])
            behind[back] = max(behind[back], scores[back, extra] + behind[back + extra + 1])


def shortfalls(scores: np.ndarray) -> np.ndarray:
    """For each glyph, how much worse the best row that holds it is than the best row of all."""
    count, most = scores.shape
    ahead, behind = np.full((2, count + most), -np.inf)
    ahead[0] = behind[count] = 0
    _best_around(scores, ahead, behind)
    onward = scores + behind[np.add.outer(np.arange(count), np.arange(1, most + 1))]
    return np.asarray(ahead[count] - ahead[:count, None] - onward)
