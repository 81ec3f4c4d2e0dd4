"""The languages on offer: the shipped ones, and a user's own. Models are loaded on demand."""

import os
import re
from functools import lru_cache
from pathlib import Path

import numpy as np

from ..errors import BadOption
from .alphabet import Alphabet
from .counts import ORDER, SUFFIX, read_alphabet, read_counts, write_counts
from .lexicon import read_lexicon
from .ngrams import NgramModel, build_model
from .old_spelling import Spelling, respelt_counts, respelt_words
from .period_forms import PeriodForms, period_forms
from .words import WordModel, word_model

SHIPPED = Path(__file__).parent.parent / "assets" / "languages"
USER_FOLDER_VARIABLE = "CIPHERLENS_LANGUAGES"
_SPELLING_ORDER = 4  # for words that no corpus has; 5-grams know little but the common words


def user_folder() -> Path:
    data_home = Path(os.environ.get("XDG_DATA_HOME") or Path("~/.local/share"))
    return Path(os.path.expanduser(os.environ.get(USER_FOLDER_VARIABLE) or data_home / "cipherlens" / "languages"))  # noqa: PTH111 - Path.expanduser raises for a user with no home


@lru_cache(maxsize=256)
def _alphabet_in(path: Path, modified: int) -> Alphabet:
    return read_alphabet(path)


@lru_cache(maxsize=8)
def _models_among(folder: Path, names: tuple[str, ...]) -> list[Path]:
    return [folder / name for name in sorted(names) if name.endswith(SUFFIX)]


def _models_in(folder: Path) -> list[Path]:
    """Every request looks many times, and `Path.glob` would be a tenth of a short one's work."""
    try:
        return _models_among(folder, tuple(os.listdir(folder)))  # noqa: PTH208
    except OSError:
        return []


def _files() -> dict[str, tuple[Path, int]]:
    """By code. A user's model replaces a shipped one of the same code."""
    versions = [(path, path.stat().st_mtime_ns) for folder in (SHIPPED, user_folder()) for path in _models_in(folder)]
    return {_alphabet_in(*version).code: version for version in versions}


def languages() -> tuple[Alphabet, ...]:
    return tuple(_alphabet_in(*version) for version in _files().values())


def find_language(name: str) -> Alphabet:
    """Accepts `la`, `LA`, `lat`, `Latin` and `en-GB`."""
    wanted, known = name.strip().casefold(), languages()
    for candidate in (wanted, re.split("[-_]", wanted)[0]):
        by_code = [alphabet for alphabet in known if candidate == alphabet.code]
        by_name = [alphabet for alphabet in known if candidate in (alphabet.name.casefold(), *alphabet.aliases)]
        if matches := by_code + by_name:
            return matches[0]
    codes = ", ".join(alphabet.code for alphabet in known)
    raise BadOption(
        f"There is no model of the language {name[:40]!r}. Use 'auto' or one of: {codes}.", "unknown_language"
    )


@lru_cache(maxsize=4)
def _period_forms(path: Path, modified: int) -> PeriodForms:
    return period_forms(_alphabet_in(path, modified), *read_lexicon(path))


def _load(path: Path, modified: int, spaced: bool, order: int, spelling: Spelling) -> NgramModel:
    if order < _SPELLING_ORDER:
        return _load_short(path, modified, spaced, _SPELLING_ORDER, spelling).of_order(order)
    alphabet, (codes, counts) = _alphabet_in(path, modified), read_counts(path, spaced)
    if spelling != "modern":
        more, theirs = _period_forms(path, modified).five_grams(alphabet, spaced)
        codes, counts = np.r_[codes, more], np.r_[counts, theirs]
    return build_model(*respelt_counts(alphabet, spaced, codes, counts, spelling), order)


# A 5-gram table takes 8 to 25 MB and a 4-gram table under 1, so only the former are ever dropped.
_load_full, _load_short = lru_cache(maxsize=4)(_load), lru_cache(maxsize=128)(_load)


def load_model(code: str, spaced: bool, order: int = ORDER, spelling: Spelling = "modern") -> NgramModel:
    return (_load_full if order == ORDER else _load_short)(*_files()[code], spaced, order, spelling)


@lru_cache(maxsize=3)  # about 10 MB each
def _load_words(path: Path, modified: int, spelling: Spelling) -> WordModel:
    letters = _load_short(path, modified, True, _SPELLING_ORDER, spelling)
    words, counts = read_lexicon(path)
    if spelling != "modern":
        more, theirs = _period_forms(path, modified).added
        words, counts = words + more, np.r_[counts, theirs]
    return word_model(*respelt_words(letters.alphabet, words, counts, spelling), letters)


def load_words(code: str, spelling: Spelling = "modern") -> WordModel:
    return _load_words(*_files()[code], spelling)


def forget_large_models() -> None:
    """Frees up to 150 MB. They take a second or two to load again."""
    for cached in (_load_full, _load_words, _period_forms):
        cached.cache_clear()


def build_language(
    corpus: str,
    code: str,
    *,
    name: str | None = None,
    letters: str = "abcdefghijklmnopqrstuvwxyz",
    folds: dict[str, str] | None = None,
    folder: Path | None = None,
) -> Path:
    """Build a model from a corpus, by default in the folder where servers look for it."""
    if not re.fullmatch(r"[a-z][a-z0-9-]{1,31}", code) or code == "auto":
        raise BadOption(f"{code!r} cannot be a language's code. Use 2 to 32 small letters, digits or hyphens.")
    if not letters.isalpha() or letters != letters.lower():
        raise BadOption("An alphabet holds small letters only, with nothing between them.")
    if stray := [new for new in (folds or {}).values() if not set(new) <= set(letters)]:
        raise BadOption(f"A fold leads to {stray[0]!r}, which is not in the alphabet. Add it to the letters.")
    target = (folder or user_folder()) / f"{code}{SUFFIX}"
    write_counts(corpus, Alphabet(code=code, name=name or code, letters=letters, folds=folds or {}), target)
    return target
