"""A reading as words, which tells cheaply what changing a few glyphs would gain."""

from collections.abc import Sequence

import numpy as np

from ..key import REPEAT
from ..language.spelling import adapted
from ..language.words import NO_END, SURE_END, WordModel, phrase_costs
from .reading import Reading

_UNREAD_NATS = 4.0  # for a glyph that is left unread; by hand
_DOUBTFUL_NATS = 2.6  # a letter, from which a listed word in unspaced text may be a chance fragment; by hand
_UNLISTED_LOSS = 4.0  # nats, at most, for changing a word that is unlisted and so may be misread anyway; by hand
_STEM = 6  # letters, at least
_CONTEXT = 4  # glyphs on either side that the 5-grams see


class Draft:
    def __init__(self, reading: Reading, row_starts: np.ndarray, model: WordModel) -> None:
        self.model, self.glyph_units, self.trials = model, reading.glyph_units.copy(), 0
        self._ngrams, self.spaced, fold = reading.units.model, reading.units.model.spaced, model.letters.alphabet.fold
        texts = reading.units.texts
        self._unread = [text is None for text in texts]
        # What is no letter parts two words, except a null.
        self._spellings = [" " if text in (None, " ") else "" if text == REPEAT else fold(text or "") for text in texts]
        self._row_starts = row_starts
        unmarked = NO_END if self.spaced else 0.0
        self._before = np.where(row_starts, 0.0, np.where(reading.spaces, SURE_END, unmarked)).tolist()  # (glyphs,)
        self._starts = np.zeros(len(row_starts) + 1, bool)  # whether a word starts at each glyph
        self._starts[-1] = True
        self._words = [""] * len(row_starts)  # the word that each glyph is in
        self._costs: dict[tuple[int, int], float] = {}  # of windows, as they now read
        self._redivide(0, len(row_starts))

    def _divided(self, first: int, end: int, changes: dict[int, int]) -> tuple[float, list[tuple[str, int, int]]]:
        """The cost of these glyphs, and each word with its first and last glyph."""
        letters, breaks, owners, cost, parting = "", [], [], 0.0, 0.0
        for place, own in enumerate(self.glyph_units[first:end].tolist(), first):
            unit, parting = changes.get(place, own), min(parting, self._before[place])
            cost += _UNREAD_NATS * self._unread[unit]
            for letter in self._spellings[unit]:
                if letter == " ":
                    parting = SURE_END
                else:
                    breaks.append(parting)
                    owners.append(place)
                    letters, parting = letters + letter, NO_END if self.spaced else 0.0
        if not letters:
            return cost, []
        nats, ends = self.model.divide(letters, [*breaks[1:], SURE_END])
        return cost + nats, [(letters[a:b], owners[a], owners[b - 1]) for a, b in zip([0, *ends], ends, strict=False)]

    def _redivide(self, first: int, end: int) -> None:
        self._starts[first:end], self._words[first:end] = False, [""] * (end - first)
        self._starts[first] = True
        for word, start, last in self._divided(first, end, {})[1]:
            self._starts[start], self._words[start : last + 1] = True, [word] * (last + 1 - start)

    def _windows(self, places: list[int]) -> list[tuple[int, int]]:
        """Each place's word and one on either side, with windows that overlap merged."""
        starts, windows = np.flatnonzero(self._starts), list[tuple[int, int]]()
        for word in np.searchsorted(starts, places, "right").tolist():
            first, end = int(starts[max(word - 2, 0)]), int(starts[min(word + 1, len(starts) - 1)])
            windows.append((windows.pop()[0] if windows and first < windows[-1][1] else first, end))
        return windows

    def is_doubtful(self, place: int) -> bool:
        word = self._words[place]
        if not self.model.knows(word):
            # A listed stem with another ending is an unusual word, not a misread one.
            in_stem = not self._starts[place + 1 : place + 3].any()
            return not (
                in_stem and any(len(stem) >= _STEM and stem in self.model.listed for stem in (word[:-1], word[:-2]))
            )
        chance = self.model.listed.get(word, 0) + self.model.own.get(word, 0)
        return not self.spaced and -np.log(chance) > _DOUBTFUL_NATS * len(word)

    def listed_word_lengths(self) -> np.ndarray:
        """(glyphs,): the letters of the word that each is in, or 0 if that is not listed."""
        return np.array([len(word) * (word in self.model.listed) for word in self._words])

    def word_gain(self, places: list[int], unit: int, shortest: int) -> tuple[float, bool]:
        """Nats gained by reading these glyphs as `unit`, and whether one is then in a known word of some length."""
        changes, gain, completed = dict.fromkeys(places, unit), 0.0, False
        self.trials += len(places)
        for window in self._windows(places):
            cost, words = self._divided(*window, changes)
            if window not in self._costs:
                self._costs[window] = self._divided(*window, {})[0]
            unlisted = not any(self.model.knows(self._words[p]) for p in places if window[0] <= p < window[1])
            gain += max(self._costs[window] - cost, -_UNLISTED_LOSS if unlisted else -np.inf)
            spans = [(first, last) for word, first, last in words if len(word) >= shortest and self.model.knows(word)]
            completed |= any(first <= place <= last for first, last in spans for place in places)
        return gain, completed

    def _letter_costs(self, place: int, units: list[int]) -> np.ndarray:
        """(units,) nats for the glyphs around `place`, with each of these units there."""
        first, end = max(place - _CONTEXT, 0), place + _CONTEXT + 1
        parts = [
            part
            for unit, before in zip(self.glyph_units[first:end].tolist(), self._before[first:end], strict=True)
            for part in (" " * (before == SURE_END), self._spellings[unit])
        ]
        left, right = "".join(parts[: 2 * (place - first) + 1]), "".join(parts[2 * (place - first) + 2 :])
        texts = [left + self._spellings[unit] + right for unit in units]
        texts = [" ".join(f"|{text}|".split())[1:-1] if self.spaced else text.replace(" ", "") for text in texts]
        return phrase_costs(self._ngrams, texts) + [_UNREAD_NATS * self._unread[unit] for unit in units]

    def letter_gains(self, places: list[int], units: Sequence[int]) -> np.ndarray:
        """(units,) by the 5-grams, for each of these units in turn."""
        costs = np.sum([self._letter_costs(place, [self.glyph_units[place], *units]) for place in places], axis=0)
        return np.asarray(costs[0] - costs[1:])

    def change(self, places: list[int], unit: int) -> None:
        self.glyph_units[places], self._costs = unit, {}
        for window in self._windows(places):
            self._redivide(*window)

    def learn_spelling(self) -> None:
        self._costs = {}
        self.model = adapted(self.model, [self._words[place] for place in np.flatnonzero(self._starts[:-1])])

    def spaces(self, before: np.ndarray, changed: np.ndarray) -> np.ndarray:
        """(glyphs,): as `before`, but the words decide at the row ends near a `changed` glyph."""
        near = np.convolve(changed, np.ones(2 * _CONTEXT + 1))[_CONTEXT:-_CONTEXT] > 0
        return np.where(self._row_starts & near & self.spaced, self._starts[:-1], before)
