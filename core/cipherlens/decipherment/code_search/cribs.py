"""A phrase that is known to occur: as a start for the search, and to name the rare codes in it."""

import numpy as np
from rapidfuzz import fuzz
from rapidfuzz.distance import Levenshtein

from ...language.ngrams import NgramModel
from ..cipher import JOINED, Cipher
from ..key_search.cribs import crib_placements
from .codebook import Codebook
from .reading import CodeReading

# All by hand.
_PLACES = 16  # that are tried
_RARE = 8  # uses; a code with more is not overruled, since the crib may be spelt otherwise
_LONGEST = 14  # letters that one code may stand for
_NAMING, _CHANGING = 0.5, 1.0  # in edits: to give an unknown code some letters, and to give a rare one others
_MOST_EDITS = 0.3  # a letter of the crib, for it to count as found


def crib_starts(book: Codebook, crib: str, model: NgramModel) -> list[dict[int, int]]:
    """For each of the likeliest places, the letter of each code there. This supposes one letter a code."""
    cipher = Cipher(book.tokens, np.full(len(book.tokens), JOINED), len(book) + 1)
    return [
        {code: model.alphabet.letters.index(belief.text or "") for code, belief in placed.beliefs.items()}
        for placed in crib_placements(cipher, crib, model, _PLACES)
        if len(book) not in placed.beliefs
    ]


def _shared_out(crib: str, texts: list[str], renaming: list[float]) -> tuple[float, dict[int, str]]:
    """The fewest edits that make some run of `texts` spell the crib, and the texts that are replaced whole, each at
    its `renaming` cost. Nothing bounds the first and the last, so those keep their lengths."""
    best: list[tuple[float, dict[int, str]]] = [(float(done), {}) for done in range(len(crib) + 1)]
    found = best[-1]
    for place, (text, cost) in enumerate(zip(texts, renaming, strict=True)):
        before, best = best, [(0.0, {})]
        for end in range(1, len(crib) + 1):
            ways = []
            for start in range(max(0, end - _LONGEST), end + 1):
                (edits, renamed), letters = before[start], crib[start:end]
                ways.append((edits + Levenshtein.distance(text, letters), renamed))
                if letters and (len(letters) == len(text) or (start > 0 and end < len(crib))):
                    stretch = 0.01 * len(letters) if cost == _NAMING else 0.3 * abs(len(letters) - len(text))
                    ways.append((edits + cost + stretch - 0.02, renamed | {place: letters}))
            best.append(min(ways, key=lambda way: way[0]))
        found = min(found, best[-1], key=lambda way: way[0])
    return found


def crib_meanings(reading: CodeReading, crib: str) -> dict[str, str]:
    """By name, what the crib makes of the rare and the unknown codes in the place where it nearly stands."""
    book, vocabulary = reading.book, reading.vocabulary
    fold = vocabulary.model.alphabet.fold
    wanted = fold(crib).replace(" ", "")
    meant = [fold(vocabulary.texts[unit] or "").replace(" ", "") for unit in reading.key]
    renaming = np.where(np.r_[reading.free & (book.counts < _RARE), False], _CHANGING, np.inf)
    renaming[:-1][reading.free & (reading.key[:-1] == vocabulary.unknown)] = _NAMING
    texts = [meant[code] for code in book.tokens]
    if not wanted or not (near := fuzz.partial_ratio_alignment(wanted, "".join(texts), score_cutoff=50)):
        return {}
    reach = len(wanted) // 2
    first, end = np.searchsorted(np.cumsum(list(map(len, texts))), [near.dest_start - reach, near.dest_end + reach])
    codes = book.tokens[first : end + 1]
    edits, renamed = _shared_out(wanted, texts[first : end + 1], renaming[codes].tolist())
    return {book.names[codes[at]]: text for at, text in renamed.items()} if edits < _MOST_EDITS * len(wanted) else {}
