"""What a person who knows the plaintext would read in each glyph of a result."""

import re
from collections import Counter, defaultdict

import numpy as np

from cipherlens.metrics import plain_letters

MOST_LETTERS = 6  # of one glyph
# Costs, by hand: of a text that is not the glyph's reading, and of each of its letters beyond the first;
# of a gap or a row's start that only one side has; and of a letter of a word that has no glyph.
MISREAD, MORE_LETTERS, GAP, ROW, UNSEEN = 2.0, 0.8, 0.6, 3.0, 1.2


def gold_words(case):
    """Each as its letters, in capitals if it is clear writing, and whether it starts a row."""
    words, is_clear = [], False
    for row in case.gold("plaintext").splitlines():
        first = len(words)
        for token in re.findall(r"[][]|[^][\s]+", row):
            if token in "[]":
                is_clear = token == "["
            elif letters := plain_letters(token, case.language):
                words.append((letters.upper() if is_clear else letters, len(words) == first))
    return words


def _aligned(segments, costs_of, words):
    """Viterbi over glyphs and gold letters. `costs_of(segment)` has the texts that cost less than a misreading."""
    gold, starts = "".join(word for word, _ in words), np.cumsum([0, *(len(word) for word, _ in words)])
    ends, lengths = np.arange(len(gold) + 1), np.arange(MOST_LETTERS + 1)
    firsts = np.maximum(ends[:, None] - lengths, 0)  # (ends, lengths)
    word_of = np.searchsorted(starts, ends, "right")
    in_one_word = (ends[:, None] >= lengths) & (word_of[firsts] == word_of[ends - 1, None]) | (lengths == 0)
    misread = np.where(in_one_word, MISREAD + MORE_LETTERS * np.maximum(lengths - 1, 0), np.inf)
    pieces = np.array([[gold[first:end] for first in row] for end, row in enumerate(firsts)])
    starts_word = np.isin(ends, starts)
    starts_row = np.isin(ends, [start for start, (_, first) in zip(starts, words, strict=False) if first])
    unseen = np.cumsum([0, *(UNSEEN * len(word) * word.islower() for word, _ in words)])
    best, steps = np.where(ends == 0, 0, np.inf), []
    for segment, before in zip(segments, [None, *segments], strict=False):
        # Whole words may be passed over first.
        came, lead = ends.copy(), best[starts] - unseen
        least = np.minimum.accumulate(lead)
        came[starts] = starts[np.maximum.accumulate(np.where(lead == least, np.arange(len(lead)), 0))]
        best[starts] = least + unseen
        new_row = not before or (before.page, before.row) != (segment.page, segment.row)
        apart = new_row or segment.gap_before or before.text == " "
        costs = misread.copy()
        for text, cost in costs_of(segment).items():
            if len(text) <= MOST_LETTERS:
                costs[(pieces[:, len(text)] == text) & in_one_word[:, len(text)], len(text)] = cost
        costs[:, 1:] += GAP * (starts_word != apart)[firsts[:, 1:]]
        ways = (best + ROW * new_row * ~starts_row)[firsts] + costs
        best = ways.min(axis=1)
        steps.append((ways.argmin(axis=1), came))
    texts, end = [], starts[np.argmin(best[starts] - unseen)]
    for taken, came in reversed(steps):
        first = end - taken[end]
        texts.append(" " * bool(first < end and starts_word[first]) + gold[first:end])
        end = came[first]
    return texts[::-1]


def true_texts(case, segments):
    """The gold letters of each segment, after a space where they start a word. A word that has no glyph is not seen.

    A person sees that the glyphs of one symbol are alike, so the second pass prefers what the first gave them.
    """
    words, seen = gold_words(case), defaultdict(Counter)

    def costs_of(segment):
        tally = seen[segment.cluster_id]
        usual = {text: MISREAD * (1 - (count - 1) / tally.total()) for text, count in tally.items() if count > 1}
        return usual | {plain_letters(segment.text, case.language): 0 if segment.text != "?" else MISREAD / 2}

    for segment, text in zip(segments, _aligned(segments, costs_of, words), strict=True):
        seen[segment.cluster_id][text.strip()] += 1
    return _aligned(segments, costs_of, words)
