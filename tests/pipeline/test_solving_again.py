"""A key does not vouch for the glyphs that it came from, and a reading goes on where it left off."""

from dataclasses import replace
from functools import cache

import cv2
import numpy as np
import pytest

from cipherlens import Label, Options, decipher, decipher_text, export, key_to_json, read_key
from cipherlens_export.sample import SAMPLE_TEXT
from cipherlens_export.synthetic.photos import encoded
from tests.pages import HAND, LETTERS, photo_of, scan_of, written
from tests.pipeline.test_labels import centre

SHORT = "the quick brown fox jumps over the lazy dog and then runs home"  # too short to be sure of
WITH_KEY = Options(language="en", effort="fast", include=("key",))


def read_text(text, key=None):
    return decipher_text(text, replace(WITH_KEY, key=key, tokens="characters"))


def read_photo(photo, key=None, *labels):
    return decipher([photo], replace(WITH_KEY, key=key, labels=labels))


def as_in_release(key):
    """As format 1 first had it: pictures and counts, but no fingerprints."""
    data = key_to_json(key)
    return read_key(data | {"symbols": [{n: v for n, v in s.items() if n != "fingerprints"} for s in data["symbols"]]})


def with_true_letters(key, confidence=0.7):
    return replace(key, confidence=confidence, symbols=tuple(replace(s, text=s.name) for s in key.symbols))


@pytest.mark.parametrize("text", [SHORT, SHORT.replace("lazy", "lady"), SHORT[4:]], ids=["same", "mended", "cut"])
def test_a_transcriptions_own_key_adds_no_confidence(text):
    key = with_true_letters(read_text(SHORT).key)
    for _ in range(2):
        key = (result := read_text(text, key)).key
        assert result.verdict == "partial"
        assert result.confidence < 0.75


def test_nor_does_it_after_an_export():
    result = read_text(SHORT)
    result = replace(result, key=with_true_letters(result.key), confidence=0.7)
    numbers = export(result, "numeric").data
    assert decipher_text(numbers, Options(key=read_key(export(result, "decrypt-key").data))).confidence <= 0.71


def test_a_key_from_other_text_and_locked_symbols_count():
    key = with_true_letters(read_text(SHORT).key)
    assert read_text("to see these three trees he went to the east street", key).verdict == "solved"
    locked = replace(key, symbols=tuple(replace(symbol, locked=True) for symbol in key.symbols))
    assert read_text(SHORT, locked).verdict == "solved"


@pytest.fixture(scope="module")
def doubtful():
    """A page that reads only in part, since a quarter of its letters are wrong."""
    rng = np.random.default_rng(1)
    text = "".join(rng.choice(list("etaoinshrdlu")) if c != " " and rng.random() < 0.26 else c for c in SAMPLE_TEXT)
    scan = scan_of(written(text[:330], unevenness=0.07)[0], wear=0.5)
    result = read_photo(encoded(scan))
    assert result.verdict == "partial"
    return scan, result


@pytest.mark.parametrize("change", ["none", "old key", "old key, other crop and JPEG", "no confidence"])
def test_a_photos_own_key_adds_no_confidence(doubtful, change):
    scan, first = doubtful
    key, photo = first.key if change == "none" else as_in_release(first.key), encoded(scan)
    if "JPEG" in change:
        photo = encoded(cv2.resize(scan[9:, 13:], None, fx=0.9, fy=0.9, interpolation=cv2.INTER_AREA), ".jpg")
    result = read_photo(photo, replace(key, confidence=None) if change == "no confidence" else key)
    assert result.verdict == "partial"
    assert result.confidence <= first.confidence + (0.1 if change == "no confidence" else 0.01)


def test_solving_again_changes_nothing_by_itself(doubtful):
    scan, first = doubtful
    result = first
    for _ in range(2):
        result = read_photo(encoded(scan), read_key(key_to_json(result.key)))
        assert [(s.box, s.text) for s in result.segments] == [(s.box, s.text) for s in first.segments]
        assert (
            np.mean([a.cluster_id == b.cluster_id for a, b in zip(result.segments, first.segments, strict=True)]) > 0.98
        )
        assert len(result.key.symbols) <= len(first.key.symbols)
        assert sum(len(symbol.fingerprints) for symbol in result.key.symbols) == len(first.segments)


def corners_of(box):
    x, y, width, height = box
    return (x, y), (x + width, y), (x + width, y + height), (x, y + height)


@cache
def with_two_parts(text, wide, parts=(40, 41)):
    """Two pages whose symbol for the `wide` letter has two parts, and their reading."""
    twin = replace(HAND.symbols[parts[0]], partner=HAND.symbols[parts[1]])
    symbols = [twin if letter == wide else symbol for letter, symbol in zip(LETTERS, HAND.symbols, strict=False)]
    pages = [encoded(scan_of(page)) for page in written(text, symbols=symbols, rows=8, gap=0.12)]
    return pages, decipher(pages, WITH_KEY)


@pytest.mark.parametrize("by", ["polygons", "words"])
def test_a_split_carries_over_to_most_of_its_likes_on_all_pages(by):
    pages, whole = with_two_parts(SAMPLE_TEXT.replace("th", "z"), "z", parts=(41, 40))  # which do not run together
    first, *likes = (segment for segment in whole.segments if segment.text == "th")
    x, y, width, height = first.box
    halves = [corners_of((left, y, width / 2, height)) for left in (x, x + width / 2)]
    labels = [Label(page=first.page, polygon=half, text=text) for half, text in zip(halves, "th", strict=True)]
    labels = labels if by == "polygons" else [Label(page=first.page, polygon=first.polygon, words="t h")]
    result = decipher(pages, replace(WITH_KEY, key=whole.key, labels=tuple(labels)))
    split = [like for like in likes if like.box not in {segment.box for segment in result.segments}]
    assert len(split) >= 0.5 * len(likes) and len({like.page for like in split}) > 1
    assert len(result.segments) == len(whole.segments) + 1 + len(split)


def lies_in(part, whole):
    low, high = np.subtract(whole.box[:2], 2), np.add(whole.box[:2], whole.box[2:]) + 2
    return part.page == whole.page and all(low <= part.box[:2]) and all(np.add(part.box[:2], part.box[2:]) <= high)


def test_a_join_carries_over_to_its_likes():
    pages, true = with_two_parts(SAMPLE_TEXT, "w")

    def halved(wholes):
        points = [(s.page, (s.box[0] + share * s.box[2], centre(s)[1])) for s in wholes for share in (0.2, 0.8)]
        return decipher(pages, replace(WITH_KEY, labels=tuple(Label(page=n, point=at, text="v") for n, at in points)))

    # A point cannot cut a glyph where the segmenter sees no border.
    wide = [segment for segment in true.segments if segment.text == "w"]
    parts = halved(wide).segments
    wide = [whole for whole in wide if sum(lies_in(part, whole) for part in parts) == 2]
    wrong = halved(wide)
    assert len(wide) >= 3 and len(wrong.segments) >= len(true.segments) + len(wide)
    mended = Label(page=wide[0].page, polygon=wide[0].polygon, text="w")
    assert decipher(pages, replace(WITH_KEY, key=wrong.key, labels=(mended,))).plaintext == true.plaintext


def test_a_mended_symbol_carries_over_to_its_likes():
    photo = photo_of(SAMPLE_TEXT)
    true = read_photo(photo)
    target = next(segment.cluster_id for segment in true.segments if segment.text == "e")
    lost = [segment for segment in true.segments if segment.text == "p"]
    wrong = read_photo(photo, true.key, *(Label(point=centre(segment), cluster_id=target) for segment in lost))
    assert "p" not in wrong.plaintext
    result = read_photo(photo, wrong.key, Label(point=centre(lost[0]), text="p"))
    assert result.plaintext == true.plaintext
    assert len(result.key.symbols) == len(true.key.symbols)


@pytest.mark.parametrize(("method", "search"), [("auto", "joint-search"), ("2-stage", "lm-gmm")])
def test_the_reported_method_gives_the_same_reading(method, search):
    options = replace(WITH_KEY, method=method, order=2)
    first = decipher([photo_of(SAMPLE_TEXT)], options)
    again = decipher([photo_of(SAMPLE_TEXT)], replace(options, method=first.method))
    assert (first.search, again.search, again.segments) == (search, search, first.segments)


def test_and_so_it_does_for_a_transcription():
    first = decipher_text(SAMPLE_TEXT, WITH_KEY)
    again = decipher_text(SAMPLE_TEXT, replace(WITH_KEY, method=first.method))
    assert (first.search, again.segments, again.warnings) == ("key-search", first.segments, first.warnings)
