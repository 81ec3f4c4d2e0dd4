"""What speaks for or against each meaning of a symbol, before the language is asked."""

import numpy as np

from ..cipher import JOINED, Cipher, Spacing
from ..reading import commonest_synonyms
from ..solution import standing_alone
from ..units import MULTIGRAPH, NATS_PER_SYMBOL, Units


class _Tuning:
    """In nats unless said, and all by hand."""

    word_guess: float = 4.0  # each use, against reading a symbol that stands alone as a multigraph
    inner_space: float = 3.0  # each use, against reading a symbol inside a word as a space
    stop_as_letter: float = 2.5  # each use and once more, against letters for a point that only ends words
    mostly_final: float = 0.85  # share of its uses
    homophone: float = 6.0  # against sharing a letter, where the frequent symbols do not
    frequent: int = 3  # uses
    sure_multigraph: int = 10  # uses; an alphabet with one probably has more
    most_homophones: float = 0.22  # share of those symbols' glyphs; bad cuts give up to 0.2, and homophones from 0.3


_TUNING = _Tuning()


def priors_for(cipher: Cipher, units: Units, spacing: Spacing, key: np.ndarray, searching: bool) -> np.ndarray:
    """(symbols, units): nats against each meaning, before the text is looked at."""
    priors = np.tile(units.surprise + NATS_PER_SYMBOL, (cipher.kinds, 1))
    if searching:  # five letters of context cannot tell a comma from "and", or a word sign from "the"
        guesses = np.outer(standing_alone(cipher, units, spacing, key) * cipher.counts, units.kinds == MULTIGRAPH)
        priors += _TUNING.word_guess * guesses
    if searching and spacing is Spacing.GAPS:  # where words are set apart, punctuation stands at their ends
        inside = (cipher.breaks == JOINED) & np.r_[cipher.breaks[1:] == JOINED, False]
        priors[:, units.number(" ")] += _TUNING.inner_space * np.bincount(cipher.symbols, inside, cipher.kinds)
    if searching and spacing is Spacing.GAPS and cipher.points is not None:
        final = np.bincount(cipher.symbols, np.r_[cipher.breaks[1:] != JOINED, True], cipher.kinds)
        stops = cipher.points & (final >= _TUNING.mostly_final * cipher.counts)
        spelling = (units.kinds <= MULTIGRAPH) & (np.arange(len(units.texts)) != units.number(" "))
        priors += np.outer(stops * (cipher.counts + 1), _TUNING.stop_as_letter * spelling)
    for symbol, belief in cipher.beliefs.items():
        priors[symbol] += belief.nats
        priors[symbol, units.number(belief.text)] = 0 if belief.pinned else max(0, NATS_PER_SYMBOL - belief.nats)
    return priors


def homophone_nats(cipher: Cipher, units: Units, key: np.ndarray) -> float:
    """Where most glyphs are of the one symbol that their letter has, the other symbols probably have their own too.

    The language alone would rather read "come" than "code", and give the rare d to m. Glyphs are counted and not
    symbols, since bad cuts and clear words make many small clusters.
    """
    if cipher.kinship is None or cipher.script:  # ordinary writing has capitals
        return 0.0
    frequent = np.flatnonzero((cipher.counts >= _TUNING.frequent) & (key < units.model.alphabet.space))
    counts, commonest = cipher.counts[frequent], commonest_synonyms(key, cipher.counts)[frequent]
    unlike = (commonest != frequent) & (cipher.kinship[frequent, commonest] == 0)
    return _TUNING.homophone * bool(counts[unlike].sum() <= _TUNING.most_homophones * counts.sum())


def sharing_costs(cipher: Cipher, units: Units, spacing: Spacing, key: np.ndarray) -> np.ndarray:
    """(symbols, units): those nats, for each letter that a more frequent symbol has, for a null and a first multigraph.

    Where it has a symbol, the space is such a letter too, or a rare "ing" would sooner be that. Points are punctuation.
    """
    most_uses, space = np.zeros(len(units.texts), int), units.number(" ")
    np.maximum.at(most_uses, key, cipher.counts)
    multigraphs = units.kinds == MULTIGRAPH
    has_multigraph = most_uses[multigraphs].max(initial=0) >= _TUNING.sure_multigraph
    most_uses[units.model.size if spacing is Spacing.SYMBOLS else space :] = 0
    unexpected = (most_uses > cipher.counts[:, None]) | (multigraphs & ~has_multigraph)
    if cipher.points is not None:
        unexpected[cipher.points, space] = False
        unexpected[~cipher.points, units.number("")] = True
    return np.asarray(homophone_nats(cipher, units, key) * unexpected)
