"""Cases with known answers: a folder each, holding case.json, page* or ciphertext.txt, and the gold files."""

import json
import re
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cipherlens import Options, decipher, decipher_text, read_key
from cipherlens.metrics import ned, nedoa, plain_letters
from cipherlens_export.synthetic.library import Library
from cipherlens_export.synthetic.shapes import drawn_alphabets


def ned_with_optional(found, gold, language):
    """Gold in [brackets] is clear text or a word code, which costs nothing to leave out."""
    parts = [plain_letters(part, language) for part in re.split(r"\[(.*?)\]", gold, flags=re.DOTALL)]
    found = plain_letters(found, language)
    costs = list(range(len(found) + 1))  # of each start of `found`, against the gold so far
    for number, part in enumerate(parts):
        missing = 1 - number % 2
        for letter in part:
            before, costs = costs, [costs[0] + missing]
            for at, read in enumerate(found):
                costs.append(min(before[at] + (read != letter), before[at + 1] + missing, costs[at] + 1))
    return costs[-1] / sum(map(len, parts[::2]))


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
        key = self.gold("key")
        options = Options(**{"language": self.language, "key": key and read_key(key)} | options)
        text = self.gold("ciphertext")
        return decipher_text(text, options) if text else decipher(self.photos, options)

    def ned(self, plaintext):
        gold = self.gold("plaintext")
        return gold and (ned_with_optional if "[" in gold else ned)(plaintext, gold, self.language)

    def nedoa(self, result):
        gold = self.gold("symbols")
        return gold and nedoa([segment.cluster_id for segment in result.segments], gold.split())


def cases_in(folder, names=()):
    return [Case(folder / name) for name in names] or [Case(path.parent) for path in sorted(folder.glob("*/case.json"))]


def unseen_library(data):
    """Alphabets that neither network was trained on, and the verdict was not calibrated on."""
    return Library({"omniglot": drawn_alphabets(data / "omniglot" / "evaluation.npz")})


def seconds(work, repeats=3):
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return float(np.median(times))


def in_turns(ours, theirs, turns=5):
    """The median seconds of each. A shared machine's speed drifts, so neither may run alone for long."""
    ours()
    return np.median([(seconds(ours, 1), seconds(theirs, 1)) for _ in range(turns)], axis=0)


def print_row(*cells):
    shown = ("" if cell is None else f"{cell:.3f}" if isinstance(cell, float | np.floating) else cell for cell in cells)
    print("|", " | ".join(map(str, shown)), "|", flush=True)


def print_head(*cells):
    print()
    print_row(*cells)
    print_row(*["---"] * len(cells))
