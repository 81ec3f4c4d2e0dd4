"""Tell a page's cipher from the clear writing, captions and notes among it.

Two signs must agree: the networks take the ink for ordinary writing, and its glyphs are not the cipher's symbols.
Ordinary writing with no cipher beside it is read as cipher, since a plain alphabet may be a substitution too.
"""

from itertools import groupby, pairwise

import numpy as np

from ..numerics import numbered_runs
from ..segmentation.glyph import Glyph
from ..segmentation.lattice import Lattice
from .gaussians import squared_distances
from .shortlist import Embedded
from .stretches import stretches
from .symbol_model import Examples

CIPHER, CLEAR, OTHER, DRAWING, BLURRED, FACING = range(6)


class _Tuning:
    """By hand, watching real ciphers, real book hands and composed letters."""

    most_nats: float = 1.5  # that one glyph's script odds count for, and as much its being unlike every symbol
    more_foreign: float = 0.35  # share of foreign glyphs that clear writing has beyond the cipher's own
    switch_nats: float = 6.0  # for cipher and clear to meet within a word
    switch_at_gap_nats: float = 2.5
    sure_script: float = 0.5  # mean log odds of a stretch, under which only its foreign glyphs speak for clear writing
    script_spread: float = 1.5  # of one glyph's odds; over the root of its length, a stretch's mean needs so much more
    most_doubtful: float = 0.2  # glyphs in such stretches for each of cipher, up to which they stay with it
    most_foreign_miscut: float = 0.95  # share of its glyphs, from which such a stretch is not taken for miscut cipher
    fewest_glyphs: int = 40  # of cipher among clear writing, or its share must be as large as the next
    ample_glyphs: int = 150
    least_share: float = 0.15
    fewest_with_key: int = 8
    foreign_times: float = 2.5  # a glyph is foreign at so many times the cipher's usual squared distance to a like
    foreign_range: tuple[float, float] = (0.15, 0.5)  # but within these bounds
    most_foreign_aside: float = 0.4  # share of its glyphs, for a row that stands aside to be cipher
    more_foreign_aside: float = 0.15  # or so much more than the body has
    most_foreign_row: float = 0.75  # and for any other row
    most_foreign_passage: float = 0.88  # and for a whole passage, whose glyphs' likes are sought in other rows
    most_foreign_body: float = 0.2  # share of all the body's glyphs, beyond which none of its rows is doubted
    shortest_row: int = 6  # glyphs, for that to tell
    even_rows: tuple[int, float] = (4, 0.15)  # so many rows whose lengths differ by this share are no drawing
    inbred: float = 0.5  # log of how much nearer an ornament's glyphs are to each other than to other rows'
    more_script: float = 1.0  # log odds beyond the cipher's own, for foreign rows to be clear rather than other
    least_script: tuple[float, float] = (-1.5, 0.0)  # but within these bounds
    compared: int = 1500  # cipher glyphs that each glyph is compared with, at most


_TUNING = _Tuning()
_FAR = 9.0  # a squared distance that no two glyphs reach


def _foreignness(vectors: np.ndarray, cipher: np.ndarray, examples: Examples, groups: np.ndarray) -> np.ndarray:
    """(glyphs,): log of each one's distance to its likes in the cipher, over that from which it is foreign.

    A glyph's likes are sought outside its own group (glyphs,).
    """
    own = np.flatnonzero(cipher)
    own = own[:: 1 + len(own) // _TUNING.compared]
    references = np.vstack([vectors[own], examples.vectors.reshape(-1, vectors.shape[1])])
    their_groups = np.pad(groups[own], (0, len(examples.labels)), constant_values=-1)
    # The third nearest, so that a few clear letters taken for cipher do not vouch for all the others.
    rank, distances = 2 if len(references) > _TUNING.ample_glyphs else 0, np.zeros(len(vectors))
    for block in np.array_split(np.arange(len(vectors)), 1 + len(vectors) // 2048):
        to_all = np.where(groups[block, None] == their_groups, _FAR, squared_distances(vectors[block], references))
        distances[block] = np.partition(to_all, rank)[:, rank]
    limit = np.clip(_TUNING.foreign_times * np.median(distances[cipher]), *_TUNING.foreign_range)
    return np.asarray(np.log(distances / limit + 1e-3))


def _is_enough(cipher: np.ndarray, examples: Examples) -> bool:
    """Less is a heading in capitals or a row of numerals, on a page that is otherwise in one hand."""
    count = int(cipher.sum())
    if examples.symbols:
        return count >= _TUNING.fewest_with_key
    return count >= _TUNING.ample_glyphs or (count >= _TUNING.fewest_glyphs and cipher.mean() >= _TUNING.least_share)


def _stands_apart(clear: np.ndarray, foreign: np.ndarray) -> bool:
    """If the clear writing is made of the cipher's own symbols, the networks only wavered over one hand."""
    return bool(np.mean(foreign[clear] > 0) - np.mean(foreign[~clear] > 0) > _TUNING.more_foreign)


def _without_doubtful(clear: np.ndarray, script: np.ndarray, foreign: np.ndarray) -> np.ndarray:
    """Miscut cipher looks foreign too. A little of it cannot mislead the search, which may yet read it.

    Where much is doubtful, only the stretches that hold some of the cipher's symbols stay with it.
    """
    numbers = numbered_runs(clear)
    lengths, little = np.bincount(numbers).clip(1), _TUNING.most_doubtful * np.sum(~clear)
    leads = (np.bincount(numbers, script - _TUNING.sure_script) / np.sqrt(lengths))[numbers]
    if np.sum(doubtful := clear & (leads < 0)) < little:
        return clear & (leads > _TUNING.script_spread)
    miscut = doubtful & ((np.bincount(numbers, foreign > 0) / lengths)[numbers] < _TUNING.most_foreign_miscut)
    return clear & ~miscut if miscut.sum() < little else clear


def _clear_in_body(vectors: np.ndarray, script: np.ndarray, switch: np.ndarray, examples: Examples) -> np.ndarray:
    """The script odds draw the first borders, and the cipher's symbols then move them."""
    looks, none = (0.6 * script).clip(-_TUNING.most_nats, _TUNING.most_nats), np.zeros(len(script), bool)
    clear = stretches(looks, switch)
    for last in (False, False, True):
        if not np.any(looks > 0) or not _is_enough(~clear, examples):
            return none
        foreign = _foreignness(vectors, ~clear, examples, np.arange(len(vectors)))
        # In a rough hand, or among many homophones, most of the cipher's own glyphs have no close likes either.
        foreign -= max(np.median(foreign[~clear]), 0)
        if clear.any() and not _stands_apart(clear, foreign):
            return none
        if not last:
            clear = stretches(looks + (2 * foreign).clip(-_TUNING.most_nats, _TUNING.most_nats), switch)
    return _without_doubtful(clear, script, foreign)


def _may_be_heading(row: np.ndarray, body: np.ndarray, script: np.ndarray) -> bool:
    """On a page of ordinary writing, capitals and bold letters are foreign, but of the same text."""
    return bool(min(script[row].mean(), script[body].mean()) > 0)


def _most_foreign(row: np.ndarray, foreign: np.ndarray, body: np.ndarray, script: np.ndarray) -> float:
    """The share of its glyphs that may be foreign, for a row to be cipher."""
    if not body[row].any():
        aside = max(_TUNING.most_foreign_aside, float(foreign[body].mean()) + _TUNING.more_foreign_aside)
        return _TUNING.most_foreign_row if _may_be_heading(row, body, script) else min(aside, _TUNING.most_foreign_row)
    # In a short text, most glyphs have no likes.
    tells = len(row) >= _TUNING.shortest_row and foreign[body].mean() < _TUNING.most_foreign_body
    return _TUNING.most_foreign_row if tells else 1.0


def _in_stray_passage(glyphs: list[Glyph], foreign: np.ndarray, body: np.ndarray) -> np.ndarray:
    """(glyphs,) Beside writing whose glyphs recur, a passage in which nothing recurs is a drawing or a label."""
    passages = np.unique([(g.page, g.source.place.passage) for g in glyphs], axis=0, return_inverse=True)[1].ravel()
    sizes = np.bincount(passages, body)
    shares = np.bincount(passages, foreign & body) / sizes.clip(1)
    has_writing = np.any((sizes >= _TUNING.fewest_glyphs) & (shares < _TUNING.most_foreign_aside))
    stray = has_writing & (sizes >= 2 * _TUNING.shortest_row) & (shares > _TUNING.most_foreign_passage)
    return np.asarray(stray[passages])


def _foreign_rows(
    glyphs: list[Glyph], likeliest: Embedded, body: np.ndarray, examples: Examples
) -> tuple[list[np.ndarray], np.ndarray]:
    """The glyphs of each, and (glyphs,) whether they are in a stray passage."""
    numbers = np.cumsum([0] + [glyph.source is not before.source for before, glyph in pairwise(glyphs)])
    anywhere = _foreignness(likeliest.vectors, body, examples, np.arange(len(glyphs)))
    elsewhere = _foreignness(likeliest.vectors, body, examples, numbers)

    def is_ornament(row: np.ndarray) -> bool:
        """Its glyphs are much more like each other than like any in another row."""
        minor = _TUNING.shortest_row <= len(row) < _TUNING.least_share * body.sum()
        if not minor or _may_be_heading(row, body, likeliest.script):
            return False
        return bool(np.median(elsewhere[row]) > 0 and np.median(elsewhere[row] - anywhere[row]) > _TUNING.inbred)

    foreign, rows = anywhere > 0, np.split(np.arange(len(glyphs)), np.flatnonzero(np.diff(numbers)) + 1)

    def is_foreign(row: np.ndarray) -> bool:
        return bool(foreign[row].mean() > _most_foreign(row, foreign, body, likeliest.script))

    stray = _in_stray_passage(glyphs, elsewhere > 0, body)
    return [row for row in rows if stray[row[0]] or is_ornament(row) or is_foreign(row)], stray


def _kind_of_stray(rows: list[np.ndarray]) -> int:
    """Even rows are writing. A long run of them is the cipher in another state: blotted, or badly photographed."""
    lengths, (fewest, spread) = np.array([len(row) for row in rows]), _TUNING.even_rows
    if len(rows) < fewest or np.median(np.abs(lengths / np.median(lengths) - 1)) > spread:
        return DRAWING
    return CIPHER if lengths.sum() >= _TUNING.ample_glyphs else OTHER


def writing_kinds(lattice: Lattice, likeliest: Embedded, examples: Examples) -> np.ndarray:
    """CIPHER, CLEAR, OTHER or DRAWING for each of the likeliest glyphs."""
    glyphs, cuts = [lattice.glyphs[index] for index in lattice.likeliest], lattice.starts[lattice.likeliest]
    vectors, script, aside = likeliest.vectors, likeliest.script, np.array([g.source.place.aside for g in glyphs])
    kinds, body = np.full(len(glyphs), CIPHER), ~aside | aside.all()
    gaps = np.maximum(lattice.word_gaps[cuts], lattice.row_starts[cuts])
    switch = _TUNING.switch_nats + gaps * (_TUNING.switch_at_gap_nats - _TUNING.switch_nats)
    kinds[body] = np.where(_clear_in_body(vectors[body], script[body], switch[body], examples), CLEAR, CIPHER)
    body &= kinds == CIPHER
    rows, stray = _foreign_rows(glyphs, likeliest, body, examples)
    rows = [row for row in rows if np.all(kinds[row] == CIPHER)]
    # Small writing leaves the networks unsure, so rows that stand aside also vouch for one another.
    least_script = np.clip(script[body].mean() + _TUNING.more_script, *_TUNING.least_script)
    pooled = [odds for row in rows if aside[row[0]] for odds in script[row]]
    script = np.where(aside, np.maximum(script, np.mean(pooled)), script) if pooled else script
    for _, passage in groupby(rows, lambda row: (glyphs[row[0]].page, glyphs[row[0]].source.place.passage)):
        own = np.concatenate(own_rows := list(passage))
        unless_clear = _kind_of_stray(own_rows) if stray[own[0]] else OTHER
        kinds[own] = CLEAR if script[own].mean() > least_script else unless_clear
    return kinds
