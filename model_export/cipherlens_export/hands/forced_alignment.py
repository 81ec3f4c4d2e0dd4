"""The best place for each character of a known text along its line, by Viterbi over widths.

Places are counted in frames of FRAME_PIXELS. A character has a left and a right half, which tells "nn" from "n".
"""

from typing import NamedTuple

import numpy as np

from cipherlens.compiled import compiled_allocating

FRAME_PIXELS = 2
BLANK = 0  # the class of paper between glyphs; character c has the classes 2c + 1 and 2c + 2
_WIDEST = 30  # frames
# By hand, and checked on sheets of crops. Transcribers put spaces by grammar as much as by the page.
_WIDTH_SPREAD = 0.3  # of the log of a width
_UNMARKED_GAP_NATS = 0.6  # for each blank frame within a word
_MARGIN_NATS = 1.0  # the most that a frame before or after the text costs: a neighbour's ink may lie there


class LineEvidence(NamedTuple):
    classes: np.ndarray  # (frames, classes) log score of each class
    borders: np.ndarray  # (frames + 1,) log score of a glyph starting or ending before each frame


@compiled_allocating
def align(evidence: LineEvidence, characters: np.ndarray, space_before: np.ndarray, widths: np.ndarray) -> np.ndarray:
    """(characters, 2): the first frame of each, and the one after its last. `widths` are the expected ones."""
    frames, count = len(evidence.classes), len(characters)
    sums = np.zeros((evidence.classes.shape[1], frames + 1))
    margin = np.zeros(frames + 1)
    for frame in range(frames):
        sums[:, frame + 1] = sums[:, frame] + evidence.classes[frame]
        margin[frame + 1] = margin[frame] + max(evidence.classes[frame, BLANK], -_MARGIN_NATS)
    # Where each character starts if it ends at a frame, and where the one before ends if it starts there.
    start_of, end_before = np.zeros((count, frames + 1), np.int64), np.zeros((count, frames + 1), np.int64)
    ready, ended = margin.copy(), np.empty(frames + 1)
    for at, character in enumerate(characters):
        if at:
            ready[0] = ended[0]
            for frame in range(1, frames + 1):
                waiting = ready[frame - 1] + evidence.classes[frame - 1, BLANK]
                waiting -= 0.0 if space_before[at] else _UNMARKED_GAP_NATS
                ready[frame] = max(waiting, ended[frame])
                end_before[at, frame] = end_before[at, frame - 1] if waiting > ended[frame] else frame
        left, right = sums[2 * character + 1], sums[2 * character + 2]
        ended[:] = -1e9
        for width in range(2, _WIDEST):
            prior = -0.5 * (np.log(width / widths[at]) / _WIDTH_SPREAD) ** 2
            for start in range(frames + 1 - width):
                half, end = start + width // 2, start + width
                score = ready[start] + prior + left[half] - left[start] + right[end] - right[half]
                score += evidence.borders[start] + evidence.borders[end]
                if score > ended[end]:
                    ended[end], start_of[at, end] = score, start
    spans, end = np.zeros((count, 2), np.int64), int((ended - margin).argmax())
    for at in range(count - 1, -1, -1):
        spans[at] = start_of[at, end], end
        end = end_before[at, spans[at, 0]]
    return spans


def frame_classes(spans: np.ndarray, characters: np.ndarray, frames: int) -> np.ndarray:
    """(frames,): the class of each under an alignment, and -1 before and after the text."""
    classes = np.full(frames, -1)
    classes[spans[0, 0] : spans[-1, 1]] = BLANK
    for (start, end), character in zip(spans, characters, strict=True):
        classes[start:end] = 2 * character + 1 + (np.arange(end - start) >= (end - start) // 2)
    return classes
