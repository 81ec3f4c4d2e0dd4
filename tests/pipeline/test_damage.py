"""A cipher of which a part cannot be read is not solved, however well the rest reads."""

from dataclasses import replace
from types import SimpleNamespace

import cv2
import numpy as np
import pytest

from cipherlens import Limits, Options, Region, decipher
from cipherlens.decipherment.foreign_runs import rarities
from cipherlens.decipherment.units import units_for
from cipherlens.features.writing_kinds import BLURRED, CIPHER, CLEAR
from cipherlens.imaging.decode import decode_photos
from cipherlens.imaging.page import survey
from cipherlens.language.catalogue import load_model
from cipherlens.metrics import ned
from cipherlens.pipeline.faded_rows import with_faded_rows
from cipherlens.pipeline.left_out import left_out_share
from cipherlens.segmentation.missed_rows import FaintRows
from cipherlens.segmentation.page_cutting import Cutting, find_atoms
from cipherlens.verdict.lost import lost_writing
from cipherlens_export.synthetic.photos import encoded
from tests.pages import LONG_TEXT, scan_of, written

TEXT = LONG_TEXT[:900]
(WRITING,) = written(TEXT)
TOP = round(np.mean([np.mean(middle) for middle in WRITING.middles[len(WRITING.middles) * 2 // 3 :][:2]]))


def with_foot(spoil):
    grey = scan_of(WRITING)
    return np.vstack([grey[:TOP], spoil(grey)[TOP:]])


def read(grey, **options):
    return decipher([encoded(grey)], Options(language="en", **options))


@pytest.fixture(scope="module")
def blurred():
    return with_foot(lambda grey: cv2.GaussianBlur(grey, (0, 0), 6))


@pytest.mark.parametrize(
    "spoil",
    [lambda grey: cv2.GaussianBlur(grey, (0, 0), 4), lambda grey: cv2.blur(grey, (21, 1))],
    ids=["out of focus", "shaken"],
)
def test_the_confidence_pays_for_spoilt_rows(spoil):
    result = read(with_foot(spoil))
    assert (result.verdict, bool(result.warnings)) == ("partial", True)
    assert 1 - result.confidence == pytest.approx(ned(result.plaintext, TEXT, "en"), abs=0.12)
    assert "clear" not in {block.kind for block in result.blocks}


def test_rows_too_blurred_to_cut_are_reported_and_solving_again_costs_no_more(blurred):
    first = read(blurred, include=("key", "checkpoint"))
    assert (first.verdict, first.blocks[-1].kind) == ("partial", "other")
    assert min(y for _, y in first.blocks[-1].polygon) == pytest.approx(TOP, abs=30)
    assert "too blurred" in " ".join(first.warnings)
    again = read(blurred, key=first.key, checkpoint=first.checkpoint)
    assert (again.confidence, again.warnings) == (pytest.approx(first.confidence, abs=0.02), first.warnings)


@pytest.mark.parametrize("resumed", [False, True])
def test_blurred_rows_that_are_excluded_do_not_count(blurred, resumed):
    checkpoint = read(blurred, include=("checkpoint",)).checkpoint if resumed else None
    result = read(blurred, exclude=(Region(box=(0, TOP, *blurred.shape[::-1])),), checkpoint=checkpoint)
    assert (result.verdict, result.warnings) == ("solved", ())


def paler(grey, share):
    return (np.median(grey) - share * (np.median(grey) - grey)).astype(np.uint8)


@pytest.mark.parametrize("share", [0.3, 0.12])
def test_rows_in_a_much_paler_ink_are_read(share):
    result = read(with_foot(lambda grey: paler(grey, share)))
    assert ned(result.plaintext, TEXT, "en") < 0.03


def test_dark_rows_do_not_vouch_for_faint_stripes_beside_them():
    (photo,), cutting = decode_photos(encoded(scan_of(WRITING)), Limits()), Cutting(leeway=0)
    outline = np.array([(0, TOP - 200), (photo.width, TOP - 200), (photo.width, TOP), (0, TOP)], float)
    level = replace(find_atoms(survey(photo, [], []), cutting), faint=[FaintRows(outline, outline[::2], 0.2)])
    assert with_faded_rows(level, cutting) is level


def test_faded_rows_that_are_excluded_stay_unread():
    grey = with_foot(lambda grey: paler(grey, 0.12))
    result = read(grey, exclude=(Region(box=(0, TOP, *grey.shape[::-1])),))
    assert max(segment.box[1] for segment in result.segments if segment.box) < TOP


@pytest.mark.parametrize(
    "behind",
    [
        lambda grey: paler(cv2.GaussianBlur(grey[:, ::-1], (0, 0), 2.5), 0.3),
        lambda grey: paler(grey[:, ::-1], 0.12),
        lambda grey: paler(cv2.GaussianBlur(grey, (0, 0), 2), 0.15),
    ],
    ids=["the back", "the back of thin paper", "the next leaf"],
)
def test_another_side_showing_through_is_neither_read_nor_missed(behind):
    result = read(with_foot(behind))
    assert (result.verdict, result.warnings, [block.kind for block in result.blocks]) == ("solved", (), ["cipher"])


def test_a_lost_passage_takes_its_chance_letters_with_it():
    texts = [*"abc", None] * 10 + [None, None, "", "e"] * 10
    lost = lost_writing(texts, np.repeat([1.0, 3.0], 40))
    assert lost.share == pytest.approx(0.75, abs=0.03)
    assert lost.unread_share == pytest.approx((10 + 3 * 20) / 160)
    assert [warning[:7] for warning in lost.warnings([0] * 40 + [1] * 40)] == ["Photo 2"]


def test_a_passage_of_one_letter_is_lost_and_a_numeral_is_not():
    assert lost_writing([*"anno xxxiii regni", *["x", "", "x"] * 17], np.ones(68)).share == pytest.approx(
        0.75, abs=0.03
    )


def test_a_passage_of_rare_letters_and_their_vowels_is_lost_and_a_rare_word_is_not():
    units = units_for(load_model("en", False))

    def lost_glyphs(text):
        letters = text.replace(" ", "")
        nats = rarities(units, np.array([units.number(letter) for letter in letters]))
        return lost_writing([*letters], np.ones(len(letters)), nats).glyphs.sum()

    assert lost_glyphs(TEXT + " zu xqux juzu" * 8) == pytest.approx(80, abs=2)
    assert lost_glyphs(f"{TEXT} a quizzical jazz quartet {TEXT}") == 0


@pytest.mark.parametrize(("last_page", "share"), [([BLURRED] * 10, 1 / 3), ([CLEAR] * 80 + [BLURRED] * 10, 10 / 210)])
def test_a_photo_that_is_blurred_all_over_counts_as_a_whole_page(last_page, share):
    pages = np.repeat([0, 1, 2], [100, 100, len(last_page)])
    glyphs = [SimpleNamespace(page=page, core=(0, 20)) for page in pages]
    assert left_out_share(glyphs, np.array([CIPHER] * 200 + last_page), []) == pytest.approx(share)
