"""A checkpoint spares the segmenter, changes no glyph, and is harmless when it is wrong."""

import base64
import json
import random
import zlib
from dataclasses import replace
from functools import reduce
from operator import getitem

import pytest

from cipherlens import BadOption, CipherlensError, Options, Region, decipher, transcribe
from cipherlens.segmentation import maps
from cipherlens_export.sample import SAMPLE_TEXT
from cipherlens_export.synthetic.photos import encoded
from tests.pages import photo_of, scan_of, written

FIRST = Options(language="en", effort="fast", include=("key", "checkpoint"))


@pytest.fixture(scope="module")
def first():
    return decipher([photo_of(SAMPLE_TEXT)], FIRST)


def again(result, photo=None, **options):
    options = replace(FIRST, key=result.key, checkpoint=result.checkpoint, **options)
    return decipher([photo or photo_of(SAMPLE_TEXT)], options)


def glyphs(segments):
    return [(segment.box, segment.text, segment.cluster_id, segment.gap_before) for segment in segments]


def test_solving_again_needs_no_segmenter_and_keeps_every_glyph(first, monkeypatch):
    monkeypatch.delattr(maps, "run_network")
    result = again(first)
    assert glyphs(result.segments) == glyphs(first.segments)
    assert (result.pages, result.blocks, result.checkpoint) == (first.pages, first.blocks, first.checkpoint)


def test_it_remembers_that_the_page_was_upside_down(monkeypatch):
    photo = encoded(scan_of(written(SAMPLE_TEXT)[0])[::-1, ::-1].copy())
    turned = decipher([photo], FIRST)
    monkeypatch.delattr(maps, "run_network")
    result = again(turned, photo)
    assert (result.plaintext, result.warnings) == (turned.plaintext, turned.warnings)
    assert "upside down" in result.warnings[-1]


def test_one_of_other_photos_or_regions_is_passed_over(first):
    other = photo_of(SAMPLE_TEXT[:200])
    assert transcribe([other], Options(checkpoint=first.checkpoint)).segments == transcribe([other]).segments
    top = Region(box=(0, 0, first.pages[0].width, first.pages[0].height / 4))
    assert len(again(first, regions=(top,)).segments) < 0.7 * len(first.segments)


def test_a_new_exclusion_leaves_all_else_as_it_was_and_can_be_lifted(first):
    left, top, _, height = next(segment.box for segment in first.segments if segment.row == 2)
    result = again(first, exclude=(Region(box=(left - 9, top - height / 2, first.pages[0].width, 2 * height)),))
    assert [(s.box, s.text) for s in result.segments] == [(s.box, s.text) for s in first.segments if s.row != 2]
    assert again(result).plaintext == first.plaintext


def test_one_that_lacks_what_was_excluded_does_not_serve_without_the_exclusion(first):
    page = first.pages[0]
    half = transcribe(
        [photo_of(SAMPLE_TEXT)], replace(FIRST, exclude=(Region(box=(0, 0, page.width, page.height / 2)),))
    )
    whole = transcribe([photo_of(SAMPLE_TEXT)], Options(checkpoint=half.checkpoint))
    assert len(half.segments) < 0.7 * len(whole.segments)


def test_one_that_is_cut_short_is_refused(first):
    with pytest.raises(BadOption, match="'checkpoint' is damaged"):
        again(replace(first, checkpoint=first.checkpoint[:-400]))


def some_place(data, rng):
    """The path to a value, which mostly lies deep."""
    place = []
    while isinstance(data, dict | list) and data:
        steps = list(data) if isinstance(data, dict) else range(len(data))
        deeper = [step for step in steps if step in ("pages", "views", "rows")]
        place.append(rng.choice(deeper if deeper and rng.random() < 0.8 else steps))
        data = data[place[-1]]
    return place


def test_no_changed_value_gives_anything_but_a_result_or_a_refusal():
    photo, rng, refused = photo_of(SAMPLE_TEXT[:40]), random.Random(0), 0
    heading, _, body = transcribe([photo], FIRST).checkpoint.rpartition(".")
    for _ in range(120):
        data = json.loads(zlib.decompress(base64.b64decode(body)))
        *path, last = some_place(data, rng)
        reduce(getitem, path, data)[last] = rng.choice([0, -1, 3, 30_000, -900_000, 10**30, 1e308, [], "", None])
        changed = base64.b64encode(zlib.compress(json.dumps(data).encode())).decode()
        try:
            assert transcribe([photo], Options(checkpoint=f"{heading}.{changed}")).segments
        except CipherlensError:
            refused += 1
    assert 20 < refused < 110
