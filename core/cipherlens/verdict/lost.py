"""Writing that went into a reading and gave no text. The rest may be fluent, but the whole is not solved."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..features.stretches import stretches

# By hand: what a glyph says for its passage being lost, and the cost of such a passage's start or end.
_UNREAD_NATS, _IDLE_NATS, _LETTER_NATS, _SWITCH_NATS = 1.0, 0.5, -1.0, 7.0
_RARITY_WEIGHT = 1.5  # so that a rare letter outweighs the vowel that the language gives it, as in "quzu"
_WORTH_A_WARNING = 20  # glyphs


@dataclass(frozen=True)
class Lost:
    glyphs: np.ndarray  # (glyphs,) whether each is in a passage that is mostly unread, silent, repeats or rare letters
    share: float  # of the ink, that such passages hold
    unread_share: float  # of the ink, in unread glyphs anywhere

    def warnings(self, pages: list[int]) -> tuple[str, ...]:
        return tuple(
            f"Photo {page + 1}: about {count} glyphs are in passages that could not be read. "
            "They may be damaged, out of focus or in another cipher."
            for page, count in enumerate(np.bincount(pages, self.glyphs).astype(int).tolist())
            if count >= _WORTH_A_WARNING
        )


def _repeats(texts: list[str | None]) -> np.ndarray:
    """Smears all look alike, and the language takes them for a numeral such as xxx."""
    repeats = np.zeros(len(texts), bool)
    for before, at in pairwise(at for at, text in enumerate(texts) if text):
        repeats[at] = texts[at] == texts[before]
    return repeats


def lost_writing(texts: list[str | None], ink: np.ndarray, rarities: np.ndarray | float = 0.0) -> Lost:
    """Glyphs count by their `ink` (glyphs,), since specks are many and a smear is cut into few.

    `rarities` are those of `foreign_runs.rarities`: the search gives such letters to ink that is no symbol.
    """
    unread, silent = np.array([text is None for text in texts]), np.array([text == "" for text in texts])
    nats = np.select([unread, silent | _repeats(texts)], [_UNREAD_NATS, _IDLE_NATS], _LETTER_NATS)
    lost = stretches(np.maximum(nats, _LETTER_NATS + _RARITY_WEIGHT * rarities), np.full(len(nats), _SWITCH_NATS))
    return Lost(lost, float(np.average(lost, weights=ink)), float(np.average(unread, weights=ink)))
