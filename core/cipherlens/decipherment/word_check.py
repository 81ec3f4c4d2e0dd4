"""A last look at a reading, word by word. Five letters of context cannot tell "gataille" from "bataille".

Words decide only where the ink leaves a choice: for a rare symbol, for a glyph that is like no other, and for a
symbol that a glyph resembles at least as much as its own. Where the 5-grams have overruled clear ink, a word
that is merely unusual is put back. Writing that no word bears out is left unread.
"""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ..features.looks import Looks
from ..features.transcriber import Grouping
from ..language.catalogue import load_words
from ..numerics import xlogy
from .cipher import Belief
from .draft import Draft
from .foreign_runs import Wording, foreign_runs, rarities
from .key_search.priors import homophone_nats
from .reading import Reading
from .units import surprises


class _Tuning:
    """In nats unless said, and all by hand."""

    rare: int = 6  # uses, up to which a symbol's letter is reconsidered
    letters: int = 5  # tried for it: those that the 5-grams like best, and twice as many in spaced text
    hopeless: float = 10.0  # a letter that loses this much by the 5-grams is not tried
    word_weight: float = 0.7  # beside the 5-grams, which have the rest
    sharing: float = 0.4  # weight of the channel's cost for giving a letter one more symbol
    margin: float = 1.0  # by which a change must win
    shortest: int = 3  # letters of the word that it must complete
    poor_fit: float = 1.0  # over an outlier's; such a glyph may be any letter
    own_symbol: float = 2.0  # against making a new symbol for it
    plain_gain: float = 6.0  # from which its word need not be listed, since the writer may have misspelt it
    clear_ink: float = 2.5  # by which a symbol must fit better, for the ink to be clear
    most_pull: float = 2.5  # of a common word against a rarer one that is listed
    pull_share: float = 0.5  # of its pull that counts against an unlisted one that can be pronounced
    unpronounceable: float = 7.0  # by which the 5-grams prefer the other reading
    most_trials: int = 4000  # of a letter in one place, which bounds the time


_TUNING = _Tuning()


class _Check:
    def __init__(
        self, reading: Reading, row_starts: np.ndarray, fixed: Collection[int], beliefs: dict[int, Belief]
    ) -> None:
        self.units, self.beliefs = reading.units, beliefs
        self.draft = Draft(reading, row_starts, load_words(self.units.model.alphabet.code))
        self.labels, self.key = reading.grouping.labels.copy(), reading.key.copy()
        self.free = ~np.isin(reading.grouping.path, list(fixed))
        self.free &= ~np.isin(self.labels, [symbol for symbol, belief in self.beliefs.items() if belief.locked])
        self.letters = self.units.model.alphabet.space  # the first so many units
        self.homophone_nats = homophone_nats(reading.by_shape.cipher, self.units, reading.by_shape.key)

    def _gain(self, places: list[int], unit: int, by_letters: float) -> tuple[float, bool]:
        """Nats gained by the change, of which the 5-grams see `by_letters`, and whether it completes a word."""
        by_words, completed = self.draft.word_gain(places, unit, _TUNING.shortest)
        return _TUNING.word_weight * by_words + (1 - _TUNING.word_weight) * by_letters, completed

    def _best_letter(self, places: list[int], handicap: float, whole_symbol: bool = True) -> int | None:
        now, count = self.draft.glyph_units[places[0]], len(places)
        if self.draft.trials > _TUNING.most_trials or not any(map(self.draft.is_doubtful, places)):
            return None
        others = np.bincount(np.delete(self.draft.glyph_units, places), minlength=len(self.units.texts))
        sharing = _TUNING.sharing * (
            xlogy(others + count, others + count) - xlogy(others, others) - xlogy(count, count)
        )
        sharing += self.homophone_nats * (others > 0) * whole_symbol
        sharing -= sharing[now] if now < self.letters else 0
        by_letters = self.draft.letter_gains(places, range(self.letters))
        promise = by_letters - sharing[: self.letters]
        best, most = None, _TUNING.margin + handicap
        for letter in np.argsort(-promise, kind="stable")[: _TUNING.letters * (1 + self.draft.spaced)].tolist():
            if letter == now or by_letters[letter] < -_TUNING.hopeless:
                continue
            gain, completed = self._gain(places, letter, by_letters[letter])
            is_plain = not whole_symbol and gain - sharing[letter] > _TUNING.plain_gain
            if (completed or is_plain) and gain - sharing[letter] > most:
                best, most = letter, gain - sharing[letter]
        return best

    def _is_letter_or_unread(self, unit: int) -> bool:
        return unit < self.letters or self.units.texts[unit] is None

    def rare_symbols(self) -> None:
        counts = np.bincount(self.labels)
        for symbol in np.argsort(counts, kind="stable").tolist():
            if 0 < counts[symbol] <= _TUNING.rare and self._is_letter_or_unread(self.key[symbol]):
                places = np.flatnonzero(self.labels == symbol).tolist()
                belief = self.beliefs.get(symbol)
                if (
                    self.free[places].all()
                    and (letter := self._best_letter(places, belief.nats if belief else 0)) is not None
                ):
                    self.key[symbol] = letter
                    self.draft.change(places, letter)

    def _move(self, place: int, symbol: int) -> None:
        self.labels[place] = symbol
        self.draft.change([place], self.key[symbol])

    def single_glyphs(self, looks: Looks, movable: np.ndarray) -> None:
        counts, key, read = np.bincount(self.labels), self.key[: looks.scores.shape[1]], self.draft.glyph_units
        same = key == read[:, None]
        own = looks.scores.max(axis=1, where=same, initial=looks.outlier)
        rivals = np.where(same | (key >= self.letters), -np.inf, looks.scores)
        leads, odd = rivals.max(axis=1) - own, (own < looks.outlier + _TUNING.poor_fit) & (counts[self.labels] > 1)
        for place in np.flatnonzero(self.free & movable & (read < self.letters) & ((leads >= 0) | odd)).tolist():
            if leads[place] >= 0 and self._should_move(place, rival := int(rivals[place].argmax()), leads[place]):
                self._move(place, rival)
            elif odd[place]:
                self._read_by_itself(place)

    def leave_foreign_runs_unread(self, looks: Looks, movable: np.ndarray, spaces: np.ndarray) -> None:
        read = self.draft.glyph_units
        wording = Wording(
            self.draft.listed_word_lengths(), surprises(self.units, read, spaces), rarities(self.units, read)
        )
        runs = foreign_runs(looks, self.labels, wording, list(self.beliefs))
        if places := np.flatnonzero(runs & self.free & movable).tolist():
            self.key = np.append(self.key, self.units.number(None))
            self.labels[places] = len(self.key) - 1
            self.draft.change(places, self.key[-1])

    def _read_by_itself(self, place: int) -> None:
        if (letter := self._best_letter([place], _TUNING.own_symbol, whole_symbol=False)) is not None:
            self.key = np.append(self.key, letter)
            self._move(place, len(self.key) - 1)

    def _should_move(self, place: int, symbol: int, lead: float) -> bool:
        """`lead` is the nats by which the glyph looks more like this symbol than like its present letter."""
        if self.draft.trials > _TUNING.most_trials or (lead < _TUNING.clear_ink and not self.draft.is_doubtful(place)):
            return False
        by_letters = self.draft.letter_gains([place], [self.key[symbol]])[0]
        gain, completed = self._gain([place], self.key[symbol], by_letters)
        if lead < _TUNING.clear_ink:
            return completed and gain + lead > _TUNING.margin
        if completed and self.draft.spaced:  # unspaced letters nearly always hold some word
            gain = max(gain, -_TUNING.most_pull)
        elif -by_letters < _TUNING.unpronounceable:
            gain = max(gain, _TUNING.pull_share * gain)
        return gain + lead > 0


def checked_by_words(
    reading: Reading,
    row_starts: np.ndarray,
    looks: Looks | None = None,
    fixed: Collection[int] = (),
    staying: Collection[int] = (),
    beliefs: dict[int, Belief] | None = None,
) -> Reading:
    """`row_starts` is (glyphs,). The `fixed` edges keep their text, and the `staying` ones their cluster.

    `beliefs` are by the reading's clusters, and are needed where those are not the ones that were drawn by shape.
    """
    counts = np.bincount(reading.grouping.labels)
    has_choices = looks or counts[counts > 0].min() <= _TUNING.rare
    if not (has_choices and load_words(reading.units.model.alphabet.code).listed):
        return reading
    check = _Check(reading, row_starts, fixed, reading.by_shape.cipher.beliefs if beliefs is None else beliefs)
    check.rare_symbols()
    if looks:
        check.draft.learn_spelling()  # not before, or a symbol's wrong letter would pass for a habit
        check.single_glyphs(looks, movable := ~np.isin(reading.grouping.path, list(staying)))
        check.leave_foreign_runs_unread(looks, movable, reading.spaces)
    changed = check.draft.glyph_units != reading.glyph_units
    return replace(
        reading,
        grouping=Grouping(reading.grouping.path, check.labels),
        key=check.key,
        glyph_units=check.draft.glyph_units,
        spaces=check.draft.spaces(reading.spaces, changed),
        posterior=np.where(changed, np.minimum(reading.posterior, 0.8), reading.posterior),
    )
