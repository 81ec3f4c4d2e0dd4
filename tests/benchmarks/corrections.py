"""A simulated user corrects real pages: python -m tests.benchmarks.corrections CASES [NAME…]

The user is asked about one glyph at a time, and answers from the gold text as it aligns with the reading. That
tells letters, and where two glyphs are one. It cannot tell where to split a glyph, so such a glyph gets two letters.
"""

import sys
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein

from cipherlens import Label, warm_up
from cipherlens.metrics import plain_letters
from tests.benchmarks.cases import cases_in, print_head, print_row

ACTIONS, ACTIONS_PER_SOLVE = 20, 2


def true_texts(case, result):
    """The gold letters of each segment."""
    spellings = [plain_letters(segment.text, case.language) or "?" for segment in result.segments]
    owners = np.repeat(np.arange(len(spellings)), [len(spelling) for spelling in spellings])
    gold, texts = plain_letters(case.gold("plaintext"), case.language), [""] * len(spellings)
    for op in Levenshtein.opcodes("".join(spellings), gold):
        for step, letter in enumerate(gold[op.dest_start : op.dest_end]):
            texts[owners[max(op.src_start - 1, 0) if op.tag == "insert" else op.src_start + step]] += letter
    return texts


def question(result, asked):
    """The glyph whose answer would settle most: a doubtful one, of a symbol with much doubt."""
    doubts = np.array([(1 - segment.confidence) * (segment.box not in asked) for segment in result.segments])
    ids = np.array([segment.cluster_id for segment in result.segments])
    return int(np.argmax(doubts * np.sqrt(np.bincount(ids, doubts)[ids])))


def _overlap(first, second):
    return min(first[0] + first[2], second[0] + second[2]) - max(first[0], second[0])


def glyph_label(result, texts, place):
    segment = result.segments[place]
    x, y, width, height = segment.box
    if texts[place]:
        return Label(page=segment.page, point=(x + width / 2, y + height / 2), text=texts[place])
    usual = np.median([other.box[2] for other in result.segments])
    beside = [n for n in (place - 1, place + 1) if 0 <= n < len(texts) and result.segments[n].row == segment.row]
    for other in sorted(beside, key=lambda n: -_overlap(segment.box, result.segments[n].box)):
        box = result.segments[other].box
        if len(texts[other]) == 1 and _overlap(segment.box, box) >= 0 and width + box[2] < 1.8 * usual:
            (left, top), right = np.minimum(box[:2], (x, y)).tolist(), max(x + width, box[0] + box[2])
            bottom = max(y + height, box[1] + box[3])
            corners = (left, top), (right, top), (right, bottom), (left, bottom)
            return Label(page=segment.page, polygon=corners, text=texts[other])
    return Label(page=segment.page, polygon=segment.polygon, text="")


def answered(case, result, labels, asked):
    """After one action: the key, in which a symbol that is wrong as a whole is locked, and the labels."""
    texts, place = true_texts(case, result), question(result, asked)
    segment = result.segments[place]
    kin = [n for n, other in enumerate(result.segments) if other.cluster_id == segment.cluster_id]
    text, votes = Counter(texts[n] for n in kin).most_common(1)[0]
    if text != plain_letters(segment.text, case.language) and votes > max(0.6 * len(kin), 1):
        asked.update(result.segments[n].box for n in kin)
        symbols = (replace(s, text=text, locked=True) if s.id == segment.cluster_id else s for s in result.key.symbols)
        return replace(result, key=replace(result.key, symbols=tuple(symbols))), labels
    asked.add(segment.box)
    return result, (*labels, glyph_label(result, texts, place))


def timed(case, **options):
    started = time.process_time()
    return case.read(include=("key",), **options), time.process_time() - started


def session(case):
    (first, first_cost), labels, asked = timed(case), (), set()
    result, errors, costs = first, [case.ned(first.plaintext)], []
    for action in range(1, ACTIONS + 1):
        result, labels = answered(case, result, labels, asked)
        if action % ACTIONS_PER_SOLVE == 0:
            result, cost = timed(case, key=result.key, labels=labels)
            errors.append(case.ned(result.plaintext))
            costs.append(cost)
    symbols, confidences = (f"{len(r.key.symbols)}" for r in (first, result)), (first.confidence, result.confidence)
    figures = errors[0], errors[len(errors) // 2], errors[-1], np.diff(errors).max(), np.median(costs) / first_cost
    return *figures, " → ".join(symbols), " → ".join(f"{1 - confidence:.2f}" for confidence in confidences)


if __name__ == "__main__":
    warm_up()
    print_head("NED", "Unaided", "10 actions", "20 actions", "Worst rise", "Cost of a re-solve", "Symbols", "Said")
    for case in cases_in(Path(sys.argv[1]), sys.argv[2:] or ["borg-page", "ramanacoil", "microfilm-gothic"]):
        print_row(case.folder.name, *session(case))
