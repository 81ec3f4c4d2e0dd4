"""Count a corpus's 5-grams and words, and store them. Lower orders and smoothing are derived on loading."""

import json
import zipfile
from dataclasses import asdict
from pathlib import Path

import numpy as np

from ..errors import BadOption, UnreadableInput
from .alphabet import Alphabet
from .lexicon import lexicon_entries

ORDER = 5
FORMAT = 1
SUFFIX = ".lm"
MOST_LETTERS = 36  # the dense table takes (letters + 1) ** 5 bytes
_FEWEST_CHARACTERS = 2_000
_MOST_COUNT = 2**24 - 1


def _count(numbers: np.ndarray, base: int) -> tuple[np.ndarray, np.ndarray]:
    codes = np.zeros(len(numbers) - ORDER + 1, np.uint32)
    for offset in range(ORDER):
        codes = codes * np.uint32(base) + numbers[offset : offset + len(codes)]
    return np.unique(codes, return_counts=True)


def _planes(values: np.ndarray) -> bytes:
    """Bytes grouped by significance, which compress far better than whole numbers."""
    return values.astype("<u4").view(np.uint8).reshape(-1, 4).T.tobytes()


def _from_planes(data: bytes) -> np.ndarray:
    return np.frombuffer(data, np.uint8).reshape(4, -1).T.copy().view("<u4").ravel().astype(np.int64)


def _entry(spaced: bool, part: str) -> str:
    return f"{'spaced' if spaced else 'unspaced'}/{part}"


def write_counts(corpus: str, alphabet: Alphabet, target: Path) -> None:
    if not 2 <= len(set(alphabet.letters)) == len(alphabet.letters) <= MOST_LETTERS:
        raise BadOption(f"An alphabet needs 2 to {MOST_LETTERS} letters, each once. Fold rare letters into others.")
    numbers = alphabet.encode(folded := alphabet.fold(corpus))
    if len(numbers) < _FEWEST_CHARACTERS:
        raise BadOption(
            f"The corpus holds only {len(numbers)} letters of this alphabet. "
            f"Give at least {_FEWEST_CHARACTERS}, and a million or more for good readings."
        )
    entries = {"alphabet.json": json.dumps({"format": FORMAT} | asdict(alphabet)).encode()}
    for spaced in (True, False):
        codes, counts = _count(numbers if spaced else numbers[numbers != alphabet.space], alphabet.space + spaced)
        entries[_entry(spaced, "steps")] = _planes(np.diff(codes, prepend=0))
        entries[_entry(spaced, "counts")] = _planes(np.minimum(counts, _MOST_COUNT))
    entries |= lexicon_entries(folded)
    target.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(partial := target.with_suffix(".partial"), "w") as archive:
        for name, data in entries.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, 9)
    partial.replace(target)


def read_alphabet(path: Path) -> Alphabet:
    try:
        with zipfile.ZipFile(path) as archive:
            header = json.loads(archive.read("alphabet.json"))
        if header.pop("format") > FORMAT:
            raise UnreadableInput(f"The language model {path.name} comes from a later Cipherlens. Upgrade to use it.")
        return Alphabet(**header | {"aliases": tuple(header["aliases"])})
    except (zipfile.BadZipFile, KeyError, TypeError, ValueError, OSError) as error:
        raise UnreadableInput(f"{path.name} is not a language model, or is damaged. Build it again.") from error


def read_counts(path: Path, spaced: bool) -> tuple[np.ndarray, np.ndarray]:
    """The 5-grams seen, as sorted numbers with one digit a letter, and their counts."""
    with zipfile.ZipFile(path) as archive:
        steps, counts = (_from_planes(archive.read(_entry(spaced, part))) for part in ("steps", "counts"))
    return np.cumsum(steps), counts
