"""The verdict when part of a cipher is spoilt: python -m tests.benchmarks.damage CASES [NAME…]

The damage is simulated. It covers the last of several pages, or the last third of the writing on a single one.
"""

import sys
from pathlib import Path

import cv2
import numpy as np

from cipherlens import Limits, Options, decipher
from cipherlens.imaging.decode import decode_photos
from cipherlens_export.synthetic.photos import encoded
from tests.benchmarks.cases import cases_in, print_head, print_row

NAMES = "borg-composed", "runes", "handprint", "hand-nal-1909", "phone-simple", "typescript"


def faded(grey, size, share):
    paper = cv2.blur(cv2.dilate(grey, np.ones((size, size), np.uint8)), (size, size))
    return paper - share * (paper - grey)


def specked(grey, size):
    noise = cv2.GaussianBlur(np.random.default_rng(0).normal(size=grey.shape), (0, 0), size / 14)
    return np.where(noise > noise.std(), np.minimum(grey, np.percentile(grey, 3)), grey)


DAMAGE = {  # from a photo and its glyphs' size in pixels
    "soft": lambda grey, size: cv2.GaussianBlur(grey, (0, 0), 0.12 * size),
    "blurred": lambda grey, size: cv2.GaussianBlur(grey, (0, 0), 0.25 * size),
    "shaken": lambda grey, size: cv2.blur(grey, (round(0.7 * size), 1)),
    "specked": specked,
    "showing through": lambda grey, size: np.minimum(grey, np.roll(faded(grey, size, 0.8)[:, ::-1], size // 3, 0)),
    "faded to 35%": lambda grey, size: faded(grey, size, 0.35),
    "faded to 12%": lambda grey, size: faded(grey, size, 0.12),
    "faded to 6%": lambda grey, size: faded(grey, size, 0.06),
}


def spoilt_photos(case):
    """For each kind of damage, the case's photos."""
    pages = [photo for data in case.photos for photo in decode_photos(data, Limits())]
    grey, whole = pages[-1].grey.astype(np.float32), [encoded(page.grey) for page in pages[:-1]]
    boxes = np.array([s.box for s in case.read().segments if s.page == len(whole)]) * grey.shape[1] / pages[-1].width
    size, top = round(np.median(boxes[:, 3])), 0 if whole else round(np.percentile(boxes[:, 1], 67))
    for name, spoil in DAMAGE.items():
        yield name, [*whole, encoded(np.vstack([grey[:top], spoil(grey, size)[top:]]).astype(np.uint8))]


def main(folder, names):
    print_head("NED, said, verdict", *DAMAGE)
    wrong = []
    for case in cases_in(folder, names or NAMES):
        cells = []
        for _, photos in spoilt_photos(case):
            result = decipher(photos, Options(language=case.language))
            error = case.ned(result.plaintext)
            wrong.append(error > {"solved": 0.25, "partial": 0.65, "unsolved": np.inf}[result.verdict])
            cells.append(f"{error:.2f} {1 - result.confidence:.2f} {result.verdict}{'*' * wrong[-1]}")
        print_row(case.folder.name, *cells)
    print(f"\n{sum(wrong)} of {len(wrong)} verdicts (*) are solved over 0.25, or partial over 0.65.")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
