"""A few rows of the cases, cut out and read with no key: python -m tests.benchmarks.notes CASES [NAME…]

A reading of the whole page says where the rows are and which part of the gold text is theirs, to a letter or two.
"""

import re
import sys
from collections import Counter
from itertools import groupby
from pathlib import Path
from unittest.mock import patch

import cv2
import numpy as np
from rapidfuzz.distance import Levenshtein

from cipherlens import Options, decipher
from cipherlens.metrics import ned, plain_letters
from cipherlens.pipeline import notes
from cipherlens_export.synthetic.photos import encoded
from tests.benchmarks.cases import cases_in, print_head, print_row

NAMES = "borg-page", "ramanacoil", "runes", "hand-it-594", "hand-nal-1909", "borg-composed"
FEWEST_GLYPHS = 60, 80, 100, 120  # of each note of a case


def cut_out(photo, segments):
    """These glyphs alone, on the photo's own paper."""
    grey = cv2.imdecode(np.frombuffer(photo, np.uint8), cv2.IMREAD_GRAYSCALE)
    mask, size = np.zeros(grey.shape, np.uint8), int(np.median([segment.box[3] for segment in segments]))
    for segment in segments:
        cv2.fillConvexPoly(mask, np.array(segment.polygon), 1)
    x, y, width, height = cv2.boundingRect(mask)
    part = np.s_[max(y - 2 * size, 0) : y + height + 2 * size, max(x - 2 * size, 0) : x + width + 2 * size]
    weight = cv2.GaussianBlur(cv2.dilate(mask[part], np.ones((size // 3 | 1, size // 2 | 1))).astype("f"), (0, 0), 1.5)
    paper = cv2.medianBlur(cv2.dilate(grey[part], None), min(3 * size | 1, 255))
    return encoded((weight * grey[part] + (1 - weight) * paper).astype(np.uint8))


def places_in_gold(segments, gold, language):
    """For each segment and for the end, the number of gold letters before it."""
    spellings = [plain_letters(segment.text or "", language) for segment in segments]
    places = np.zeros(sum(map(len, spellings)) + 1, int)
    for _, start, end, gold_start, gold_end in Levenshtein.opcodes("".join(spellings), gold):
        places[start : end + 1] = np.linspace(gold_start, gold_end, end - start + 1).round()
    return places[np.cumsum([0, *map(len, spellings)])]


def notes_of(case):
    """Photos and their gold texts, from the first page. Notes overlap only where it is too short for them all."""
    gold = plain_letters(re.sub(r"\[.*?\]", "", case.gold("plaintext"), flags=re.DOTALL), case.language)
    segments = case.read().segments
    places = places_in_gold(segments, gold, case.language)
    rows = groupby(segment.row for segment in segments if not segment.page)
    starts = np.cumsum([0, *(len(list(row)) for _, row in rows)])
    for number, fewest in enumerate(FEWEST_GLYPHS):
        wanted = min(number * starts[-1] // len(FEWEST_GLYPHS), starts[-1] - fewest)
        first = starts[np.searchsorted(starts, wanted, "right") - 1]
        end = starts[np.searchsorted(starts, first + fewest)]
        yield cut_out(case.photos[0], segments[first:end]), gold[places[first] : places[end]]


def summary(outcomes):
    errors, said, verdicts = zip(*outcomes, strict=True)
    limits = {"solved": 0.25, "partial": 0.65, "unsolved": 1}
    wrong = sum(error > limits[verdict] for error, verdict in zip(errors, verdicts, strict=True))
    return np.mean(errors), np.abs(np.subtract(errors, said)).mean(), Counter(verdicts)["unsolved"], wrong


def main(folder, names):
    def outcome(photo, gold, language):
        result = decipher([photo], Options(language=language))
        return min(ned(result.plaintext, gold, language), 1), 1 - result.confidence, result.verdict

    columns = "NED", "Said is off by", "Unsolved", "Too hopeful"
    print_head("Case", "Pages are", *columns, *(f"{column}, by the joint search alone" for column in columns))
    for case in cases_in(folder, names or NAMES):
        cut = list(notes_of(case))
        as_notes = [outcome(*note, case.language) for note in cut]
        with patch.object(notes, "is_note", return_value=False):
            jointly = [outcome(*note, case.language) for note in cut]
        print_row(case.folder.name, case.kind, *summary(as_notes), *summary(jointly))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
