"""A user's correction always holds, and pins its glyph's cuts."""

import cv2
import numpy as np
import pytest

from cipherlens import BadOption, Label, Options, decipher, transcribe
from cipherlens.metrics import ned
from cipherlens_export.sample import SAMPLE_TEXT
from cipherlens_export.synthetic.photos import encoded
from tests.pages import photo_of, scan_of, written

TIGHT = {"gap": -0.04, "unevenness": 0.07}  # glyphs that touch, so the search has other cuts to flee to


def centre(segment):
    x, y, width, height = segment.box
    return x + width / 2, y + height / 2


def around(*segments, margin=0):
    boxes = np.array([segment.box for segment in segments])
    (left, top), (right, bottom) = boxes[:, :2].min(axis=0) - margin, (boxes[:, :2] + boxes[:, 2:]).max(axis=0) + margin
    return (left, top), (right, top), (right, bottom), (left, bottom)


def again(*labels, photo=None, **options):
    return decipher([photo or photo_of(SAMPLE_TEXT)], Options(language="en", effort="fast", labels=labels, **options))


@pytest.fixture(scope="module")
def first():
    return again(include=("key",))


@pytest.mark.parametrize("options", [{}, {"method": "3-stage", "order": 2}, {"direction": "rtl"}])
def test_two_rows_of_labels_against_the_language_all_hold(options):
    photo = encoded(scan_of(written(SAMPLE_TEXT, **TIGHT)[0])[:, :: -1 if "direction" in options else 1])
    rows = [segment for segment in again(photo=photo, **options).segments if segment.row in (2, 3)]
    texts = np.random.default_rng(0).choice(["", "", "qu", "Rome", "x", "Z", " ", "?"], len(rows)).tolist()
    labels = [Label(point=centre(segment), text=text) for segment, text in zip(rows, texts, strict=True)]
    result = again(*labels, photo=photo, **options)
    found = {segment.box: segment.text for segment in result.segments}
    assert [found.get(segment.box) for segment in rows] == texts
    assert not [warning for warning in result.warnings if "label" in warning]


def test_many_labels_with_no_key_outlive_the_merging_of_their_clusters():
    photo = photo_of(SAMPLE_TEXT, **TIGHT)
    segments = again(photo=photo).segments
    labels = (Label(point=centre(segment), text=segment.text) for segment in segments[::5])
    assert ned(again(*labels, photo=photo, alphabet_size=60).plaintext, SAMPLE_TEXT, "en") < 0.02


def test_each_segments_own_polygon_means_that_segment():
    photo = photo_of(SAMPLE_TEXT, **TIGHT)
    before = transcribe([photo]).segments
    labels = tuple(Label(polygon=segment.polygon, cluster_id=500 + n % 3) for n, segment in enumerate(before))
    after = transcribe([photo], Options(labels=labels)).segments
    assert [(s.box, s.cluster_id) for s in after] == [(s.box, 500 + n % 3) for n, s in enumerate(before)]


def test_joining(first):
    result = again(Label(polygon=around(*first.segments[2:4]), text="X"), key=first.key)
    assert result.plaintext == first.plaintext.replace("my dear", "my Xar", 1)
    assert len(result.segments) == len(first.segments) - 1


def test_splitting_where_no_cut_was_offered(first):
    x, y, width, height = first.segments[0].box
    halves = [(x - 1, x + width / 2), (x + width / 2, x + width + 1)]
    polygons = [
        ((left, y - 1), (right, y - 1), (right, y + height + 1), (left, y + height + 1)) for left, right in halves
    ]
    result = again(Label(polygon=polygons[0], text="x"), Label(polygon=polygons[1], text="z"), key=first.key)
    assert result.plaintext == "xz" + first.plaintext[1:]
    assert all(segment.box[2] <= width / 2 + 4 for segment in result.segments[:2])


def test_deleting(first):
    result = again(Label(point=centre(first.segments[3]), delete=True), key=first.key)
    assert [s.box for s in result.segments] == [s.box for s in first.segments[:3] + first.segments[4:]]
    assert result.warnings == ()


def test_adding_glyphs_that_were_left_out(first):
    page = scan_of(written(SAMPLE_TEXT, rows=34)[0])
    top = len(page) - 60
    for left in (100, 140):
        cv2.circle(page, (left + 10, top + 10), 9, 40, 2)
    polygons = [((x - 5, top - 5), (x + 25, top - 5), (x + 25, top + 25), (x - 5, top + 25)) for x in (140, 100)]
    result = again(Label(polygon=polygons[0], text="z"), Label(polygon=polygons[1], text="x"), photo=encoded(page))
    assert result.plaintext.replace("x z", "xz") == first.plaintext + "\nxz"


def test_a_glyph_moves_to_the_symbol_that_is_named(first):
    target = first.segments[0].cluster_id
    result = again(Label(point=centre(first.segments[3]), cluster_id=target), key=first.key)
    assert result.segments[3].cluster_id == target
    assert result.plaintext == first.plaintext.replace("my dear", "my dmar", 1)


def test_with_no_key_an_id_names_the_glyphs_whole_symbol(first):
    result = again(Label(point=centre(first.segments[3]), cluster_id=77))
    assert [s.cluster_id == 77 for s in result.segments] == [s.text == "e" for s in first.segments]
    assert result.plaintext == first.plaintext


def test_labels_on_one_glyph_add_up_and_the_later_text_holds(first):
    glyph = first.segments[3]
    labels = Label(polygon=glyph.polygon, cluster_id=99), *(Label(point=centre(glyph), text=text) for text in "xz")
    result = again(*labels, key=first.key)
    assert (result.segments[3].text, result.segments[3].cluster_id) == ("z", 99)
    assert ["same glyph as a later one" in warning for warning in result.warnings] == [True]


def test_polygons_with_no_ink_are_reported(first):
    blank, far, flat = ((1, 1), (9, 1), (9, 9)), ((-9e5, 0), (-8e5, 0), (-8e5, 9e5)), ((5, 5),) * 3
    result = again(*(Label(polygon=polygon, text="e") for polygon in (blank, far, flat)), key=first.key)
    assert result.plaintext == first.plaintext
    assert ["on no glyph" in warning for warning in result.warnings] == [True] * 3


@pytest.mark.parametrize("seed", range(3))
def test_random_polygons_either_hold_or_are_reported(first, seed):
    rng = np.random.default_rng(seed)
    centres = np.array([centre(segment) for segment in rng.choice(first.segments[:60], 25)])
    polygons = centres[:, None] + rng.normal(0, 25, (25, 4, 2))
    result = again(*(Label(polygon=tuple(map(tuple, p)), text=f"<{n}>") for n, p in enumerate(polygons)))
    held = len({segment.text for segment in result.segments if segment.text.startswith("<")})
    assert held > 12
    assert held + sum("label" in warning for warning in result.warnings) == 25


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"text": "e"}, "needs a 'point' or a 'polygon'"),
        ({"polygon": ((0, 0), (1, 1))}, "3 corners"),
        ({"point": (0, float("nan"))}, "finite"),
        ({"point": (0, 0), "cluster_id": -1}, "from 0 to"),
        ({"point": (0, 0), "delete": True, "text": ""}, "deletes"),
    ],
)
def test_a_label_that_makes_no_sense_is_refused(fields, message):
    with pytest.raises(BadOption, match=message):
        Label(**fields)
