"""Cipher among clear writing, captions and numbers, and the order of its rows."""

import cv2
import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

from cipherlens import Options, Region, decipher, transcribe
from cipherlens.metrics import ned
from cipherlens_export.synthetic.photos import encoded
from tests.pages import LONG_TEXT, PITCH, cipher_in, row

CLEAR = "your letter came by the carrier on monday and was most welcome to all of us here in the country"


def printed(grey, pieces, size=34):
    image = Image.fromarray(grey)
    for x, y, words in pieces:
        ImageDraw.Draw(image).text((x, y), words, 45, ImageFont.load_default(size), "lm")
    return np.asarray(image)


def read(grey, **options):
    return decipher([encoded(grey)], Options(language="en", **options))


def kind_at(result, x, y):
    inside = [b.kind for b in result.blocks if cv2.pointPolygonTest(np.float32(b.polygon), (x, y), False) >= 0]
    assert len(inside) == 1
    return inside[0]


@pytest.fixture(scope="module")
def letter():
    boxes = [row(1, 620), *map(row, range(2, 8)), row(8, right=500), row(10, 620), *map(row, range(11, 16))]
    grey, text = cipher_in(boxes, (round(140 + 16 * PITCH), 1250))
    clear = [(90, 0, CLEAR[:62]), (90, 1, CLEAR[63:]), (600, 8, CLEAR[:31]), (90, 9, CLEAR[32:]), (90, 10, CLEAR[:31])]
    return printed(grey, [(x, row(number)[1], words) for x, number, words in clear]), text


def test_clear_writing_that_starts_and_ends_in_mid_row_stays_out_of_the_plaintext(letter):
    grey, text = letter
    result = read(grey)
    assert ned(result.plaintext, text, "en") < 0.03
    assert [block.kind for block in result.blocks] == ["clear", "cipher", "clear", "cipher"]
    places = [(300, 1), (800, 1), (300, 8), (800, 8)]
    assert [kind_at(result, x, row(number)[1]) for x, number in places] == ["clear", "cipher", "cipher", "clear"]
    after = result.segments[result.blocks[2].first_segment]
    assert after.box[0] == pytest.approx(620, abs=20)
    assert sorted({segment.row for segment in result.segments}) == list(range(14))
    assert "clear writing" in " ".join(result.warnings)


def test_a_region_overrides_what_was_found(letter):
    grey, _ = letter
    everything = transcribe([encoded(grey)], Options(regions=(Region(box=(0, 0, *grey.shape[::-1])),)))
    assert {block.kind for block in everything.blocks} == {"cipher"}
    box = 60, row(3)[1] - PITCH / 2, 1150, PITCH
    result = transcribe([encoded(grey)], Options(regions=(Region(box=box, kind="clear", text="as typed"),)))
    (given,) = [block for block in result.blocks if block.text == "as typed"]
    before, after = result.segments[given.first_segment - 1 : given.first_segment + 1]
    assert (given.kind, before.box[1] < box[1] < after.box[1], after.row - before.row) == ("clear", True, 1)


def test_a_page_all_in_one_plain_alphabet_is_all_cipher():
    rows = [(60, 60 + 52 * number, LONG_TEXT[60 * number :][:60]) for number in range(12)]
    result = read(printed(np.full((720, 1150), 232, np.uint8), rows))
    assert [block.kind for block in result.blocks] == ["cipher"]
    assert ned(result.plaintext, LONG_TEXT[:720], "en") < 0.05


def test_a_caption_and_numbers_in_the_margin_are_reported_and_not_read():
    grey, text = cipher_in([row(number, 160) for number in range(14)], (round(140 + 17 * PITCH), 1250))
    numbers = [(30, row(number)[1], str(number + 1)) for number in range(14)]
    result = read(printed(grey, [*numbers, (160, row(16.5)[1], "Town archive, second bundle, leaf nine")], 30))
    assert ned(result.plaintext, text, "en") < 0.02
    assert (kind_at(result, 45, row(11)[1]), kind_at(result, 400, row(16.5)[1])) == ("other", "clear")


def test_a_decipherment_between_the_rows_is_not_read():
    grey, text = cipher_in([row(number, pitch=88) for number in range(13)], (1230, 1250))
    result = read(printed(grey, [(95, 32 + 88 * n, text[35 * n :][:35]) for n in range(13)], 21))
    assert ned(result.plaintext, text, "en") < 0.02
    assert [block.kind for block in result.blocks] == ["clear", "cipher"] * 13


@pytest.mark.parametrize("across", [False, True])
def test_the_language_tells_columns_from_rows_that_cross_a_fold(across):
    halves = [(number, side) for side in ((60, 520), (680, 1140)) for number in range(1, 14)]
    boxes = [row(number, *side) for number, side in (sorted(halves) if across else halves)]
    grey, text = cipher_in([row(0, 60, 1140), *boxes], (round(140 + 14 * PITCH), 1250))
    assert ned(read(grey).plaintext, text, "en") < 0.02


def test_a_passage_in_much_smaller_writing_is_read_at_its_own_size():
    large, first = cipher_in([row(number) for number in range(8)], (round(100 + 8 * PITCH), 1250))
    small, second = cipher_in(
        [row(n, 160, 1950) for n in range(6)], (round(100 + 6 * PITCH), 2200), LONG_TEXT[len(first) :]
    )
    small = cv2.resize(small, (1250, len(small) * 1250 // 2200), interpolation=cv2.INTER_AREA)
    assert ned(read(np.vstack([large, small])).plaintext, first + second, "en") < 0.03


def test_one_very_long_row():
    grey, text = cipher_in([row(0, 60, 11900)], (150, 12000), LONG_TEXT[:400])
    assert len(transcribe([encoded(grey)]).segments) == pytest.approx(len(text.replace(" ", "")), abs=2)


def test_a_row_of_ornaments_is_not_read():
    grey, text = cipher_in([row(number) for number in (*range(5), *range(6, 12))], (round(140 + 12 * PITCH), 1250))
    for x in range(100, 1100, 36):
        cv2.ellipse(grey, (x, round(row(5)[1])), (13, 9), -30, 0, 360, 45, 2, cv2.LINE_AA)
        cv2.circle(grey, (x, round(row(5)[1])), 3, 45, -1)
    result = read(grey)
    assert ned(result.plaintext, text, "en") < 0.02
    assert kind_at(result, 600, row(5)[1]) != "cipher"


def test_clear_writing_on_a_softer_photo_is_still_clear(letter):
    grey, _ = letter
    sharp, _ = cipher_in([row(number) for number in range(20)], (round(140 + 20 * PITCH), 1250))
    result = transcribe([encoded(sharp), encoded(cv2.GaussianBlur(grey, (0, 0), 1.8))])
    assert {block.kind for block in result.blocks if block.page == 1} == {"cipher", "clear"}


@pytest.fixture(scope="module")
def open_book():
    """Two pages of one cipher, and the text of each."""
    rows = [row(number, right=900) for number in range(12)]
    return [cipher_in(rows, (round(140 + 12 * PITCH), 1000), text) for text in (LONG_TEXT, LONG_TEXT[450:])]


@pytest.mark.parametrize(("page", "seen", "strip_at"), [(0, np.s_[:1450], 1250), (1, np.s_[600:], 150)])
def test_a_strip_of_the_facing_page_is_left_out_unless_a_region_asks_for_it(open_book, page, seen, strip_at):
    grey = np.hstack([grey for grey, _ in open_book])[:, seen]
    result = read(grey)
    assert ned(result.plaintext, open_book[page][1], "en") < 0.03
    assert result.verdict == "solved"
    assert kind_at(result, strip_at, row(5)[1]) == "other"
    assert "facing page" in " ".join(result.warnings)
    everything = transcribe([encoded(grey)], Options(regions=(Region(box=(0, 0, *grey.shape[::-1])),)))
    assert len(everything.segments) > 1.3 * len(result.segments)


def test_a_strip_of_cipher_beside_a_page_of_clear_writing_is_all_that_there_is_to_read(open_book):
    cipher = open_book[0][0]
    clear = printed(np.full_like(cipher, np.median(cipher)), [(60, row(n)[1], CLEAR[3 * n :][:55]) for n in range(12)])
    result = transcribe([encoded(np.hstack([clear, cipher])[:, :1500])])
    assert [kind_at(result, x, row(5)[1]) for x in (400, 1250)] == ["clear", "cipher"]


def test_a_narrow_column_at_the_edge_is_no_facing_page_though_other_writing_is_wider(open_book):
    first, second = open_book[0][0][:, 300:620], open_book[1][0][:, :380]
    between = np.full((len(first), 1300), np.median(first), np.uint8)
    between = printed(between, [(150, row(n)[1], CLEAR[3 * n :][:55]) for n in range(12)])
    result = transcribe([encoded(np.hstack([first, between, second, between[:, :100]]))])
    assert [kind_at(result, x, row(5)[1]) for x in (150, 900, 1800)] == ["cipher", "clear", "cipher"]


def test_a_second_column_that_the_edge_only_clips_is_read(open_book):
    result = transcribe([encoded(np.hstack([grey for grey, _ in open_book])[:, :1870])])
    assert {block.kind for block in result.blocks} == {"cipher"}
