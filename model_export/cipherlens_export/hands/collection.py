"""Align a folder of transcribed pages, and keep the outcome for training."""

import pickle
from dataclasses import dataclass, field
from pathlib import Path

from tqdm import tqdm

from ..synthetic.real_symbols import RealSymbol
from ..training import Schedule
from .aligner import align_pages
from .alphabets import letters_of
from .glyphs import LabelledPage, label_page
from .pages import is_held_out, read_page

_FEWEST_LETTERS = 12  # forms; a page with fewer was not aligned well enough to learn from


@dataclass(frozen=True)
class RealInk:
    pages: list[LabelledPage] = field(default_factory=list)
    alphabets: list[list[RealSymbol]] = field(default_factory=list)  # each page's


def align_folder(folder: Path, schedule: Schedule, target: Path) -> list[LabelledPage]:
    pages = [read_page(path) for path in tqdm(sorted(folder.glob("*.json")), "Reading")]
    aligned = align_pages(pages, schedule)
    labelled = [label_page(page, lines) for page, lines in zip(tqdm(pages, "Labelling"), aligned, strict=True)]
    target.write_bytes(pickle.dumps([(page, letters_of(page)) for page in tqdm(labelled, "Sorting")]))
    return labelled


def load_real_ink(aligned: Path, held_out: bool = False) -> RealInk:
    chosen = [pair for pair in pickle.loads(aligned.read_bytes()) if is_held_out(pair[0].manuscript) == held_out]
    chosen = [(page, letters) for page, letters in chosen if len(letters) >= _FEWEST_LETTERS]
    return RealInk([page for page, _ in chosen], [letters for _, letters in chosen])
