"""Cases with known answers: a folder each, holding case.json, page* or ciphertext.txt, and the gold files."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cipherlens import Options, decipher, decipher_text
from cipherlens.metrics import ned, nedoa
from cipherlens_export.synthetic.library import Library
from cipherlens_export.synthetic.shapes import drawn_alphabets


@dataclass(frozen=True)
class Case:
    folder: Path

    @property
    def about(self):
        return json.loads((self.folder / "case.json").read_text("utf-8"))

    @property
    def language(self):
        return self.about["language"]

    @property
    def kind(self):
        first = self.about.get("about", "").lower()
        return next((word for word in ("composed", "simulated") if word in first[:20]), "real")

    @property
    def photos(self):
        return [path.read_bytes() for path in sorted(self.folder.glob("page*"))]

    def gold(self, name):
        path = self.folder / f"{name}.txt"
        return path.read_text("utf-8") if path.exists() else None

    def read(self, **options):
        options = Options(**{"language": self.language} | options)
        text = self.gold("ciphertext")
        return decipher_text(text, options) if text else decipher(self.photos, options)

    def ned(self, plaintext):
        gold = self.gold("plaintext")
        return gold and ned(plaintext, gold, self.language)

    def nedoa(self, result):
        gold = self.gold("symbols")
        return gold and nedoa([segment.cluster_id for segment in result.segments], gold.split())


def cases_in(folder, names=()):
    return [Case(folder / name) for name in names] or [Case(path.parent) for path in sorted(folder.glob("*/case.json"))]


def unseen_library(data):
    """Alphabets that neither network was trained on, and the verdict was not calibrated on."""
    return Library({"omniglot": drawn_alphabets(data / "omniglot" / "evaluation.npz")})


def print_row(*cells):
    shown = ("" if cell is None else f"{cell:.3f}" if isinstance(cell, float | np.floating) else cell for cell in cells)
    print("|", " | ".join(map(str, shown)), "|", flush=True)


def print_head(*cells):
    print()
    print_row(*cells)
    print_row(*["---"] * len(cells))
