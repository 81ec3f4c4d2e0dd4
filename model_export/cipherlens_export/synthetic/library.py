"""All the shapes that training may draw on."""

import pickle
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from .fonts import Typeface, block_alphabets, latin_alphabets, typefaces
from .shapes import Shape, drawn_alphabets, invented_alphabet

_SHARES = {"omniglot": 0.36, "detexify": 0.2, "latin": 0.2, "blocks": 0.18, "invented": 0.06}


@dataclass(frozen=True)
class Library:
    alphabets: dict[str, list[list[Shape]]]  # by source
    faces: list[Typeface] = field(default_factory=list)

    def pick_alphabet(self, rng: np.random.Generator) -> list[Shape]:
        sources = [source for source, alphabets in self.alphabets.items() if alphabets]
        shares = np.array([_SHARES[source] for source in sources])
        alphabets = self.alphabets[sources[rng.choice(len(sources), p=shares / shares.sum())]]
        sizes = np.sqrt([len(alphabet) for alphabet in alphabets])
        return alphabets[rng.choice(len(alphabets), p=sizes / sizes.sum())]


def invented_library(alphabets: int = 2, seed: int = 0) -> Library:
    rng = np.random.default_rng(seed)
    return Library({"invented": [invented_alphabet(rng, 30) for _ in range(alphabets)]})


def training_library(omniglot: Path, detexify: Path, fonts: Path, cache: Path) -> Library:
    """Trace the training glyphs and fonts. That is slow, so the outcome is cached."""
    if cache.exists():
        library: Library = pickle.loads(cache.read_bytes())
        return library
    faces = typefaces(fonts)
    alphabets = {
        "omniglot": drawn_alphabets(omniglot),
        "detexify": drawn_alphabets(detexify),
        "latin": latin_alphabets(faces) if faces else [],
        "blocks": block_alphabets(fonts),
    }
    library = Library(alphabets | invented_library(20).alphabets, faces)
    cache.parent.mkdir(parents=True, exist_ok=True)
    cache.write_bytes(pickle.dumps(library))
    return library
