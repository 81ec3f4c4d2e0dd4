"""A corpus's words and their counts, as stored beside its 5-grams. A model built before there were any has none."""

import lzma
import os
import zipfile
from collections import Counter
from pathlib import Path

import numpy as np

from ..errors import UnreadableInput

_WORDS, _COUNTS = "words/spellings", "words/counts"
_MOST_WORDS = 90_000  # the commonest; under 200 kB
_LONGEST = 24
_STEPS_PER_NAT = 8  # counts are stored as logarithms, a byte each
_MOST_BYTES = (_LONGEST * 4 + 2) * _MOST_WORDS


def lexicon_entries(folded: str) -> dict[str, bytes]:
    """The words are sorted, and each gives the length of what it shares with the one before, then the rest."""
    counts = Counter(word for word in folded.split() if len(word) <= _LONGEST)
    words = sorted(sorted(counts, key=lambda word: (-counts[word], len(word)))[:_MOST_WORDS])
    shared = [len(os.path.commonprefix(pair)) for pair in zip(["", *words], words, strict=False)]
    spellings = "".join(f"{chr(ord('A') + length)}{word[length:]} " for length, word in zip(shared, words, strict=True))
    steps = np.rint(_STEPS_PER_NAT * np.log([counts[word] for word in words])).clip(0, 255).astype(np.uint8)
    return {_WORDS: lzma.compress(spellings.encode()), _COUNTS: lzma.compress(steps.tobytes())}


def read_lexicon(path: Path) -> tuple[list[str], np.ndarray]:
    """The sorted words, and their counts (words,)."""
    try:
        with zipfile.ZipFile(path) as archive:
            if _WORDS not in archive.namelist():
                return [], np.zeros(0)
            spellings, steps = (
                lzma.LZMADecompressor().decompress(archive.read(n), _MOST_BYTES) for n in (_WORDS, _COUNTS)
            )
        words, word = [], ""
        for entry in spellings.decode().split():
            words.append(word := word[: ord(entry[0]) - ord("A")] + entry[1:])
        return words, np.exp(np.frombuffer(steps, np.uint8).reshape(len(words)) / _STEPS_PER_NAT)
    except (zipfile.BadZipFile, lzma.LZMAError, KeyError, ValueError) as error:
        raise UnreadableInput(f"The words of the language model {path.name} are damaged. Build it again.") from error
