"""Notes with no gaps, whose words end in a flag."""

from dataclasses import replace

import cv2
import numpy as np
import pytest

from cipherlens import Limits, Options, decipher
from cipherlens.features.word_flags import with_flags_as_gaps
from cipherlens.metrics import ned
from cipherlens.pipeline.call import Call
from cipherlens.pipeline.transcript import transcribe_photos
from cipherlens_export.synthetic.photos import encoded
from tests.pages import LETTERS, photo_of

TEXT = "our mother is well and asks that you remember her in your prayers at the school"
ENGLISH = Options(language="en", include=("key",))
_PER_ROW = 22


def figure(letter):
    """A stem with three limbs, so that all are equally high and wide."""
    number = LETTERS.index(letter)
    ends = (0, 2 + 20 * (number % 3)), (30, 2 + 20 * (number // 3 % 3)), ((0, 42), (30, 42), (0, 14))[number // 9]
    return [np.array([(15, 0), (15, 44)]), *(np.array([(15, 6 + 16 * n), end]) for n, end in enumerate(ends))]


def flagged_note(flag):
    """`flag` is its middle, from the top left corner of a figure."""
    letters, word_ends = TEXT.replace(" ", ""), np.cumsum([len(word) for word in TEXT.split()]) - 1
    grey = np.full((480, 1200), 235, np.uint8)
    for place, letter in enumerate(letters):
        corner = np.array([100 + 45 * (place % _PER_ROW), 100 + 100 * (place // _PER_ROW)])
        cv2.polylines(
            grey, [(stroke + corner).astype(np.int32) for stroke in figure(letter)], False, 30, 2, cv2.LINE_AA
        )
        if flag and place in word_ends:
            cv2.rectangle(grey, (corner + flag - (5, 6)).tolist(), (corner + flag + (5, 6)).tolist(), 30, -1)
    return [encoded(grey)]


def gaps_found(photos):
    """The places in the text before which they stand."""
    transcript = transcribe_photos(photos, Call(ENGLISH, Limits()))
    if not (evidence := with_flags_as_gaps(transcript.evidence, path := transcript.clusterer.path)):
        return None
    lattice = evidence.lattice
    after_gaps = [lattice.glyphs[edge] for edge in path if lattice.word_gaps[lattice.starts[edge]] > 0.5]
    return [_PER_ROW * glyph.row + (glyph.centre[0] - 100) // 45 for glyph in after_gaps]


@pytest.mark.parametrize("flag", [(20, -6), (20, 50)], ids=["above", "below"])
def test_a_flag_ends_a_word(flag):
    starts = np.cumsum([len(word) for word in TEXT.split()])[:-1]
    assert gaps_found(flagged_note(flag)) == [start for start in starts if start % _PER_ROW]


def test_even_glyphs_and_uneven_ones_have_no_flags():
    assert gaps_found(flagged_note(None)) is None
    assert gaps_found([photo_of(TEXT, word_gap=0.0)]) is None


def test_a_flagged_note_is_read_with_one_cluster_to_a_letter_and_its_key_goes_on():
    result = decipher(photos := flagged_note((20, -6)), ENGLISH)
    assert ned(result.plaintext, TEXT, "en") < 0.1
    assert len({segment.cluster_id for segment in result.segments if segment.text == "r"}) == 1
    assert ned(decipher(photos, replace(ENGLISH, key=result.key)).plaintext, result.plaintext, "en") == 0
