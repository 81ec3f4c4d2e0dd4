"""Random ciphers with known answers, photographed or transcribed, readable or not."""

from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from cipherlens import Key, KeySymbol, Options
from cipherlens.language.catalogue import find_language

from .ciphers import Enciphered, Scramble, Spaces, encipher
from .library import Library
from .photos import encoded, photographed, scanned, write_pages
from .symbols import Symbol, random_symbols
from .writing import WORD_GAP, Hand, random_hand

NO_MODEL = "no model"  # the language is to be found, and its own model is withheld
_KINDS = {
    "readable": 0.68,
    "wrong language": 0.1,
    NO_MODEL: 0.06,
    "shuffled": 0.06,
    "vigenere": 0.06,
    "transposed": 0.04,
}
_SCRAMBLES: dict[str, Scramble] = {"shuffled": "shuffled", "vigenere": "vigenere", "transposed": "transposed"}
_SHORT = (20, 110)  # letters: few enough for a wrong key to spell real words
_NOTE = (25, 180)
_SPACES: tuple[Spaces, ...] = ("none", "none", "gaps", "gaps", "symbols")


@dataclass(frozen=True)
class Trial:
    source: list[bytes] | str  # photos, or a transcription
    options: Options
    plaintext: str
    language: str
    kind: str
    earlier: list[bytes] | None = None  # photos that are read first, for their key
    labels: int = 0  # glyphs that a user corrects after a first reading


@cache
def _folded(corpus: Path) -> str:
    return find_language(corpus.stem).fold(corpus.read_text("utf-8"))


def passage(corpus: Path, letters: int, rng: np.random.Generator) -> str:
    """Whole words, from a file named by its language's code."""
    text = _folded(corpus)
    start = rng.integers(len(text) - 2 * letters - 99)
    words = text[start : start + 2 * letters + 99].split()[1:]
    return " ".join(words[: np.searchsorted(np.cumsum([len(word) for word in words]), letters) + 1])


def distinct_hand(library: Library, symbols: int, rng: np.random.Generator) -> Hand:
    """A random hand in which no two symbols have the same shape."""
    found: dict[object, Symbol] = {}
    while len(found) < symbols:
        found |= {symbol.identity: symbol for symbol in random_symbols(library, rng, symbols)}
    return random_hand(list(found.values())[:symbols], rng)


def photos_of(tokens: list[int], hand: Hand, rng: np.random.Generator, wear: float, phone: bool = False) -> list[bytes]:
    scans = [
        scanned(page, rng, wear) for page in write_pages(tokens, hand, rng, body_pixels=22, width=1050) if page.glyphs
    ]
    return [encoded(photographed(scan, rng) if phone else scan, ".jpg") for scan in scans]


def random_cipher(
    corpora: Path, lengths: tuple[int, int], rng: np.random.Generator, homophonic: float = 0.4
) -> tuple[Enciphered, Trial]:
    files = sorted(corpora.glob("*.txt"))
    corpus, other = (files[index] for index in rng.permutation(len(files))[:2])
    kind = str(rng.choice(list(_KINDS), p=list(_KINDS.values())))
    text = passage(corpus, int(np.exp(rng.uniform(*np.log(lengths)))), rng)
    symbols = int(rng.integers(30, 70)) if rng.random() < homophonic else 0
    cipher = encipher(text, rng, symbols, _SPACES[rng.integers(len(_SPACES))], _SCRAMBLES.get(kind, ""))
    told = {"wrong language": other.stem, NO_MODEL: "auto"}.get(kind, corpus.stem)
    return cipher, Trial("", Options(language=told), text, corpus.stem, kind)


def page_trial(library: Library, corpora: Path, rng: np.random.Generator, short: bool = False) -> Trial:
    cipher, trial = random_cipher(corpora, _SHORT if short else (110, 1100), rng)
    hand = distinct_hand(library, len(cipher.meanings), rng)
    return replace(trial, source=photos_of(cipher.tokens, hand, rng, rng.random(), phone=rng.random() < 0.25))


def note_trial(library: Library, corpora: Path, rng: np.random.Generator) -> Trial:
    """Worn little, since ruined notes teach nothing that scrambled ones do not."""
    cipher, trial = random_cipher(corpora, _NOTE, rng, homophonic=0.1)
    hand = distinct_hand(library, len(cipher.meanings), rng)
    return replace(trial, source=photos_of(cipher.tokens, hand, rng, 0.7 * rng.random()))


def no_model_trial(library: Library, corpora: Path, rng: np.random.Generator) -> Trial:
    """A long, clean page of a simple cipher, which the likeliest wrong language makes fairly fluent."""
    corpus = (files := sorted(corpora.glob("*.txt")))[rng.integers(len(files))]
    cipher = encipher(text := passage(corpus, int(rng.integers(400, 1200)), rng), rng)
    photos = photos_of(cipher.tokens, distinct_hand(library, len(cipher.meanings), rng), rng, 0.4 * rng.random())
    return Trial(photos, Options(effort="fast"), text, corpus.stem, NO_MODEL)


def _miscopied(tokens: list[int], share: float, rng: np.random.Generator) -> list[int]:
    copy = []
    for token, draw in zip(tokens, rng.random(len(tokens)) / max(share, 1e-9), strict=True):
        stray = int(rng.choice(tokens))
        copy += [stray] if draw < 0.6 else [] if draw < 0.8 else [token, stray] if draw < 1 else [token]
    return copy


def text_trial(corpora: Path, rng: np.random.Generator, short: bool = False) -> Trial:
    """A transcription with slips. Some come with a key, right or wrong, and some use the paper's method."""
    keyed = rng.random() < 0.2
    cipher, trial = random_cipher(corpora, _SHORT if short else (25, 300) if keyed else (50, 2000), rng)
    tokens = _miscopied(cipher.tokens, rng.choice([0, rng.uniform(0, 0.12), rng.uniform(0, 0.4)]), rng)
    names = ["|" if token == WORD_GAP else f"s{token}" for token in tokens]
    options = replace(trial.options, tokens="separated")
    if keyed:
        meanings = cipher.meanings if rng.random() < 0.8 else rng.permutation(cipher.meanings).tolist()
        options = replace(
            options, key=Key(symbols=tuple(KeySymbol(id=s, name=f"s{s}", text=t) for s, t in enumerate(meanings)))
        )
    elif rng.random() < 0.08 and len(tokens) < 900 and trial.kind != NO_MODEL:
        options = replace(options, method="3-stage", effort="fast")
    rows = (" ".join(names[start : start + 45]) for start in range(0, len(names), 45))
    return replace(trial, source="\n".join(rows), options=options)
