"""Blocks of the same cipher that run another way than the page."""

import re

import cv2
import numpy as np
import pytest

from cipherlens import Options, decipher, export, transcribe
from cipherlens.metrics import ned
from cipherlens_export.synthetic.photos import encoded
from tests.pages import LONG_TEXT, PITCH, cipher_in, row


def block_of(rows, text, right=900):
    return cipher_in([row(number, right=right) for number in range(rows)], (round(90 + rows * PITCH), right + 90), text)


def turned(grey, degrees):
    """Anticlockwise, on a square of paper."""
    side, middle = max(grey.shape), np.divide(grey.shape[::-1], 2)
    matrix = cv2.getRotationMatrix2D(middle, degrees, 1)
    matrix[:, 2] += side / 2 - middle
    return cv2.warpAffine(grey, matrix, (side, side), borderValue=float(np.median(grey)))


@pytest.fixture(scope="module")
def parts():
    return block_of(18, LONG_TEXT), block_of(4, LONG_TEXT[-240:])


def with_postscript(parts, degrees):
    (body, text), (postscript, more) = parts
    margin = np.rot90(postscript, degrees // 90)
    margin = np.pad(margin, [(0, len(body) - len(margin)), (0, 0)], constant_values=np.median(body))
    return encoded(np.hstack([margin, body])), text + more


@pytest.mark.parametrize("degrees", [90, 270])
def test_a_postscript_up_or_down_the_margin_is_read_after_the_page(parts, degrees):
    photo, text = with_postscript(parts, degrees)
    result = decipher([photo], Options(language="en"))
    assert ned(result.plaintext, text, "en") < 0.03
    assert result.verdict == "solved"
    assert [block.kind for block in result.blocks] == ["cipher", "cipher"]


@pytest.mark.parametrize(("degrees", "order"), [(14, 1), (-30, 1), (25, -1)])
def test_a_slanting_block_is_read_where_it_stands(parts, degrees, order):
    (body, text), (block, more) = parts
    result = decipher([encoded(np.vstack([body, turned(block, degrees)][::order]))], Options(language="en"))
    assert ned(result.plaintext, "".join([text, more][::order]), "en") < 0.03


@pytest.mark.parametrize("order", [1, -1])
def test_an_upside_down_passage_is_read_after_the_page(parts, order):
    (body, text), (passage, more) = parts
    result = decipher([encoded(np.vstack([body, np.rot90(passage, 2)][::order]))], Options(language="en"))
    assert ned(result.plaintext, text + more, "en") < 0.03
    assert [block.kind for block in result.blocks] == ["cipher", "cipher"]


def test_a_postscript_is_still_there_when_solving_again_and_its_baselines_run_up_the_page(parts):
    photo, _ = with_postscript(parts, 90)
    first = decipher([photo], Options(language="en", include=("key", "checkpoint")))
    again = decipher([photo], Options(key=first.key, checkpoint=first.checkpoint))
    assert again.plaintext == first.plaintext
    baselines = re.findall(r'Baseline points="(\d+),(\d+) (\d+),(\d+)"', export(again, "page").data.decode())
    (left, _, right, _), (x0, y0, x1, y1) = np.array(baselines, int)[[0, -1]]
    assert right - left > 700 and y0 - y1 > 700 and abs(x1 - x0) < 40


def test_a_column_of_initials_stays_with_its_rows():
    boxes = [box for number in range(30) for box in (row(number, 90, 95, 38), row(number, 165, 700, 38))]
    grey, _ = cipher_in(boxes, (1300, 800))
    assert len({segment.row for segment in transcribe([encoded(grey)]).segments}) == 30
