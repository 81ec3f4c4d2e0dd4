import cv2
import numpy as np
import pytest

from cipherlens import transcribe
from cipherlens_export.sample import SAMPLE_TEXT
from cipherlens_export.synthetic.photos import encoded
from cipherlens_export.synthetic.writing import write
from tests.pages import HAND, centres_of, lattice_of, row, scan_of, tokens_of, written

TEXT = SAMPLE_TEXT[:300]


def found_in_order(grey, writing):
    """Whether the segments are the written glyphs, in order, and nothing else."""
    boxes = np.array([segment.box for segment in transcribe([encoded(grey)]).segments])
    assert len(boxes) == len(writing.glyphs)
    return np.abs(boxes[:, :2] + boxes[:, 2:] / 2 - centres_of(writing)).max() < 18


@pytest.mark.parametrize("habits", [{}, {"bend": 2.0}, {"row_pitch": 1.8}, {"cell": 1.9}])
def test_straight_bent_crowded_and_gridded_rows(habits):
    (page,) = written(TEXT, rows=16, **habits)
    assert found_in_order(scan_of(page), page)


def test_two_columns_are_read_one_after_the_other():
    columns = [(60, 60, 520, 560), (680, 75, 1140, 575)]
    page = write(iter(tokens_of(SAMPLE_TEXT)), HAND, 22, (660, 1250), columns, np.random.default_rng(0))
    assert found_in_order(scan_of(page), page)


def test_a_frame_a_drawing_ruled_lines_and_specks_are_not_glyphs():
    (page,) = written(TEXT, rows=16, bend=0)
    grey = scan_of(page)
    cv2.rectangle(grey, (45, 35), (1180, 940), 40, 5)
    cv2.circle(grey, (600, 790), 90, 50, 3)
    cv2.line(grey, (480, 790), (720, 790), 50, 3)
    for middle in page.middles:
        grey[int(middle[0]) + 13] = np.minimum(grey[int(middle[0]) + 13], 150)
    for x, y in np.random.default_rng(0).integers((60, 650), (1150, 920), (25, 2)):
        grey[y : y + 2, x : x + 2] = 60
    assert found_in_order(grey, page)


@pytest.mark.parametrize("scale", [0.55, 2.4])
def test_the_scale_is_estimated(scale):
    (page,) = written(TEXT, rows=12)
    grey = cv2.resize(scan_of(page), None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    assert len(lattice_of(grey).likeliest) == len(page.glyphs)


def test_the_papers_model_alone_cuts_separate_glyphs():
    (page,) = written(TEXT, rows=12)
    assert len(lattice_of(scan_of(page), learned=False).likeliest) == pytest.approx(len(page.glyphs), rel=0.04)


def test_word_gaps_are_found_only_where_there_are_any():
    lattice = lattice_of(scan_of(written(TEXT, rows=12)[0]))
    cuts, words = lattice.starts[lattice.likeliest], TEXT.split()
    starts_word = np.isin(np.arange(len(cuts)), np.cumsum([len(word) for word in words]))
    inner = ~lattice.row_starts[cuts]
    assert np.array_equal(lattice.word_gaps[cuts][inner] > 0.5, starts_word[inner])
    assert not lattice_of(scan_of(written("".join(words), rows=12)[0])).word_gaps.any()


@pytest.mark.parametrize("pitch", [32, 36])
def test_a_short_last_row_close_under_a_notes_only_other_row_is_read(pitch):
    boxes = [row(0, pitch=pitch), row(1, right=160, pitch=pitch)]
    page = write(iter(tokens_of(SAMPLE_TEXT)), HAND, 18, (260, 1200), boxes, np.random.default_rng(0))
    assert found_in_order(scan_of(page), page)
