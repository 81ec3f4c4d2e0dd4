"""Fit words that the user has typed to the ink that they stand on: its cuts, and the letters of each glyph."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import cv2
import numpy as np

from ..clock import Clock
from ..options import Label
from ..result import UNREAD
from ..segmentation.glyph import Glyph
from ..segmentation.lattice import Lattice
from .likeness import Likeness

NO_GLYPH = "is on no glyph, and was not used"


class _Tuning:
    """In nats unless said, and all by hand."""

    sharpness: float = 5.0  # for each unit of log squared distance from the key's pictures of a text
    odd_letter: float = 6.0  # for a glyph that is like no picture of its letter
    more_letters: float = 3.0  # and again for each doubling of the letters that it stands for
    no_letter: float = 7.0  # for a glyph that is like no null, and is given no letter
    left_open: float = 4.0  # for a glyph under a question mark
    width: float = 1.5  # times the squared log of an odd glyph's width over that of its letters
    cut_weight: float = 0.5  # of the segmenter's scores
    new_cut: float = 2.0  # for a glyph off the present cuts
    gap: float = 2.0  # for a typed space where there is no gap, or none where there is
    most_glyphs: int = 100  # in one run, which bounds the time
    most_letters: int = 40  # of one glyph, as in a label


_TUNING = _Tuning()


@dataclass(frozen=True)
class TypedWords:
    labels: dict[Glyph, Label] = field(default_factory=dict)  # one for each glyph whose text the words give
    covered: set[Glyph] = field(default_factory=set)  # those, and the ones under a question mark
    faults: dict[int, str] = field(default_factory=dict)  # by the place in the request of a label that was not used


class _Typed(NamedTuple):
    letters: str  # without spaces
    breaks: np.ndarray  # (letters + 1,): whether a word starts or ends there

    @classmethod
    def of(cls, words: str) -> "_Typed":
        parts = words.split()
        letters = "".join(parts)
        return cls(letters, np.isin(np.arange(len(letters) + 1), np.cumsum([0, *map(len, parts)])))


class _Fitted(NamedTuple):
    edge: int
    text: str | None  # None under a question mark
    gap_before: bool | None  # None where the words do not say


def _run_in(label: Label, glyphs: list[Glyph]) -> slice:
    """The longest run of glyphs whose middles are in the polygon, which may also touch the rows beside it."""
    polygon = np.array(label.polygon, np.float32)
    inside = np.flatnonzero(
        [glyph.page == label.page and cv2.pointPolygonTest(polygon, glyph.centre, False) >= 0 for glyph in glyphs]
    )
    run = max(np.split(inside, np.flatnonzero(np.diff(inside) > 1) + 1), key=len)
    return slice(run[0], run[-1] + 1) if len(run) else slice(0, 0)


def _piece_scores(typed: _Typed, widths: np.ndarray, fits: dict[str, np.ndarray], likeness: Likeness) -> np.ndarray:
    """(edges, letters + 1, lengths): the score of each edge as so many letters that end at this place.

    `widths` (edges,) are in usual glyphs, and `fits` has a score (edges,) for each text of the key.
    """
    letters, breaks = typed
    longest = min(int(np.diff(np.flatnonzero(breaks)).max()), _TUNING.most_letters)
    scores, unseen = np.full((len(widths), len(letters) + 1, longest + 1), -np.inf), np.full(len(widths), -np.inf)
    silent = np.maximum(fits.get("", unseen), -_TUNING.no_letter * np.maximum(widths, 0.5))
    scores[:, :, 0] = np.maximum(silent[:, None], np.where(breaks, fits.get(" ", unseen)[:, None], -np.inf))
    for end in range(1, len(letters) + 1):
        if letters[end - 1] == UNREAD:
            scores[:, end, :2] = -_TUNING.left_open * np.maximum(widths, 0.5)[:, None]
            continue
        for length in range(1, min(end, longest) + 1):
            piece = letters[end - length : end]
            if piece[0] == UNREAD or breaks[end - length + 1 : end].any():
                break
            odd = (
                _TUNING.odd_letter
                + _TUNING.more_letters * np.log2(length)
                + _TUNING.width * np.log(widths / length) ** 2
            )
            scores[:, end, length] = np.maximum(fits.get(likeness.plain(piece), unseen), -odd)
    return scores


def _best_pieces(starts: np.ndarray, ends: np.ndarray, scores: np.ndarray) -> list[tuple[int, int, int]]:
    """Viterbi over cuts and letters: each glyph as its edge and its first and end letter. Empty if none fits.

    `starts` and `ends` (edges,) count cuts from the run's first, and `scores` are as `_piece_scores` gives them.
    """
    _, places, lengths = scores.shape
    best, came = np.full((ends.max() + 1, places), -np.inf), np.zeros((ends.max() + 1, places, 2), int)
    best[0, 0] = 0
    firsts = np.maximum(np.arange(places)[:, None] - np.arange(lengths), 0)
    for edge in np.argsort(ends, kind="stable"):
        ways = best[starts[edge], firsts] + scores[edge]
        better = ways.max(axis=1) > best[ends[edge]]
        best[ends[edge], better] = ways.max(axis=1)[better]
        came[ends[edge], better, 0], came[ends[edge], better, 1] = edge, ways.argmax(axis=1)[better]
    pieces, cut, end = [], ends.max(), places - 1
    while cut > 0 and best[cut, end] > -np.inf:
        edge, length = came[cut, end].tolist()
        pieces.append((edge, end - length, end))
        cut, end = starts[edge], end - length
    return pieces[::-1]


def _fitted(lattice: Lattice, run: np.ndarray, typed: _Typed, likeness: Likeness) -> list[_Fitted]:
    """The glyphs that take the place of the `run` of edges."""
    first, last = lattice.starts[run[0]], lattice.ends[run[-1]]
    edges = np.flatnonzero((lattice.starts >= first) & (lattice.ends <= last))
    glyphs, as_now = [lattice.glyphs[edge] for edge in edges], np.isin(edges, run)
    fits = {text: -_TUNING.sharpness * np.log(np.maximum(far, 1)) for text, far in likeness.to_texts(glyphs).items()}
    usual = np.median([lattice.glyphs[edge].ink.shape[1] for edge in lattice.likeliest])
    scores = _piece_scores(typed, np.array([glyph.ink.shape[1] for glyph in glyphs]) / usual, fits, likeness)
    unseen = np.full(len(edges), -np.inf)
    like_a_space = fits.get(" ", unseen) > np.maximum(fits.get("", unseen), -_TUNING.odd_letter)
    scores += (_TUNING.cut_weight * lattice.scores[edges] - _TUNING.new_cut * ~as_now)[:, None, None]
    gaps = np.where(lattice.starts[edges] == first, 1, lattice.word_gaps[lattice.starts[edges]])
    for length in range(1, scores.shape[2]):
        scores[:, length:, length] -= _TUNING.gap * np.abs(gaps[:, None] - typed.breaks[:-length])
    fitted = []
    for at, start, end in _best_pieces(lattice.starts[edges] - first, lattice.ends[edges] - first, scores):
        is_open = typed.letters[end - 1 : end] == UNREAD
        text = None if is_open else typed.letters[start:end] or " " * int(like_a_space[at] and typed.breaks[end])
        fitted.append(_Fitted(int(edges[at]), text, bool(typed.breaks[start]) if 0 < start < end else None))
    return fitted


def with_words_fitted(
    lattice: Lattice, labels: tuple[Label, ...], likeness: Likeness, clock: Clock
) -> tuple[Lattice, TypedWords]:
    """The likeliest path runs through the fitted glyphs, and no other edge shares their ink. A later label holds."""
    said, word_gaps = TypedWords(), lattice.word_gaps.copy()
    for number, label in enumerate(labels):
        if label.words is None:
            continue
        path, typed = lattice.likeliest, _Typed.of(label.words)
        if clock.out_of_time():
            said.faults[number] = "was not reached before the deadline"
        elif not len(run := path[places := _run_in(label, [lattice.glyphs[edge] for edge in path])]):
            said.faults[number] = NO_GLYPH
        elif typed.letters == UNREAD:
            said.covered.update(lattice.glyphs[edge] for edge in run)
        elif len(run) > _TUNING.most_glyphs:
            said.faults[number] = f"holds over {_TUNING.most_glyphs} glyphs, and was not used"
        elif not (fitted := _fitted(lattice, run, typed, likeness)):
            said.faults[number] = "holds too few glyphs for its words, and was not used"
        else:
            lattice = replace(
                lattice, likeliest=np.r_[path[: places.start], [f.edge for f in fitted], path[places.stop :]]
            )
            for edge, text, gap_before in fitted:
                said.covered.add(lattice.glyphs[edge])
                if text is not None:
                    said.labels[lattice.glyphs[edge]] = replace(label, words=None, text=text)
                if gap_before is not None and word_gaps.any():  # a cipher without gaps gets none
                    word_gaps[lattice.starts[edge]] = gap_before
    if not (fixed := [edge for edge in lattice.likeliest.tolist() if lattice.glyphs[edge] in said.labels]):
        return lattice, said
    kept = np.union1d(np.flatnonzero(~lattice.touching(fixed)), fixed)
    return replace(lattice, word_gaps=word_gaps).only(kept), said
